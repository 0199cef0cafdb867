import fs from 'node:fs';
import path from 'node:path';
import { type JsonObject, objectOf, textOf } from '../../model/common/json';
import { PACKAGE_ROOT } from '../../package-root';

/** What a project's `package.json` needs. Lakeform is on no registry, so no entry may name it by a version. */

const SECTIONS = ['dependencies', 'devDependencies', 'optionalDependencies', 'peerDependencies'];

/** `cdktf synth` runs main.ts through jiti, and editors check it with the others. */
const TOOLS = ['@types/node', 'cdktf-cli', 'jiti', 'typescript'];

function manifestIn(folder: string): JsonObject {
  try {
    return objectOf(JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8')));
  } catch {
    return {};
  }
}

export function declared(manifest: JsonObject, name: string): string | undefined {
  return SECTIONS.map((section) => textOf(objectOf(manifest[section])[name])).find((range) => range !== undefined);
}

/** Where the running copy was installed from, as the project in `folder` would write it. Unknown for a clone. */
function ownSource(folder: string): string | undefined {
  const modules = path.dirname(PACKAGE_ROOT);
  if (path.basename(modules) !== 'node_modules') return undefined;
  const installer = path.dirname(modules);
  const source = declared(manifestIn(installer), 'lakeform') ?? '';
  if (!source.startsWith('file:')) return /^(git(\+\w+)?|github|gitlab|bitbucket):/.test(source) ? source : undefined;
  const file = path.resolve(installer, source.slice('file:'.length));
  return `file:${path.relative(folder, file).split(path.sep).join('/')}`;
}

/** The entries that a manifest lacks, or may lack. A package that it has, in any section, is left as it is. */
export function wantedEntries(manifest: JsonObject, folder: string): JsonObject {
  const own = manifestIn(PACKAGE_ROOT);
  const missing = (ranges: JsonObject): JsonObject | undefined => {
    const entries = Object.entries(ranges).filter(([name, range]) => range && declared(manifest, name) === undefined);
    return entries.length > 0 ? Object.fromEntries(entries) : undefined;
  };
  return {
    scripts: { lakeform: 'lakeform' },
    dependencies: missing({ ...objectOf(own.peerDependencies), lakeform: ownSource(folder) }),
    devDependencies: missing(Object.fromEntries(TOOLS.map((name) => [name, declared(own, name)]))),
  };
}
