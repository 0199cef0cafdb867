import type { EstateObject } from '../../model/kinds';
import type { Action } from '../../model/kinds/assertion';
import type { Origin } from '../../model/source/origin';
import type { Access, Target } from '../access/access';
import type { Who } from '../access/directory';
import type { Path } from '../access/paths';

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

/** A change to the object that is being compared, unless it names another. */
export type Note = Pick<Change, 'change' | 'detail'> & Partial<Change>;

export interface Pair<T> {
  old?: T;
  now?: T;
  either: T;
}

/** One environment before and after. Both sides answer for the same principals, so their sets can be compared. */
export interface Sides {
  before: Access;
  after: Access;
  /** Every object of either side. One that is renamed is paired with its earlier self. */
  objects: Pair<EstateObject>[];
  /** The earlier name of each object that is renamed. */
  renamed: Map<EstateObject, string>;
  /** Those who join or leave a group. */
  moved: Who;
  /** The indirect paths to each object of either side. */
  paths: Map<Target, Path[]>;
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
export function pairs<T>(before: Iterable<T>, after: Iterable<T>, keyOf: (item: T) => string): Pair<T>[] {
  const paired = new Map<string, Pair<T>>();
  for (const old of before) paired.set(keyOf(old), { old, either: old });
  for (const now of after) paired.set(keyOf(now), { old: paired.get(keyOf(now))?.old, now, either: now });
  return [...paired.values()];
}
