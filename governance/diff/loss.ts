import type { Estate } from '../../model/estate';
import { type EstateObject, hasTrait } from '../../model/kinds';
import { dropName, isProtected, type Protectable } from '../../model/protection';
import type { Edit } from './change';

/** Which removals and edits delete something that does not come back. */

const WITH_DATA = 'it is deleted with its data';
const REMOVALS: Partial<Record<EstateObject['kind'], string>> = {
  catalog: WITH_DATA,
  schema: WITH_DATA,
  table: WITH_DATA,
  volume: WITH_DATA,
  index: WITH_DATA,
  model: 'it is deleted with its versions',
  pipeline: 'it is deleted with the tables that it still makes',
  recipient: 'it is deleted with its credentials',
};

/** The provider makes an object again when one of these changes. */
const REPLACING: Partial<Record<EstateObject['kind'], RegExp>> = {
  catalog: /^(storage_root|share)$/,
  schema: /^storage_root$/,
  table: /^(partition_by|format|option .*|pipeline)$/,
  volume: /^location$/,
  recipient: /^sharing_id$/,
};

/** What stands between a loss and its apply. */
export function dropNote(estate: Estate, object: Protectable): string {
  const entry = dropName(object);
  return isProtected(estate, object)
    ? `; the plan will fail until ${entry === object.name ? 'it' : entry} is listed under drop`
    : '';
}

/** What removing an object loses, if anything. */
export function removalLoss(estate: Estate, object: EstateObject): string | undefined {
  return hasTrait(object.kind, 'protected')
    ? `${REMOVALS[object.kind] ?? 'it is deleted'}${dropNote(estate, object)}`
    : undefined;
}

export function replaces({ old, now, key, was, is }: Edit): boolean {
  if (![old, now].every((object) => 'managed' in object && object.managed)) return false;
  if (old.kind === 'index' && now.kind === 'index') return key in old.settings || key in now.settings;
  if (now.kind === 'table' && key === 'location') return !was || !is;
  if (now.kind === 'table' && key === 'type') return was !== undefined && is !== undefined;
  return REPLACING[now.kind]?.test(key) ?? false;
}
