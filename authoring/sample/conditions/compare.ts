import { familyOf } from '../../../formats/sql/types';
import { anyOf, below, chance, faker, favouring, fraction } from '../random';
import { baseOf, DAY, isFloating, isInteger, limitOf, rounded, scaleOf, stepOf, type Value } from '../types';
import { alike } from './cast';
import { all, some } from './logic';
import { anyVariable, applied, comesNaturally, type Draft, present, steer, type Term } from './term';

/** The orders of its two sides for which each operator is true. */
export const OPERATORS = { eq: [0], neq: [-1, 1], lt: [-1], lte: [-1, 0], gt: [1], gte: [1, 0] };
export type Operator = keyof typeof OPERATORS;

const MONTH = 30 * DAY;

/** Text that a check is unlikely to name or match, down to one character for narrow columns. */
export function otherText({ isCorrupt }: Draft): string {
  if (!isCorrupt && chance(0.8)) return faker.word.noun();
  return favouring(['n/a!', '??', '?', '', ' ? ', `?${faker.string.alpha(20)}`]);
}

/** Mostly in the lower half. */
function inside(one: number, other: number): number {
  const width = Math.abs(other - one);
  return rounded(Math.min(one, other) + fraction() * (chance(0.6) ? fraction() : 1) * width, width < 0.01 ? 12 : 4);
}

/** A value on one side of a bound. It is now and then very near, since another bound may be close. */
function beyond(bound: Value, side: number, term: Term, draft: Draft): Value {
  if (typeof bound === 'boolean') return side > 0;
  if (typeof bound === 'string') return side > 0 ? bound + faker.string.alpha(2) : bound.slice(0, below(bound.length));
  const [from, { type }] = [Number(bound), term];
  const name = `${term.columns.join()} ${type}`;
  const opposite = draft.bounds.get(`${name} ${-side}`) ?? from;
  draft.bounds.set(`${name} ${side}`, from);
  if ((opposite - from) * side > 0 && chance(0.8)) return inside(from, opposite);
  const closer = chance(0.9) ? 0 : 1 + below(5);
  const share = fraction() / Number(`1e${closer}`);
  if (familyOf(type) === 'number') {
    const scale = isFloating(type) ? 2 + closer : Math.min(scaleOf(type), 2 + closer);
    const reach = Math.min(Math.abs(from || Number(term.value(draft.row))) || 1, limitOf(type) - side * from);
    return rounded(from + side * (Number(`1e-${scale}`) + share * reach), isInteger(type) ? 0 : scale + 2);
  }
  if (familyOf(type) !== 'time') return from + side * (stepOf(type) + share * Math.abs(from));
  // A time that breaks a check should still do so next week, and one that keeps it should not lie ahead.
  if (draft.isCorrupt && chance(0.8)) return from + side * (1 + fraction()) * MONTH;
  return (
    from + side * (stepOf(type) + share * (side > 0 && from < draft.now ? Math.min(MONTH, draft.now - from) : MONTH))
  );
}

export function comparison(operator: Operator, ...written: [Term, Term]): Term {
  const [left, right] = alike(written) as [Term, Term];
  const orders = OPERATORS[operator];
  const isPadded = written.some(({ type }) => baseOf(type) === 'char');
  const term = applied('boolean', [left, right], (values) => {
    const [a, b] = values.map((value) => (isPadded && typeof value === 'string' ? value.trimEnd() : value)) as Pair;
    return orders.includes(a < b ? -1 : a > b ? 1 : 0);
  });
  term.aim = (wanted, draft) => {
    const order = favouring(wanted ? orders : [-1, 1, 0].filter((other) => !orders.includes(other)));
    const isEquality = operator === 'eq' || operator === 'neq';
    if (!(isEquality && order === 0) && comesNaturally(term, wanted, draft)) return;
    // In `total = price * quantity` the total gives way.
    const narrow = left.columns.length <= right.columns.length ? left : right;
    const moved = narrow.columns.length > 0 && chance(0.7) ? narrow : anyVariable([left, right]);
    if (!moved) return;
    const bound = present(moved === left ? right : left, draft);
    if (bound === null) return;
    if (order === 0) steer(moved, bound, draft);
    else if (isEquality && typeof bound === 'string') steer(moved, otherText(draft), draft);
    else steer(moved, beyond(bound, moved === left ? order : -order, moved, draft), draft);
  };
  return term;
}

type Pair = [number | string, number | string];

export function between(term: Term, low: Term, high: Term): Term {
  const both = all([comparison('gte', term, low), comparison('lte', term, high)]);
  const [value, ...bounds] = alike([term, low, high]) as [Term, Term, Term];
  return {
    ...both,
    aim(wanted, draft) {
      if (wanted && comesNaturally(both, true, draft)) return;
      const [least, most] = wanted ? bounds.map((bound) => present(bound, draft)) : [];
      if (typeof least === 'number' && typeof most === 'number' && least <= most) {
        steer(value, inside(least, most), draft);
      }
      steer(both, wanted, draft);
    },
  };
}

export function inList(term: Term, items: readonly Term[]): Term {
  const equals = items.map((item) => comparison('eq', term, item));
  const either = some(equals);
  return {
    ...either,
    aim(wanted, draft) {
      if (wanted) steer((chance(0.7) ? favouring : anyOf)(equals), true, draft);
      else if (familyOf(term.type) === 'text' && draft.isCorrupt) steer(term, otherText(draft), draft);
      else steer(either, false, draft);
    },
  };
}
