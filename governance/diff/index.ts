import { compare } from '../../model/common/text';
import { emptyEstate, type Estate } from '../../model/estate';
import type { Location } from '../../model/source/file';
import { Access } from '../access/access';
import { principalsOf } from '../access/directory';
import { accessChanges } from './access';
import { type Change, isDestructive, isWeakening, isWidening, pairs } from './change';
import { objectChanges } from './objects';
import { policyChanges } from './policies';

export interface ReportedChange extends Omit<Change, 'at'>, Partial<Location> {
  env: string;
}

export interface TouchedStack {
  env: string;
  name: string;
  /** The specs no longer give this stack, so no apply will look at its state. */
  gone?: boolean;
}

export interface Diff {
  /** Someone gains access, or may. */
  widened: boolean;
  /** Data is deleted. */
  destructive: boolean;
  /** A guard is taken away. */
  weakened: boolean;
  changes: ReportedChange[];
  /** Those whose Terraform changes. */
  stacks?: TouchedStack[];
}

function environmentChanges(old: Estate, now: Estate): Change[] {
  // Both sides answer for everyone. On a side that does not name someone, they have what `account users` has.
  const principals = [...principalsOf(old), ...principalsOf(now)];
  const sides = { before: new Access(old, principals), after: new Access(now, principals) };
  const settings = (['protect', 'host', 'profile', 'split'] as const).flatMap((key): Change[] => {
    if (old[key] === now[key]) return [];
    const detail = `${key} changes from ${old[key] ?? 'unset'} to ${now[key] ?? 'unset'}`;
    const at = now.at.get('environments', now.environment, key);
    return [{ change: 'changed', kind: 'environment', securable: now.environment, detail, at }];
  });
  return [...settings, ...objectChanges(sides), ...policyChanges(sides), ...accessChanges(sides)];
}

/** Compares what two versions of a project mean, not how they are written. */
export function diffEstates(before: readonly Estate[], after: readonly Estate[]): Diff {
  const changes = pairs(before, after, ({ environment }) => environment).flatMap(({ old, now, either }) => {
    const env = either.environment;
    const gone: Change = {
      change: 'removed',
      kind: 'environment',
      securable: env,
      detail: 'it is no longer applied; all that it made stays',
    };
    const found = now ? environmentChanges(old ?? emptyEstate(now), now) : [gone];
    return found
      .sort((a, b) => compare(a.securable, b.securable))
      .map(({ at, ...change }) => ({ env, ...change, ...at?.location }));
  });
  return {
    widened: changes.some(isWidening),
    destructive: changes.some(isDestructive),
    weakened: changes.some(isWeakening),
    changes,
  };
}
