import { steer } from './conditions/term';
import type { Link } from './link';
import type { UniqueKey } from './plan';
import { below, faker } from './random';
import { type Rows, uniqueValue } from './rows';
import { conditionGoal, type Goal, linkGoal, outcome, solve } from './solve';
import type { Row } from './types';
import { nth } from './values';

/** Breaks checks on purpose. Types, NOT NULL and declared keys stay whole, so that the rows still load. */

export interface Broken {
  check: string;
  /** Counted from 1. */
  rows: number[];
  /** False when enough rows were broken before its turn came. */
  wasTried: boolean;
}

interface Breakable {
  name: string;
  kept: Goal;
  /** @param other another row, which breaks it too where it is about repeats */
  broken: (other: Row) => Goal;
  isAboutRepeats?: boolean;
  failing: () => number[];
}

const TRIES = 30;
/** A check that this many rows in a row cannot break is given up. */
const PATIENCE = 40;

function numbersWhere(rows: readonly Row[], test: (row: Row) => boolean): number[] {
  return rows.flatMap((row, number) => (test(row) ? [number] : []));
}

function orphan(link: Link, { plan, rows }: Rows): Goal {
  const { columns, when } = link.reference;
  return {
    isMet: (row) => !link.holds(row),
    pursue(draft) {
      if (when) steer(when, true, draft);
      for (const index of columns) {
        const column = plan.columns[index];
        if (column) draft.set(index, nth(column, link.size + below(10 + rows.length)) ?? null);
      }
    },
  };
}

function twin(key: UniqueKey, other: Row): Goal {
  const value = uniqueValue(key, other);
  return {
    isMet: (row) => value !== undefined && uniqueValue(key, row) === value,
    pursue(draft) {
      if (key.when) steer(key.when, true, draft);
      for (const index of key.columns) draft.set(index, other[index] ?? null);
    },
  };
}

function uniqueCheck(name: string, key: UniqueKey, rows: readonly Row[], current: () => Row): Breakable {
  return {
    name,
    kept: { isMet: (row) => uniqueValue(key, row) === uniqueValue(key, current()), pursue: () => undefined },
    broken: (other) => twin(key, other),
    isAboutRepeats: true,
    failing() {
      const counts = new Map<string | undefined, number>();
      for (const value of rows.map((row) => uniqueValue(key, row))) counts.set(value, (counts.get(value) ?? 0) + 1);
      counts.delete(undefined);
      return numbersWhere(rows, (row) => (counts.get(uniqueValue(key, row)) ?? 0) > 1);
    },
  };
}

/** @param fixed the columns that keys are made of, or point at */
export function corrupt(made: Rows, rate: number, fixed: ReadonlySet<number>): Broken[] {
  const { plan, rows, links } = made;
  const spoiled = new Set<number>();
  let current: Row = [];
  const ofRow = (name: string, kept: Goal, broken: Goal): Breakable => ({
    name,
    kept,
    broken: () => broken,
    failing: () => numbersWhere(rows, (row) => !outcome(() => kept.isMet(row))),
  });
  const checks = [
    ...plan.conditions.map((condition) =>
      ofRow(condition.name, conditionGoal(condition), conditionGoal(condition, false)),
    ),
    ...links.flatMap((link) =>
      link.reference.name === undefined ? [] : ofRow(link.reference.name, linkGoal(link), orphan(link, made)),
    ),
    ...plan.uniques.flatMap((key) => (key.name === undefined ? [] : uniqueCheck(key.name, key, rows, () => current))),
  ];
  const keys = links.filter(({ reference }) => reference.name === undefined).map(linkGoal);
  const isWorkable = (row: Row): boolean =>
    plan.conditions.every(({ term }) => outcome(() => term.value(row)) !== undefined);

  /** Alone if it can, and else together with the checks that it cannot be told from. */
  function breaks(check: Breakable, number: number): boolean {
    current = rows[number] ?? [];
    const others = checks.filter((other) => other !== check).map(({ kept }) => kept);
    for (let tries = 0; tries < TRIES; tries++) {
      const draft = made.draft([...current], fixed, true);
      const other = (number + 1 + below(rows.length - 1)) % rows.length;
      if (check.isAboutRepeats && (other === number || (spoiled.has(other) && tries < TRIES / 2))) continue;
      const goals = [check.broken(rows[other] ?? []), ...(tries < TRIES / 2 ? others : []), ...keys];
      if (!solve(goals, draft) || !isWorkable(draft.row)) continue;
      rows[number] = draft.row;
      spoiled.add(number).add(check.isAboutRepeats ? other : number);
      return true;
    }
    return false;
  }

  const wanted = Math.min(rows.length, Math.max(1, Math.round(rate * rows.length)));
  const tried = new Set<Breakable>();
  const queue = checks.map((check) => ({ check, misses: 0 }));
  for (const number of faker.helpers.shuffle([...rows.keys()])) {
    if (spoiled.size >= wanted || queue.length === 0) break;
    if (spoiled.has(number)) continue;
    // The checks take turns.
    for (let turns = queue.length; turns > 0; turns--) {
      const turn = queue.shift() as (typeof queue)[number];
      tried.add(turn.check);
      const isBroken = breaks(turn.check, number);
      turn.misses = isBroken ? 0 : turn.misses + 1;
      if (turn.misses < PATIENCE) queue.push(turn);
      if (isBroken) break;
    }
  }
  return checks.map((check) => ({
    check: check.name,
    rows: check.failing().map((number) => number + 1),
    wasTried: tried.has(check),
  }));
}
