import { familyOf } from '../../../formats/sql/types';
import { baseOf, fit, isFloating, isInteger, parseValue, textOf, type Value } from '../types';
import { drawer } from '../values';
import { applied, constant, Fails, steer, type Term, Unreadable } from './term';

function converted(value: Value, from: string, to: string): Value | undefined {
  if (familyOf(to) === 'text') return textOf(value, from);
  const read = familyOf(from) === 'text' ? parseValue(String(value).trim(), to) : value;
  if (read === undefined) return undefined;
  return fit(isInteger(to) && typeof read === 'number' ? Math.trunc(read) : read, to);
}

/** @param isTry whether a value that does not convert gives NULL */
export function cast(term: Term, to: string, isTry = false): Term {
  const from = term.type;
  if (from === to) return term;
  if (from === 'void') return constant(to, null);
  const families = [familyOf(from), familyOf(to)];
  const isKnown = families.includes('text') || families[0] === families[1];
  // Spark has its own ways to spell a double.
  if (!isKnown || families.includes('other') || (isFloating(from) && families[1] === 'text')) {
    throw new Unreadable(`${baseOf(from)} as ${baseOf(to)}`);
  }
  const result: Term = applied(
    families[1] === 'text' ? 'string' : to,
    [term],
    ([value = null]) => {
      const made = converted(value, from, to);
      if (made === undefined && !isTry) throw new Fails(result);
      return made ?? null;
    },
    (wanted) => converted(wanted, to, from),
  );
  if (families[0] !== 'text' || families[1] === 'text') return result;
  return term.columns.length === 0 ? folded(result) : parsed(result, term, isTry);
}

/** Text converts only when it is made to, and gives NULL only when it is made not to. */
function parsed(result: Term, text: Term, isTry: boolean): Term {
  const { type } = result;
  const spoiled = isTry ? 'n/a' : null;
  result.aim = (wanted, draft) => steer(text, wanted === null ? spoiled : textOf(wanted, type), draft);
  result.fill = (draft) => steer(text, textOf(drawer({ type, words: '', now: draft.now })(), type), draft);
  return result;
}

function folded(term: Term): Term {
  try {
    return constant(term.type, term.value([]));
  } catch {
    throw new Unreadable(`text that is not plainly of type ${baseOf(term.type)}`);
  }
}

/** Terms as values of one kind, as SQL makes them before it compares them. */
export function alike(terms: readonly Term[]): Term[] {
  const typed = terms.filter(({ type }) => type !== 'void');
  const { type } = typed.find((term) => familyOf(term.type) !== 'text') ?? typed[0] ?? { type: 'void' };
  return terms.map((term) => {
    const family = familyOf(term.type);
    if (family === familyOf(type) && (family !== 'other' || baseOf(type) === 'interval')) return term;
    if (family === 'other' && term.type !== 'void') throw new Unreadable(`a comparison of ${baseOf(term.type)} values`);
    return cast(
      term,
      familyOf(type) === 'number' && family === 'text' ? (isInteger(type) ? 'bigint' : 'double') : type,
    );
  });
}
