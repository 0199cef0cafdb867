import { identifier } from './clauses';
import { canonicalType, structFields, typeArguments } from './types';

/** What Delta Lake can do to the type of a column that has rows. `__tests__/delta` checks it on real tables. */

/** `field` is one that the new type lacks. */
type Impossible = { impossible: string; field?: string };

/** `widens` has the paths of what needs `delta.enableTypeWidening`. */
export type TypeChange = { clauses: string[]; widens: string[][] } | Impossible;

interface Part {
  name: string;
  type: string;
}

type Step = { clause: string; widens?: string[] } | Impossible;

const sameName = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();
const kindOf = (type: string): string => /^\w*/.exec(type)?.[0] ?? '';
const isLimited = (type: string): boolean => ['char', 'varchar'].includes(kindOf(type));
const numbersOf = (type: string): number[] => (type.match(/\d+/g) ?? []).map(Number);
const pathOf = (path: string[]): string => path.map(identifier).join('.');

/** A server writes the names of fields without backticks, and may add what a spec cannot say about them. */
function spelled(type: string): string {
  const bare = type
    .replace(/`[^`]*`| (?:NOT NULL|COLLATE \w+|COMMENT '(?:[^'\\]|\\.)*')/gi, (text) => (text[0] === '`' ? text : ''))
    .replace(/`[^`]*`|(?<=[<,])\s*([^<>,:`]+?)\s*(?=:)/g, (text, name?: string) => (name ? identifier(name) : text));
  const result = canonicalType(bare);
  return 'type' in result ? result.type : type;
}

const PART_NAMES: Record<string, string[] | undefined> = { array: ['element'], map: ['key', 'value'] };

/** The types inside a type, under the names that ALTER TABLE has for them. */
function partsOf(type: string): Part[] {
  const names = PART_NAMES[kindOf(type)] ?? [];
  return structFields(type) ?? names.map((name, index) => ({ name, type: typeArguments(type)[index] ?? '' }));
}

const leavesOf = (type: string): string[] =>
  partsOf(type).length > 0 ? partsOf(type).flatMap((part) => leavesOf(part.type)) : [type];

const WIDER: Record<string, string[] | undefined> = {
  tinyint: ['smallint', 'int', 'bigint', 'double'],
  smallint: ['int', 'bigint', 'double'],
  int: ['bigint', 'double'],
  float: ['double'],
  date: ['timestamp_ntz'],
};

/** Delta stores the three smaller integers alike, so each needs the digits of an `int`. */
const AS_DECIMAL: Record<string, number[] | undefined> = { tinyint: [10], smallint: [10], int: [10], bigint: [20] };

function isWider(from: string, to: string): boolean {
  if (kindOf(to) !== 'decimal') return WIDER[from]?.includes(to) ?? false;
  const [precision = Infinity, scale = 0] = kindOf(from) === 'decimal' ? numbersOf(from) : (AS_DECIMAL[from] ?? []);
  const [newPrecision = 0, newScale = 0] = numbersOf(to);
  return newScale >= scale && newPrecision - newScale >= precision - scale;
}

function isLonger(from: string, to: string): boolean {
  const [[length = 0], [newLength = 0]] = [numbersOf(from), numbersOf(to)];
  return isLimited(from) && (to === 'string' || (kindOf(to) === 'varchar' && newLength >= length));
}

function scalarSteps(path: string[], from: string, to: string): Step[] {
  const clause = `ALTER COLUMN ${pathOf(path)} TYPE ${to}`;
  const refusal = (why: string): Step[] => [
    { impossible: path.length > 1 ? `${path.join('.')} is ${from}, and ${why}` : why },
  ];
  if (isWider(from, to)) return [{ clause, widens: path }];
  if (!isLonger(from, to)) return refusal(`Delta does not turn ${from} into ${to}`);
  // Delta refuses a longer varchar there. It accepts string, but goes on checking the old length.
  if (path.length > 1) return refusal('Delta keeps a length inside a struct, array or map');
  return [{ clause }];
}

/** Puts the fields in their places from the first on, so that those already placed need no clause on a second run. */
function placingSteps(path: string[], from: Part[], to: Part[]): Step[] {
  let waiting = from.map(({ name }) => name);
  return to.flatMap(({ name, type }, index) => {
    const at = waiting.findIndex((other) => sameName(other, name));
    waiting = waiting.filter((other) => !sameName(other, name));
    const previous = to[index - 1];
    const place = previous ? `AFTER ${identifier(previous.name)}` : 'FIRST';
    if (at < 0) return [{ clause: `ADD COLUMN ${pathOf([...path, name])} ${type} ${place}` }];
    return at > 0 ? [{ clause: `ALTER COLUMN ${pathOf([...path, name])} ${place}` }] : [];
  });
}

/**
 * Delta remembers the lengths of nested text by position, and does not follow a change. A `varchar` that shifts leaves its
 * limit to another field. Beside a `char`, a new field cannot be read, and a moved one breaks every read.
 */
function lengthInTheWay(from: Part[], to: Part[]): Part | undefined {
  const firstChange = to.findIndex(({ name }, index) => !sameName(name, from[index]?.name ?? ''));
  if (firstChange < 0) return undefined;
  const holds = (part: Part, kind: string): boolean => leavesOf(part.type).some((leaf) => kindOf(leaf) === kind);
  const shifts = ({ name }: Part): boolean => from.slice(firstChange).some((other) => sameName(other.name, name));
  return [...from, ...to].find((part) => holds(part, 'char') || (holds(part, 'varchar') && shifts(part)));
}

function steps(path: string[], from: string, to: string): Step[] {
  if (from === to || (from === 'string' && isLimited(to))) return [];
  const [old, wanted] = [partsOf(from), partsOf(to)];
  if (old.length === 0 || kindOf(from) !== kindOf(to)) return scalarSteps(path, from, to);
  const inner = old.flatMap(({ name, type }) => {
    const kept = wanted.find((part) => sameName(part.name, name));
    if (kept) return steps([...path, name], type, kept.type);
    const impossible = `the field ${[...path, name].join('.')} would be removed, and its values with it`;
    return [{ impossible, field: pathOf([...path, name]) }];
  });
  const text = lengthInTheWay(old, wanted);
  if (text) {
    const why = `Delta would lose track of the length in ${[...path, text.name].join('.')}`;
    return [...inner, { impossible: `the fields of ${path.join('.')} cannot be added or moved like this, as ${why}` }];
  }
  return [...inner, ...placingSteps(path, old, wanted)];
}

/**
 * How a column's type gets from `from` to `to` without losing a value. A run may stop after any of the ALTER TABLE
 * clauses, and the type that it leaves gives the rest.
 *
 * A server may report `varchar(n)` as `string`, so `string` passes for any `char` or `varchar`. With `lengthKnown`, as
 * when the server sent `type_json`, it does so only inside a struct, array or map, where Delta may forget a length.
 */
export function typeChange(column: string, from: string, to: string, lengthKnown = false): TypeChange {
  const [old, wanted] = [spelled(from), spelled(to)];
  const isExact = lengthKnown && old === 'string' && isLimited(wanted);
  const all = (isExact ? scalarSteps : steps)([column], old, wanted);
  const possible = all.filter((step) => 'clause' in step);
  return (
    all.find((step) => 'impossible' in step) ?? {
      clauses: possible.map(({ clause }) => clause),
      widens: possible.flatMap(({ widens }) => (widens ? [widens] : [])),
    }
  );
}

/**
 * Whether Delta harms a column of this type when it renames or moves it, or sets its comment or NOT NULL. It then goes
 * back to the type that the column was made with. Later fields are gone, and under column mapping every value reads as NULL.
 */
export function isFragile(type: string): boolean {
  const inside = spelled(type).replace(/^(array<)+|>+$/g, '');
  return ['struct', 'map'].includes(kindOf(inside)) && leavesOf(spelled(type)).some(isLimited);
}

/** Delta keeps no statistics of these. */
export function canCluster(type: string): boolean {
  return !['array', 'map', 'struct', 'boolean', 'binary', 'variant'].includes(kindOf(type));
}

const FEATURES: Record<string, string | undefined> = { timestamp_ntz: 'timestampNtz', variant: 'variantType' };

/** The properties that a table needs before it can take a column of this type. A new table gets them by itself. */
export function featuresFor(type: string): Record<string, string> {
  const features = leavesOf(spelled(type)).flatMap((leaf) => FEATURES[leaf] ?? []);
  return Object.fromEntries(features.map((feature) => [`delta.feature.${feature}`, 'supported']));
}

/** Takes only the lengths from `declared`, since Delta leaves it as it was when a field changes. */
function withLengths(type: string, declared: string): string {
  if (type === 'string') return isLimited(declared) ? declared : type;
  const inner = partsOf(type).map(({ name, type: part }) => {
    const same = partsOf(declared).find((other) => sameName(other.name, name));
    return (kindOf(type) === 'struct' ? `${identifier(name)}:` : '') + withLengths(part, same?.type ?? '');
  });
  return inner.length > 0 ? `${kindOf(type)}<${inner.join(',')}>` : type;
}

function metadataOf({ type_json }: { type_json?: string }): Record<string, string | undefined> {
  return (JSON.parse(type_json || '{}') as { metadata?: Record<string, string> }).metadata ?? {};
}

/** How Delta fills a column by itself, if it does. */
export function generationOf(column: { type_json?: string }): { isIdentity: boolean; generatedAs?: string } {
  const metadata = metadataOf(column);
  return { isIdentity: 'delta.identity.start' in metadata, generatedAs: metadata['delta.generationExpression'] };
}

/** The type as it really is: a server may report `varchar(n)` as `string`, and keep the length in `type_json`. */
export function realType(column: { type_text: string; type_json?: string }): string {
  const declared = metadataOf(column).__CHAR_VARCHAR_TYPE_STRING;
  return spelled(declared ? withLengths(spelled(column.type_text), spelled(declared)) : column.type_text);
}
