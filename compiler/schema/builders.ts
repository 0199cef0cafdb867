import { z } from 'zod';
import { isRecord } from '../../model/common/text';
import { markedWord, UNCHECKED, type Unchecked } from '../../model/unchecked';

/** The building blocks of the spec format. Scalars arrive as the text that was typed; these give them their type. */

export const text = z.string();

export const flag = z.preprocess((value: boolean) => {
  const typed: unknown = value;
  return typeof typed === 'string' && /^(true|false)$/i.test(typed) ? typed.toLowerCase() === 'true' : value;
}, z.boolean());

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$/;

export function numeric(schema: z.ZodNumber = z.number()): z.ZodType<number, number> {
  return z.preprocess(
    (value: number) => (NUMBER.test(String(value)) && !Array.isArray(value) ? Number(value) : value),
    schema,
  );
}

export function integer(least: number, most: number): z.ZodType<number, number> {
  return numeric(z.number().int().min(least).max(most));
}

/** Text, a number or a flag, kept as typed. */
export const scalar = z.union([z.string(), z.number(), z.boolean()]).transform((value) => String(value));

/** The `$comment` of an `enum` whose words may be written in any case. */
export const ANY_CASE = 'in any case';

function spelling(words: readonly string[]): (written: unknown) => string | undefined {
  const byLowerCase = new Map(words.map((word) => [word.toLowerCase(), word]));
  return (written) => byLowerCase.get(String(written).toLowerCase());
}

/** One of a few words, in any case. */
export function choice<const T extends readonly [string, ...string[]]>(...words: T): z.ZodType<T[number], T[number]> {
  const known = spelling(words);
  return z.preprocess((value: T[number]) => known(value) ?? value, z.enum(words).meta({ $comment: ANY_CASE }));
}

/** A word that `parse` has warned of, and put in the place of its marked text. */
export class Passed {
  constructor(readonly word: string) {}
}

/** The message by which `parse` tells the issue of an `openChoice`. */
export const OPEN = 'open choice';

const passed = z
  .instanceof(Passed)
  .meta({ type: 'string', pattern: UNCHECKED.source })
  .transform(({ word }) => word);

/** A `choice` among Databricks' own words, which may grow. `unchecked` before another word passes it on. */
export function openChoice<const T extends readonly [string, ...string[]]>(
  ...words: T
): z.ZodType<string, T[number] | Unchecked> {
  const known = spelling(words);
  return z.preprocess(
    (value: T[number] | Unchecked) => known(markedWord(value) ?? value) ?? value,
    z.union([z.enum(words, OPEN).meta({ $comment: ANY_CASE }), passed]),
  );
}

export function keysOf<T extends object>(table: T): [keyof T & string, ...(keyof T & string)[]] {
  return Object.keys(table) as [keyof T & string, ...(keyof T & string)[]];
}

export function isDate(value: string): boolean {
  const time = Date.parse(`${value}T00:00:00Z`);
  return /^\d{4}-\d\d-\d\d$/.test(value) && !Number.isNaN(time) && new Date(time).toISOString().startsWith(value);
}

export const date = text.refine(isDate, 'a date is written year-month-day, such as 2027-03-31');

/** A map with fixed keys. The message of an unknown key lists the known ones, for the suggestion. */
export function struct<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const known = Object.keys(shape).join(' ');
  return z.strictObject(shape, { error: (issue) => (issue.code === 'unrecognized_keys' ? known : undefined) });
}

export function required<T extends z.ZodType>(schema: T, description: string): T {
  return schema.describe(description);
}

export function optional<T extends z.ZodType>(schema: T, description: string): z.ZodOptional<T> {
  return schema.optional().describe(description);
}

export function list<T extends z.ZodType>(item: T): z.ZodArray<T> {
  return z.array(item);
}

/** A list, where a single item may stand alone. */
export function oneOrMore<T extends z.ZodType>(item: T): z.ZodType<z.output<T>[], z.input<T> | z.input<T>[]> {
  return z.union([z.array(item), item]).transform((value) => (Array.isArray(value) ? value : [value]) as z.output<T>[]);
}

/** zod leaves a key named `__proto__` out of a record, so it travels under this name. No spec can hold a NUL. */
const PROTO = '\0__proto__';

export function realKey(key: string): string {
  return key === PROTO ? '__proto__' : key;
}

/** A map whose keys are the user's names. */
export function mapOf<T extends z.ZodType>(item: T): z.ZodType<Map<string, z.output<T>>, Record<string, z.input<T>>> {
  const hideProto = (value: Record<string, z.input<T>>): unknown =>
    isRecord(value) && Object.hasOwn(value, '__proto__')
      ? Object.fromEntries(Object.entries(value).map(([key, entry]) => [key === '__proto__' ? PROTO : key, entry]))
      : value;
  return z
    .preprocess(hideProto, z.record(z.string(), item))
    .transform((record) => new Map(Object.entries(record).map(([key, entry]) => [realKey(key), entry])));
}

/** Part of a Databricks document, passed through. Read it with `Context.json`, which keeps JSON's types. */
export const anyMap = z.record(z.string(), z.unknown());

export const environments = optional(oneOrMore(text), 'The environments that have this. Default: all.');

/** In the spelling that the server gives back: no `/Workspace` in front, no slash at the end. */
export const folderPath = text
  .regex(/^(\/(?!\.\.?(\/|$))[^/\p{Cc}]+)+\/?$/u, 'a folder is an absolute workspace path, such as /Shared/reports')
  .transform((path) => path.replace(/^\/Workspace(?=\/.)/, '').replace(/\/$/, ''));
