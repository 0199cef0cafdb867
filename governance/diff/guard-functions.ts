import type { Estate } from '../../model/estate';
import type { Policy, SqlFunction } from '../../model/kinds/function';
import { attachmentsOf } from '../../model/kinds/table';
import type { Directory, Who } from '../access/directory';
import type { Masked } from '../access/visibility';
import type { Sides } from './change';
import { deepMeaning, reachOf } from './meaning';

/** Whether one filter or mask hides all that another does, whatever table they are attached to. */

/** How much of a value a method hides. A hash and the last four characters each show something that the other does not. */
export const HIDES: Record<Masked['method'], number> = { unknown: NaN, last4: 1, hash: 1, redact: 2, nullify: 2 };

const attached = new WeakMap<Estate, Set<string>>();

/** Whether a declared table or policy uses it. */
export function isAttached(estate: Estate, { name }: SqlFunction): boolean {
  const names =
    attached.get(estate) ??
    new Set([...[...estate.tables.values()].flatMap(attachmentsOf), ...estate.policies.values()].map(({ use }) => use));
  attached.set(estate, names);
  return names.has(name);
}

function allowed(directory: Directory, policy: Policy, value?: string | null): Who {
  const allowances = policy.kind === 'row filter' && value !== undefined ? policy.allow : [];
  return directory.anyOf([...policy.exempt, ...allowances.filter(({ values }) => values.some((own) => own === value))]);
}

export function hidesLess({ before, after }: Sides, oldName: string, newName: string): boolean {
  const [old, now] = [before.estate.functions.get(oldName), after.estate.functions.get(newName)];
  if (!old || !now) return oldName !== newName || old?.managed === true || now?.managed === true;
  const [had, has] = [old.policy, now.policy];
  if (!had || !has) return deepMeaning(before.estate, old) !== deepMeaning(after.estate, now);
  if (had.kind === 'column mask' && has.kind === 'column mask') {
    if (had.method !== has.method && HIDES[has.method] < 2) return true;
  } else if (had.kind !== has.kind) return true;
  const values = has.kind === 'row filter' ? has.allow.flatMap((allowance) => allowance.values) : [];
  return [undefined, ...new Set(values)].some(
    (value) => (allowed(after.directory, has, value) & ~allowed(before.directory, had, value)) !== 0n,
  );
}

/**
 * How a filter or mask in SQL may show more than the bare table does, if it may. A mask's result stands in its column.
 *
 * @param isGivenHidden whether it gets columns that some of its readers cannot see
 */
export function leakOf(estate: Estate, name: string, role: Policy['kind'], isGivenHidden: boolean): string | undefined {
  const used = estate.functions.get(name);
  if (used?.policy) return undefined;
  const reach = used ? reachOf(estate, used) : { reads: true, callsOut: false };
  if (reach.callsOut) return 'uses a secret or calls out of the workspace, and may give data away';
  if (role === 'row filter') return undefined;
  if (isGivenHidden) return 'is given a column that its readers may not see, and may show it';
  return reach.reads ? 'reads other data, and may show it' : undefined;
}

/** Whether it lets nobody see anything, and so can replace any other. */
export function hidesAll(estate: Estate, name: string): boolean {
  const policy = estate.functions.get(name)?.policy;
  if (!policy || policy.exempt.length > 0) return false;
  return policy.kind === 'row filter' ? policy.allow.length === 0 : HIDES[policy.method] === 2;
}
