import { type Draft, Fails, redrawOne, steer } from './conditions/term';
import type { Link } from './link';
import type { Condition } from './plan';
import { chance } from './random';
import type { Row } from './types';

/** Something that a row should be. */
export interface Goal {
  isMet(row: Row): boolean;
  /** One try at meeting it. */
  pursue(draft: Draft): void;
}

export function conditionGoal({ term }: Condition, wanted = true): Goal {
  return { isMet: (row) => term.value(row) === wanted, pursue: (draft) => steer(term, wanted, draft) };
}

export function linkGoal(link: Link): Goal {
  return { isMet: (row) => link.holds(row), pursue: (draft) => link.point(draft, chance(0.5)) };
}

/** Changes the row until it meets every goal at once, and says whether that worked. */
export function solve(goals: readonly Goal[], draft: Draft): boolean {
  for (let round = 0; round < 12; round++) {
    let isSettled = true;
    for (const goal of goals) {
      try {
        if (goal.isMet(draft.row)) continue;
        isSettled = false;
        goal.pursue(draft);
      } catch (error) {
        isSettled = false;
        recover(error, draft);
      }
    }
    if (isSettled) return true;
  }
  return false;
}

function recover(error: unknown, draft: Draft): void {
  if (!(error instanceof Fails)) throw error;
  try {
    if (error.term.fill) error.term.fill(draft);
    else redrawOne(error.term, draft);
  } catch (inner) {
    if (!(inner instanceof Fails)) throw inner;
    redrawOne(inner.term, draft);
  }
}

/** Undefined where SQL would stop with an error. */
export function outcome<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof Fails) return undefined;
    throw error;
  }
}
