import { compare } from '../../model/common/text';
import { emptyEstate, type Estate } from '../../model/estate';
import type { Problem } from '../../model/problems';
import type { Location } from '../../model/source/file';
import { type Change, isDestructive, isWeakening, isWidening } from './change';
import { environmentChanges, pairedEnvironments } from './environment';
import { objectChanges } from './objects';
import { passedOnChanges } from './passed-on';
import { pathChanges } from './paths';
import { policyChanges } from './policies';
import { privilegeChanges } from './privileges';
import { sensitiveNames } from './sensitive';
import { sidesOf } from './sides';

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

function changesIn(old: Estate | undefined, now: Estate, baseErrors: readonly Problem[]): Change[] {
  const earlier = old ?? emptyEstate(now);
  const sides = sidesOf(earlier, now);
  const errors = baseErrors.filter(
    ({ environments }) => environments.length === 0 || environments.includes(earlier.environment),
  );
  const changes = [
    ...environmentChanges(sides, errors.length),
    ...objectChanges(sides),
    ...passedOnChanges(sides),
    ...policyChanges(sides),
    ...privilegeChanges(sides),
    ...pathChanges(sides),
  ];
  const sensitive = changes.length > 0 ? sensitiveNames(sides) : new Set();
  for (const change of changes) if (sensitive.has(change.securable)) change.sensitive = true;
  return changes;
}

/**
 * Compares what two versions of a project mean, not how they are written.
 *
 * @param baseErrors what the compiler found in the earlier version, which may therefore lack objects
 */
export function diffEstates(
  before: readonly Estate[],
  after: readonly Estate[],
  baseErrors: readonly Problem[] = [],
): Diff {
  const changes = pairedEnvironments(before, after).flatMap(({ old, now, either }) => {
    const env = either.environment;
    const gone: Change = {
      change: 'removed',
      kind: 'environment',
      securable: env,
      detail: 'it is no longer applied; all that it made stays',
    };
    return (now ? changesIn(old, now, baseErrors) : [gone])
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
