import { unique } from '../../../model/common/text';
import { anyOf } from '../random';
import type { Row, Value } from '../types';

/** A row that is being made. */
export interface Draft {
  row: Row;
  now: number;
  /** Whether the row is meant to break a check. */
  isCorrupt: boolean;
  /** The columns that were set for a reason. */
  pinned: Set<number>;
  /** The columns that must stay as they are. */
  locked: ReadonlySet<number>;
  /** The bounds that terms were found to have, so that a value can be put between two of them. */
  bounds: Map<string, number>;
  /** Does nothing when the column is locked or cannot hold the value. */
  set(column: number, value: Value): void;
  /** Gives the column another likely value, which is not NULL. */
  redraw(column: number): void;
}

/** A SQL expression that can be worked out, and be run backwards. */
export interface Term {
  type: string;
  columns: number[];
  /** The result that only a NULL gives. */
  needsNull?: boolean;
  /** @throws Fails where SQL would stop with an error */
  value(row: Row): Value;
  /** One try at changing the row so that the term has this value. The caller looks whether it did. */
  aim?(wanted: Value, draft: Draft): void;
  /** Gives it some value, where likely values of its columns would not. */
  fill?(draft: Draft): void;
}

/** SQL that sampling does not know. The message follows "it uses". */
export class Unreadable extends Error {}

/** A division by zero, an overflow or a bad cast. A row that causes one is never written. */
export class Fails extends Error {
  constructor(readonly term: Term) {
    super();
  }
}

export function columnsOf(terms: readonly Term[]): number[] {
  return unique(terms.flatMap(({ columns }) => columns));
}

export function constant(type: string, value: Value): Term {
  return { type, columns: [], value: () => value };
}

export function redrawOne({ columns }: Pick<Term, 'columns'>, draft: Draft): void {
  if (columns.length > 0) draft.redraw(anyOf(columns));
}

export function steer(term: Term, wanted: Value, draft: Draft): void {
  if (term.value(draft.row) === wanted) return;
  if (term.aim) term.aim(wanted, draft);
  else redrawOne(term, draft);
}

/** Its value, once those of its columns that are NULL have been filled. */
export function present(term: Term, draft: Draft): Value {
  const value = term.value(draft.row);
  if (value !== null) return value;
  const empty = term.columns.filter((column) => draft.row[column] === null);
  if (term.fill) term.fill(draft);
  else for (const column of empty.length > 0 ? empty : term.columns) draft.redraw(column);
  return term.value(draft.row);
}

/** One of the terms that read a column. */
export function anyVariable(terms: readonly Term[]): Term | undefined {
  return anyOf(terms.filter(({ columns }) => columns.length > 0));
}

/** Whether likely values are enough to give a term its value. They look better than ones that are worked out. */
export function comesNaturally(term: Term, wanted: Value, draft: Draft): boolean {
  const columns = term.columns.filter((column) => !draft.pinned.has(column));
  for (let tries = 0; tries < 3 && columns.length > 0; tries++) {
    redrawOne({ columns }, draft);
    if (term.value(draft.row) === wanted) return true;
  }
  return false;
}

/** A function of terms that is NULL when one of them is. `back` gives the first of them for a wanted result. */
export function applied(
  type: string,
  terms: readonly Term[],
  run: (values: Value[]) => Value,
  back?: (wanted: Value, values: Value[]) => Value | undefined,
): Term {
  const term: Term = {
    type,
    columns: columnsOf(terms),
    value(row) {
      const values = terms.map((inner) => inner.value(row));
      return values.includes(null) ? null : run(values);
    },
    aim(wanted, draft) {
      const [first] = terms;
      if (wanted === null) return steer(anyVariable(terms) ?? constant('void', null), null, draft);
      const values = terms.map((inner) => present(inner, draft));
      const target = values.includes(null) ? undefined : back?.(wanted, values);
      if (target === undefined || !first?.columns.length) redrawOne(term, draft);
      else steer(first, target, draft);
    },
  };
  return term;
}
