import type { DataObject, Estate } from '../../model/estate';
import { isWithin } from '../../model/kinds/storage';
import { once } from './once';

/** Which declared objects hold the files at a path that SQL reads. */

interface Stored {
  object: DataObject;
  url: string;
}

/** In lower case, so that a path in another case is taken for a match. */
export function normal(path: string): string {
  const parts: string[] = [];
  const plain = path
    .trim()
    .toLowerCase()
    .replace(/%([2-7][\da-f])/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)).toLowerCase())
    .replace(/^(dbfs:|file:)?(\/+dbfs(?=\/))?/, '')
    .replace(/^(abfs|wasbs?):(.*?)\.(dfs|blob)\./, 'abfss:$2.dfs.')
    .replace(/^s3[an]:/, 's3:');
  for (const part of plain.split('/')) {
    if (part === '..') parts.pop();
    else if (part !== '' && part !== '.') parts.push(part);
  }
  return parts.join('/');
}

/** The full name of the volume that a path lies in, declared or not. */
export function volumeAt(path: string): string | undefined {
  return /^volumes((?:\/[^/]+){3})/.exec(normal(path))?.[1]?.slice(1).replaceAll('/', '.');
}

const storedIn = once((estate: Estate): { inner: Stored[]; locations: Stored[] } => ({
  inner: [
    ...[...estate.volumes.values()].map((object) => ({
      object,
      url: normal(`/Volumes/${object.name.replaceAll('.', '/')}`),
    })),
    ...[...estate.volumes.values(), ...estate.tables.values()].flatMap((object) =>
      object.location ? [{ object, url: normal(object.location) }] : [],
    ),
  ],
  locations: [...estate.externalLocations.values()].map((object) => ({ object, url: normal(object.url) })),
}));

/** The volume or external table that a path lies in. Failing that, its external location and all that lies below it. */
export function storedAt(estate: Estate, written: string): DataObject[] {
  const path = normal(written);
  // A glob may stand for anything from its first special character on.
  const [fixed = ''] = path.split(/[*?[{]/, 1);
  const holds = ({ url }: Stored): boolean => (fixed === path ? isWithin(path, url) : fixed.startsWith(`${url}/`));
  const isBelow = ({ url }: Stored): boolean => (fixed === path ? isWithin(url, path) : url.startsWith(fixed));
  const { inner, locations } = storedIn(estate);
  const holders = inner.filter(holds);
  const found = holders.length > 0 ? holders : [...inner, ...locations].filter((one) => holds(one) || isBelow(one));
  return found.map(({ object }) => object);
}
