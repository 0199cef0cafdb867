import type { EstateObject } from '../../model/kinds';
import type { Action } from '../../model/kinds/assertion';
import type { Origin } from '../../model/source/origin';
import type { Access } from '../access/access';
import type { Fact } from '../objects/facts';

export interface Change {
  /**
   * `gained` and `lost` are about one principal. `widened` is more exposure for whoever reads the object. `dropped` and
   * `replaced` lose data. `weakened` takes a guard away from later changes.
   */
  change: 'gained' | 'lost' | 'widened' | 'dropped' | 'replaced' | 'weakened' | 'added' | 'removed' | 'changed';
  principal?: string;
  securable: string;
  kind: string;
  /** For a change of direct access. */
  actions?: Action[];
  /** For a change of privileges or permission levels that no action describes. */
  privileges?: string[];
  /** The expiry and the reason of the grants behind a gain. */
  terms?: string;
  /** The principal has this change only as a member of that group. */
  memberOf?: string;
  /** The object has or shows sensitive columns. */
  sensitive?: true;
  /** What is gained, lost or changed, in words. */
  detail: string;
  at?: Origin;
}

/** One fact of an object that came, went or changed. */
export interface Edit {
  old: EstateObject;
  now: EstateObject;
  key: string;
  was?: Fact;
  is?: Fact;
}

/** One environment before and after. Both sides answer for the same principals. */
export interface Sides {
  before: Access;
  after: Access;
}

export function isWidening({ change }: Pick<Change, 'change'>): boolean {
  return change === 'gained' || change === 'widened';
}

export function isDestructive({ change }: Pick<Change, 'change'>): boolean {
  return change === 'dropped' || change === 'replaced';
}

export function isWeakening({ change }: Pick<Change, 'change'>): boolean {
  return change === 'weakened';
}

/** The objects of both sides, matched by a key. */
export function pairs<T>(
  before: Iterable<T>,
  after: Iterable<T>,
  keyOf: (item: T) => string,
): { old?: T; now?: T; either: T }[] {
  const paired = new Map<string, { old?: T; now?: T; either: T }>();
  for (const old of before) paired.set(keyOf(old), { old, either: old });
  for (const now of after) paired.set(keyOf(now), { old: paired.get(keyOf(now))?.old, now, either: now });
  return [...paired.values()];
}
