import { isDate } from '../../compiler';
import { familyOf } from '../../formats/sql/types';
import { lookup } from '../../model/common/text';

/**
 * A value means something only beside its SQL type. Dates, timestamps and day intervals are milliseconds, and year
 * intervals months. A struct is its fields in order, and a map its pairs. Binary is hex, a variant JSON, and a shape WKT.
 * `bigint` is only for whole numbers that `number` would round.
 */
export type Value = null | boolean | number | bigint | string | Value[];
export type Row = Value[];

export const SECOND = 1000;
export const DAY = 86_400_000;

/** In milliseconds, or for the first two in months. */
export const UNITS: Readonly<Record<string, number>> = {
  year: 12,
  month: 1,
  day: DAY,
  hour: 3_600_000,
  minute: 60_000,
  second: SECOND,
};

const INTEGER_BITS: Record<string, number> = { tinyint: 8, smallint: 16, int: 32, bigint: 64 };
const [FIRST_DAY, LAST_DAY] = [Date.UTC(1600, 0, 1), Date.UTC(9999, 11, 31, 23, 59, 59)];

/** `decimal` of `decimal(9,2)`. */
export function baseOf(type: string): string {
  return /^\w*/.exec(type)?.[0] ?? '';
}

export function isInteger(type: string): boolean {
  return lookup(INTEGER_BITS, type) !== undefined;
}

export function isFloating(type: string): boolean {
  return type === 'float' || type === 'double';
}

export function countsMonths(type: string): boolean {
  return /^interval (year|month)/.test(type);
}

/** The most characters that it holds. */
export function lengthOf(type: string): number {
  return Number(/^(?:var)?char\((\d+)/.exec(type)?.[1] ?? Infinity);
}

export function scaleOf(type: string): number {
  return Number(/^decimal\(\d+,(\d+)/.exec(type)?.[1] ?? 0);
}

/** What every value of a number type stays under. */
export function limitOf(type: string): number {
  const bits = lookup(INTEGER_BITS, type);
  const precision = /^decimal\((\d+)/.exec(type)?.[1];
  if (bits) return Number(1n << BigInt(bits - 1));
  return precision ? Number(`1e${Number(precision) - scaleOf(type)}`) : 3e38;
}

/** The distance between two neighbouring values of a time or an interval. */
export function stepOf(type: string): number {
  return type === 'date' ? DAY : (lookup(UNITS, type.split(' ').at(-1) ?? '') ?? SECOND);
}

/** Rounds as a decimal does, with halves away from zero, to no more digits than `number` keeps beside `largest`. */
export function rounded(value: number, scale: number, largest = value): number {
  const digits = Math.max(0, Math.min(scale, 15 - Math.abs(largest).toFixed(0).length));
  if (Number.isInteger(value)) return value || 0;
  const shifted = Math.round(Number((Math.abs(value) * Number(`1e${digits}`)).toPrecision(15)));
  return Math.sign(value) * Number(`${shifted}e-${digits}`) || 0;
}

function fitNumber(value: number | bigint, type: string): Value | undefined {
  const limit = limitOf(type);
  if (isFloating(type)) {
    if (!(Math.abs(Number(value)) < limit)) return undefined;
    return type === 'float' ? Math.fround(Number(value)) : Number(value);
  }
  if (typeof value === 'number' && !(Math.abs(value) <= Number.MAX_SAFE_INTEGER)) return undefined;
  const near = typeof value === 'bigint' ? value : rounded(value, scaleOf(type));
  return near < limit && (isInteger(type) ? near >= -limit : near > -limit) ? near : undefined;
}

/** The nearest value that a column of this type holds, or undefined when it is out of range or too long. */
export function fit(value: Value, type: string): Value | undefined {
  if (typeof value === 'string') {
    const text = baseOf(type) === 'char' ? value.replace(/ +$/, '') : value;
    return text.length <= lengthOf(type) || [...text].length <= lengthOf(type) ? text : undefined;
  }
  if (typeof value !== 'number' && typeof value !== 'bigint') return value;
  if (familyOf(type) === 'number') return fitNumber(value, type);
  const near = Math.floor(Number(value) / stepOf(type)) * stepOf(type);
  return familyOf(type) !== 'time' || (near >= FIRST_DAY && near <= LAST_DAY) ? near : undefined;
}

const TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[-+]\d\d:\d\d)?)?$/;

/** Text as a value of the type, or undefined when it is none. A time with no zone is in UTC. */
export function parseValue(text: string, type: string): Value | undefined {
  const family = familyOf(type);
  if (family === 'text') return text;
  if (family === 'boolean') return /^(true|false)$/i.test(text) ? /^t/i.test(text) : undefined;
  if (family === 'number') {
    if (/^[-+]?\d+$/.test(text)) return Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text);
    return !isInteger(type) && /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text) ? Number(text) : undefined;
  }
  const [, day = '', time = '00:00', zone = 'Z'] = TIME.exec(text) ?? [];
  if (family !== 'time' || !isDate(day)) return undefined;
  const moment = Date.parse(type === 'date' ? `${day}T00:00Z` : `${day}T${time}${zone}`);
  return Number.isNaN(moment) ? undefined : moment;
}

/** A value that is no array, map, struct or interval, as a cast to string spells it. */
export function textOf(value: Value, type: string): string {
  if (familyOf(type) === 'time') {
    return new Date(Number(value))
      .toISOString()
      .slice(0, type === 'date' ? 10 : 19)
      .replace('T', ' ');
  }
  if (type === 'float') {
    const spellings = [6, 7, 8, 9].map((digits) => Number(Number(value).toPrecision(digits)));
    return String(spellings.find((short) => Math.fround(short) === value) ?? value);
  }
  if (baseOf(type) !== 'decimal') return String(value);
  const plain = String(value).includes('e') ? Number(value).toFixed(15) : String(value);
  const [whole = '', part = ''] = plain.split('.');
  const scale = scaleOf(type);
  return scale === 0 ? whole : `${whole}.${part.padEnd(scale, '0').slice(0, scale)}`;
}

/** Equal for equal values. */
export function keyOf(values: readonly Value[]): string {
  return JSON.stringify(values.map((value) => (typeof value === 'bigint' ? String(value) : value)));
}

export function cells(row: Row, columns: readonly number[]): Value[] {
  return columns.map((column) => row[column] ?? null);
}
