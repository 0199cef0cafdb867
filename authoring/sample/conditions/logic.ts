import { anyOf, chance } from '../random';
import type { Row } from '../types';
import { anyVariable, columnsOf, constant, present, steer, type Term } from './term';

/** SQL's logic of true, false and NULL. */

export function not(term: Term): Term {
  return {
    type: 'boolean',
    columns: term.columns,
    needsNull: term.needsNull === undefined ? undefined : !term.needsNull,
    value(row) {
      const value = term.value(row);
      return value === null ? null : !value;
    },
    aim: (wanted, draft) => steer(term, wanted === null ? null : !wanted, draft),
  };
}

export function all(terms: readonly Term[]): Term {
  return {
    type: 'boolean',
    columns: columnsOf(terms),
    value(row) {
      let result: boolean | null = true;
      for (const term of terms) {
        const value = term.value(row);
        if (value === false) return false;
        if (value === null) result = null;
      }
      return result;
    },
    aim(wanted, draft) {
      // Setting NULL is the easy way out of most conditions, and would empty the column.
      const easy = terms.filter((term) => !(term.needsNull === wanted && !draft.isCorrupt && chance(0.9)));
      const chosen = wanted ? terms : [anyVariable(easy) ?? anyVariable(terms) ?? anyOf(terms)];
      for (const term of chosen) steer(term, wanted, draft);
    },
  };
}

export function some(terms: readonly Term[]): Term {
  return not(all(terms.map(not)));
}

export function isNull(term: Term): Term {
  return {
    type: 'boolean',
    columns: term.columns,
    needsNull: true,
    value: (row) => term.value(row) === null,
    aim: (wanted, draft) => (wanted ? steer(term, null, draft) : void present(term, draft)),
  };
}

/** `IS TRUE` or `IS FALSE`, which are never NULL. */
export function is(term: Term, truth: boolean): Term {
  return {
    type: 'boolean',
    columns: term.columns,
    value: (row) => term.value(row) === truth,
    aim: (wanted, draft) => steer(term, wanted ? truth : !truth, draft),
  };
}

/** `CASE`: the result of the first branch whose condition is true. */
export function cases(type: string, branches: readonly [when: Term, then: Term][]): Term {
  const taken = (row: Row): Term => branches.find(([when]) => when.value(row) === true)?.[1] ?? constant(type, null);
  return {
    type,
    columns: columnsOf(branches.flat()),
    value: (row) => taken(row).value(row),
    aim(wanted, draft) {
      if (taken(draft.row).columns.length === 0 || chance(draft.isCorrupt ? 0.5 : 0.1)) {
        const chosen = anyOf(branches);
        for (const [when] of branches.slice(0, branches.indexOf(chosen) + 1)) steer(when, when === chosen[0], draft);
      }
      steer(taken(draft.row), wanted, draft);
    },
  };
}

/** A check of only some rows. A row is changed to pass it, and seldom to escape it. */
export function only(when: Term | undefined, passes: Term): Term {
  if (!when) return passes;
  return cases('boolean', [
    [when, passes],
    [constant('boolean', true), constant('boolean', true)],
  ]);
}
