import type { Estate } from '../../model/estate';
import { type EstateObject, hasTrait, type ObjectKind } from '../../model/kinds';
import { dropName, isProtected, type Protectable } from '../../model/protection';
import type { Edit } from './change';

/** Which removals and edits delete something that does not come back. */

const WITH_DATA = 'it is deleted with its data';
/** Only the wording. Whether a removal is a loss follows from the kind's trait `protected`. */
const REMOVALS: Partial<Record<ObjectKind, string>> = {
  catalog: WITH_DATA,
  schema: WITH_DATA,
  table: WITH_DATA,
  volume: WITH_DATA,
  index: WITH_DATA,
  model: 'it is deleted with its versions',
  pipeline: 'it is deleted with the tables that it still makes',
  recipient: 'it is deleted with its credentials',
};

/** The keys whose change makes the provider delete an object and make it again. Every kind has a row. */
const REPLACING: Record<ObjectKind, RegExp | undefined> = {
  catalog: /^(storage_root|share)$/,
  schema: /^storage_root$/,
  table: /^(partition_by|format|option .*|pipeline)$/,
  volume: /^location$/,
  recipient: /^sharing_id$/,
  // A change to any of its settings replaces an index: see `replaces`.
  index: undefined,
  // No edit of these is reported as a loss.
  view: undefined,
  function: undefined,
  model: undefined,
  'storage credential': undefined,
  'external location': undefined,
  alert: undefined,
  dashboard: undefined,
  'Genie space': undefined,
  warehouse: undefined,
  destination: undefined,
  'metastore assignment': undefined,
  'governed tag': undefined,
  policy: undefined,
  pipeline: undefined,
  job: undefined,
  'anomaly detection': undefined,
  'quality checks': undefined,
  'vector endpoint': undefined,
  provider: undefined,
  share: undefined,
};

/** The words to add to a loss that protection will refuse to apply. */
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
