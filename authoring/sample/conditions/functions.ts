import { familyOf, typeArguments } from '../../../formats/sql/types';
import { lookup, unique } from '../../../model/common/text';
import { chance, faker } from '../random';
import { baseOf, DAY, isFloating, isInteger, rounded, scaleOf, type Value } from '../types';
import { drawer, shortened } from '../values';
import { addMonths, arithmetic, inDays } from './arithmetic';
import { alike, cast } from './cast';
import { cases, isNull, not } from './logic';
import { escaped, likePattern, matches } from './patterns';
import { applied, constant, steer, type Term, Unreadable } from './term';

/** The SQL functions that sampling can work out. One takes as many arguments as it declares, unless it is in ARITY. */

type Builtin = (...terms: Term[]) => Term;

const LONGEST = 5000;

const text = (term: Term): Term => (familyOf(term.type) === 'text' ? term : cast(term, 'string'));
const date = (term: Term): Term => cast(term, 'date');

function number(term: Term): Term {
  return familyOf(term.type) === 'number' ? term : cast(term, 'double');
}

function fixed(term: Term): Value {
  if (term.columns.length > 0) throw new Unreadable('a column where a constant is usual');
  return term.value([]);
}

function unary(
  type: string,
  term: Term,
  run: (value: Value) => Value,
  back: (wanted: Value, value: Value) => Value,
): Term {
  return applied(
    type,
    [term],
    ([value = null]) => run(value),
    (wanted, [value = null]) => back(wanted, value),
  );
}

function respelled(change: (value: string) => string): Builtin {
  return (term) => unary('string', text(term), (value) => change(String(value)), String);
}

function resized(value: string, wanted: number): string {
  const length = Math.max(0, Math.min(LONGEST, Math.round(wanted)));
  return faker.string.alpha({ length: Math.max(0, length - value.length), casing: 'lower' }) + shortened(value, length);
}

function toWhole(round: (value: number) => number): Builtin {
  return (term) => unary('bigint', number(term), (value) => round(Number(value)), Number);
}

/** @param shift moves a time by a number of these parts */
function timePart(read: (time: Date) => number, shift: (time: number, by: number) => number): Builtin {
  const part = (value: Value): number => read(new Date(Number(value)));
  return (term) =>
    unary('int', cast(term, 'timestamp'), part, (wanted, value) => shift(Number(value), Number(wanted) - part(value)));
}

const byDays = (time: number, days: number): number => time + days * DAY;

function substring(term: Term, start: Term, length = constant('int', Infinity)): Term {
  const [position, count] = [Number(fixed(start)), Number(fixed(length))];
  const cut = (value: Value): string[] => {
    const characters = [...String(value)];
    const from = position < 0 ? characters.length + position : Math.max(0, position - 1);
    const [first, last] = [Math.max(0, from), Math.max(0, from, from + count)];
    return [characters.slice(0, first), characters.slice(first, last), characters.slice(last)].map((part) =>
      part.join(''),
    );
  };
  return unary(
    'string',
    text(term),
    (value) => cut(value)[1] ?? '',
    (wanted, value) => cut(value).with(1, String(wanted)).join(''),
  );
}

function itemType({ type }: Term): string {
  if (baseOf(type) !== 'array') throw new Unreadable(`${baseOf(type)} as an array`);
  return typeArguments(type)[0] ?? '';
}

function size(list: Term): Term {
  if (baseOf(list.type) !== 'map') itemType(list);
  const term = applied('int', [list], ([items]) => (items as Value[]).length);
  term.aim = (wanted, draft) => {
    const length = Math.max(0, Math.min(100, Math.round(Number(wanted))));
    const draw = drawer({ type: list.type, words: '', now: draft.now });
    const items = Array.from({ length }, draw).flat();
    // The keys of a map must differ.
    const distinct = [...new Map(items.map((pair) => [String((pair as Value[] | null)?.[0]), pair])).values()];
    steer(list, wanted === null ? null : (baseOf(list.type) === 'map' ? distinct : items).slice(0, length), draft);
  };
  return term;
}

/** The type that holds the values of all of these, which are of one kind. */
function widest(terms: readonly Term[]): string {
  const types = unique(terms.map(({ type }) => type));
  const [first = 'void'] = types;
  if (types.length < 2) return first;
  if (familyOf(first) !== 'number') {
    return familyOf(first) === 'time' ? 'timestamp' : familyOf(first) === 'text' ? 'string' : first;
  }
  if (types.some(isFloating)) return 'double';
  return types.every(isInteger) ? 'bigint' : `decimal(38,${Math.max(...types.map(scaleOf))})`;
}

export function choice(branches: readonly [when: Term, then: Term][]): Term {
  const results = alike(branches.map(([, then]) => then));
  return cases(
    widest(results),
    branches.map(([when], index) => [when, results[index] as Term]),
  );
}

const matching =
  (pattern: (given: string) => string): Builtin =>
  (term, given) =>
    matches(text(term), pattern(String(fixed(given))));

const BUILTINS: [names: string, builtin: Builtin][] = [
  [
    'length len char_length character_length',
    (term) =>
      unary(
        'int',
        text(term),
        (value) => [...String(value)].length,
        (wanted, value) => resized(String(value), Number(wanted)),
      ),
  ],
  ['lower lcase', respelled((value) => value.toLowerCase())],
  ['upper ucase', respelled((value) => value.toUpperCase())],
  ['trim', respelled((value) => value.replace(/^ +| +$/g, ''))],
  ['ltrim', respelled((value) => value.replace(/^ +/, ''))],
  ['rtrim', respelled((value) => value.replace(/ +$/, ''))],
  ['concat', (...terms) => applied('string', terms.map(text), (values) => values.join(''))],
  ['substring substr', substring],
  ['left', (term, length) => substring(term, constant('int', 1), length)],
  ['right', (term, length) => substring(term, constant('int', -Number(fixed(length))))],
  ['like', matching((like) => likePattern(like, false))],
  ['ilike', matching((like) => likePattern(like, true))],
  ['regexplike rlike regexp', matching((pattern) => pattern)],
  ['startswith', matching((start) => `(?s)^${escaped(start)}.*`)],
  ['endswith', matching((end) => `(?s)^.*${escaped(end)}$`)],
  ['contains', matching((part) => `(?s)^.*${escaped(part)}.*`)],

  [
    'neg',
    (term) =>
      unary(
        term.type,
        term,
        (value) => -(value as number),
        (wanted) => -(wanted as number),
      ),
  ],
  [
    'abs',
    (term) =>
      unary(
        number(term).type,
        number(term),
        (value) => Math.abs(Number(value)),
        (wanted) => Number(wanted) * (chance(0.8) ? 1 : -1),
      ),
  ],
  ['floor', toWhole(Math.floor)],
  ['ceil ceiling', toWhole(Math.ceil)],
  [
    'round',
    (term, digits = constant('int', 0)) => {
      const [{ type }, scale] = [number(term), Number(fixed(digits))];
      if (scale < 0) throw new Unreadable('round to tens');
      const result = baseOf(type) === 'decimal' ? `decimal(38,${Math.min(scale, scaleOf(type))})` : type;
      return unary(isInteger(type) ? type : result, number(term), (value) => rounded(Number(value), scale), Number);
    },
  ],
  ['isnan', (term) => ({ ...constant('boolean', false), columns: term.columns })],

  ['date todate', date],
  ['timestamp totimestamp', (term) => cast(term, 'timestamp')],
  [
    'year',
    timePart(
      (time) => time.getUTCFullYear(),
      (time, years) => addMonths(time, 12 * Math.round(years)),
    ),
  ],
  ['month', timePart((time) => time.getUTCMonth() + 1, addMonths)],
  ['day dayofmonth', timePart((time) => time.getUTCDate(), byDays)],
  ['dayofweek', timePart((time) => time.getUTCDay() + 1, byDays)],
  [
    'hour',
    timePart(
      (time) => time.getUTCHours(),
      (time, hours) => byDays(time, hours / 24),
    ),
  ],
  ['dateadd', (term, days) => arithmetic('add', date(term), inDays(days))],
  ['datesub', (term, days) => arithmetic('sub', date(term), inDays(days))],
  ['addmonths', (term, months) => arithmetic('add', date(term), constant('interval month', fixed(months)))],
  [
    'datediff',
    (end, start) =>
      unary(
        'int',
        arithmetic('sub', date(end), date(start)),
        (span) => Number(span) / DAY,
        (days) => Math.round(Number(days)) * DAY,
      ),
  ],

  ['size arraysize cardinality', size],
  [
    'arraycontains',
    (list, item) =>
      applied(
        'boolean',
        [list, cast(item, itemType(list))],
        ([items, value = null]) => (items as Value[]).includes(value),
        (wanted, [items, value = null]) => [
          ...(items as Value[]).filter((other) => other !== value),
          ...(wanted ? [value] : []),
        ],
      ),
  ],

  ['isnull', isNull],
  ['isnotnull', (term) => not(isNull(term))],
  ['coalesce nvl ifnull', (...terms) => choice(terms.map((term) => [not(isNull(term)), term]))],
  [
    'if iff iffunc',
    (when, then, otherwise) =>
      choice([
        [when, then],
        [constant('boolean', true), otherwise],
      ]),
  ],
];

const ARITY: Record<string, number[]> = { substring: [2, 3], substr: [2, 3], round: [1, 2] };
const BY_NAME = new Map(BUILTINS.flatMap(([names, builtin]) => names.split(' ').map((name) => [plain(name), builtin])));

/** The parser calls `startswith` `starts_with`. */
function plain(name: string): string {
  return name.toLowerCase().replaceAll('_', '');
}

/** @param read gives the arguments, which are read only for a function that is known */
export function call(name: string, count: number, read: () => Term[]): Term {
  const builtin = BY_NAME.get(plain(name));
  if (!builtin) throw new Unreadable(name);
  const counts = lookup(ARITY, plain(name)) ?? [builtin.length || Math.max(1, count)];
  if (!counts.includes(count)) throw new Unreadable(`this form of ${name}`);
  return builtin(...read());
}
