import { familyOf } from '../../../formats/sql/types';
import { baseOf, countsMonths, DAY, fit, isFloating, isInteger, limitOf, rounded, scaleOf } from '../types';
import { anyVariable, applied, Fails, present, redrawOne, steer, type Term, Unreadable } from './term';

interface Operation {
  run(a: number, b: number): number;
  /** The operand that gives a result, from the other one and its own present value. */
  left(result: number, b: number, a: number): number;
  right(result: number, a: number, b: number): number;
}

export const OPERATIONS = {
  add: { run: (a, b) => a + b, left: (result, b) => result - b, right: (result, a) => result - a },
  sub: { run: (a, b) => a - b, left: (result, b) => result + b, right: (result, a) => a - result },
  mul: { run: (a, b) => a * b, left: (result, b) => result / b, right: (result, a) => result / a },
  div: { run: (a, b) => a / b, left: (result, b) => result * b, right: (result, a) => a / result },
  mod: { run: (a, b) => a % b, left: (result, b, a) => a - (a % b) + result, right: (result, a) => a - result },
} satisfies Record<string, Operation>;

type Name = keyof typeof OPERATIONS;

/** The last day of the month stands in for a day that it lacks. */
export function addMonths(moment: number, months: number): number {
  const date = new Date(moment);
  const day = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() + months + 1, 0);
  return date.setUTCDate(Math.min(day, date.getUTCDate()));
}

function numberType(name: Name, a: string, b: string): string {
  if (isFloating(a) || isFloating(b)) {
    return [a, b].includes('double') || name === 'div' || a !== b ? 'double' : 'float';
  }
  if (isInteger(a) && isInteger(b)) return name === 'div' ? 'double' : limitOf(a) > limitOf(b) ? a : b;
  const scale = name === 'div' ? 15 : name === 'mul' ? scaleOf(a) + scaleOf(b) : Math.max(scaleOf(a), scaleOf(b));
  return `decimal(38,${Math.min(scale, 15)})`;
}

function operated(type: string, operation: Operation, left: Term, right: Term): Term {
  const term: Term = applied(type, [left, right], (values) => {
    const [a = 0, b = 0] = values.map(Number);
    const exact = operation.run(a, b);
    const largest = Math.max(Math.abs(a), Math.abs(b), Math.abs(exact));
    const result = fit(baseOf(type) === 'decimal' && isFinite(exact) ? rounded(exact, 15, largest) : exact, type);
    if (result === undefined || Number.isNaN(result)) throw new Fails(term);
    return result;
  });
  term.aim = (wanted, draft) => {
    const moved = anyVariable([left, right]);
    if (!moved || wanted === null) return moved && steer(moved, null, draft);
    const [own, other] = [moved, moved === left ? right : left].map((side) => Number(present(side, draft)));
    const target = operation[moved === left ? 'left' : 'right'](Number(wanted), other ?? 0, own ?? 0);
    if (Number.isFinite(target)) steer(moved, rounded(target, 8), draft);
    else redrawOne(term, draft);
  };
  return term;
}

export function inDays(count: Term): Term {
  return applied(
    'interval day',
    [count],
    ([days]) => Number(days) * DAY,
    (wanted) => Number(wanted) / DAY,
  );
}

export function arithmetic(name: Name, left: Term, right: Term): Term {
  const [a, b] = [left.type, right.type];
  const operation: Operation = OPERATIONS[name];
  if (familyOf(a) === 'number' && familyOf(b) === 'number') {
    return operated(numberType(name, a, b), operation, left, right);
  }
  const sign = name === 'add' ? 1 : name === 'sub' ? -1 : 0;
  if (sign !== 0 && familyOf(a) === 'time') {
    if (a === 'date' && isInteger(b)) return operated(a, operation, left, inDays(right));
    if (familyOf(b) === 'time' && sign < 0) return operated('interval second', operation, left, right);
    if (countsMonths(b)) {
      return applied(
        a,
        [left, right],
        ([moment, months]) => addMonths(Number(moment), sign * Number(months)),
        (wanted, [, months]) => addMonths(Number(wanted), -sign * Number(months)),
      );
    }
    if (baseOf(b) === 'interval') return operated(b === 'interval day' ? a : 'timestamp', operation, left, right);
  }
  throw new Unreadable(`arithmetic on ${baseOf(a)} and ${baseOf(b)}`);
}
