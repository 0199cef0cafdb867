import { reachable } from '../../../model/common/graph';
import { listed, unique } from '../../../model/common/text';
import { EMAIL, EVERYONE, UUID } from '../../../model/kinds/principal';
import { parentName } from '../../../model/names';
import { ME } from '../../../workspace/client/api';
import { UC } from '../../../workspace/client/client';
import type { LiveSecurable } from '../../../workspace/live/catalog';
import { readMembers } from '../../../workspace/live/identities';
import { Reader } from '../../../workspace/live/reader';

/** Databricks shows a caller only their own grants, and says nothing of it, unless they own or manage the object. */

const idOf = (name: string): string => (EMAIL.test(name) || UUID.test(name) ? name.toLowerCase() : name);

/** Those who see all grants on an object and on what it holds. */
function managersOf({ info, grants }: LiveSecurable): string[] {
  const holders = [...(grants ?? [])].flatMap(([id, privileges]) => (privileges.includes('MANAGE') ? id : []));
  return [...holders, ...(info.owner ? [info.owner] : [])].map(idOf);
}

/** The objects on which the caller is not proved to see every grant. They are a gap of the reader. */
export async function partlySeen(objects: readonly LiveSecurable[], reader: Reader): Promise<Set<LiveSecurable>> {
  // What cannot be read here proves nothing, and is no gap by itself.
  const quiet = new Reader(reader.client);
  const me = await quiet.find<{ userName?: string; groups?: { display?: string }[] }>('the caller', ME);
  const own = [me?.userName, ...(me?.groups ?? []).map(({ display }) => display), EVERYONE.id];
  let mine = new Set(own.flatMap((name) => (name ? idOf(name) : [])));

  const containers = new Map(objects.filter(({ name }) => name.split('.').length < 3).map((one) => [one.name, one]));
  const above = (name: string): string[] => {
    const parent = containers.get(parentName(name));
    return parent ? [...managersOf(parent), ...above(parent.name)] : [];
  };
  const managers = (object: LiveSecurable): string[] => [...managersOf(object), ...above(object.name)];
  const unproved = (): LiveSecurable[] =>
    objects.filter((object) => object.grants && !managers(object).some((id) => mine.has(id)));
  if (unproved().length === 0) return new Set();

  const admin = (await quiet.find<{ owner?: string }>('the metastore', `${UC}/metastore_summary`))?.owner;
  const candidates = unique([...unproved().flatMap(managers), ...(admin ? [idOf(admin)] : [])]);
  const members = await readMembers(
    quiet,
    candidates.filter((id) => !EMAIL.test(id) && !UUID.test(id)),
  );
  mine = reachable([...mine], (id) =>
    [...members].flatMap(([group, all]) => (all.some((one) => one.id === id) ? group : [])),
  );
  const partial = admin && mine.has(idOf(admin)) ? [] : unproved();
  if (partial.length > 0) {
    reader.gaps.push({
      what: `the grants of others on ${listed(
        partial.map(({ name }) => name),
        'and',
        5,
      )}`,
      reason: `${me?.userName ?? 'the caller'} is not known to own or manage them, and so may see only their own. Import as an owner or a metastore admin.`,
    });
  }
  return new Set(partial);
}
