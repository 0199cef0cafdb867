import { createHash } from 'node:crypto';
import { getPath, listOf, objectsOf } from '../../model/common/json';
import { unique } from '../../model/common/text';
import { COUNTED, type Field, type Value } from './fields';
import { clamp, numberOf } from './numbers';
import { PERIODS, shifted, startOf } from './time';

/** Made-up values. Each follows from its field and its place, so an edit to one widget changes no other. */

type Range = [least: number, most: number];

const RANGES_BY_NAME: [RegExp, Range][] = [
  [/\b(lat|latitude)$/, [36, 58]],
  [/\b(lon|lng|longitude)$/, [-8, 26]],
  [/\b(pct|percent|percentage)\b|%/, [5, 95]],
  [/\b(rate|ratio|share)$/, [0.05, 0.95]],
  [/^hour( of day)?$/, [0, 23]],
  [/^month( of year)?$/, [1, 12]],
];

/** From 0 up to 1. */
function chance(...key: Value[]): number {
  return createHash('sha256').update(JSON.stringify(key)).digest().readUInt32BE() / 2 ** 32;
}

export function times<T>(length: number, make: (index: number) => T): T[] {
  return Array.from({ length }, (_, index) => make(index));
}

function limitsOf({ type, words, isTotal, format }: Field): { decimals: number; most: number } {
  const [, precision, scale] = /^decimal\((\d+),(\d+)\)/.exec(type) ?? [];
  const isWhole = type === '' ? COUNTED.test(words) && !format.isPercent : type.endsWith('int');
  const decimals = isWhole ? 0 : Math.min(Number(scale ?? 4), format.isPercent ? 4 : 2);
  const most = precision ? 10 ** (Number(precision) - Number(scale)) - 10 ** -decimals : Infinity;
  return { decimals, most: isTotal ? Infinity : type === 'tinyint' ? 127 : most };
}

function rangeOf(field: Field, parts: number): Range {
  const size = (field.isTotal ? 20_000 / parts : 60) * (1 + 4 * chance(field.seed));
  const top = Math.min(size * 1.6, limitsOf(field).most);
  const [least, most] = field.format.isPercent
    ? [0.05, 0.95]
    : (RANGES_BY_NAME.find(([pattern]) => pattern.test(field.words) || pattern.test(field.title))?.[1] ?? [
        top / 4,
        top,
      ]);
  const [from, to] = ['min', 'max'].map((end) => numberOf(getPath(field.channel, `scale.domain.${end}`)));
  if (to !== undefined) return [from ?? Math.min(to / 4, to * 2), to];
  return from !== undefined && from > least ? [from, from + most - least] : [least, most];
}

export interface Place {
  /** Tells it from the field's other values. */
  key: Value[];
  /** How many values a total is split into. */
  parts?: number;
  /** From 0 to 1: where in its range it tends to lie. */
  level?: number;
  /** How many values are stacked on one another, which must fit the axis together. */
  stacked?: number;
}

export function amount(field: Field, { key, parts = 1, level, stacked = 1 }: Place): number {
  const [least, most] = rangeOf(field, parts);
  const luck = chance(field.seed, ...key);
  const share = level === undefined ? luck : 0.8 * level + 0.2 * luck;
  const isCapped = getPath(field.channel, 'scale.domain.max') !== undefined;
  const { decimals, most: limit } = limitsOf(field);
  return Number((Math.min(limit, least + (most - least) * share) / (isCapped ? stacked : 1)).toFixed(decimals));
}

/** A gentle rise with a wave in it, for `level`. */
export function trend(field: Field, series: number, progress: number): number {
  const [base, phase] = [chance(field.seed, series, 'base'), chance(field.seed, series, 'phase')];
  return clamp(0.1 + 0.5 * base + 0.3 * progress + 0.1 * Math.sin(7 * (progress + phase)), 0, 1);
}

/** The values that the document itself names, in its colours or its order. */
function namedValues({ channel }: Field): string[] {
  const named = [
    ...listOf(getPath(channel, 'scale.sort.orderedValues')),
    ...objectsOf(getPath(channel, 'scale.mappings')).map(({ value }) => value),
  ];
  return unique(named.flatMap((value) => (typeof value === 'object' || value === undefined ? [] : String(value))));
}

function label({ column }: Field, index: number): string {
  return `${column.replaceAll('_', ' ').replace(/ name$/i, '')} ${String.fromCharCode(65 + (index % 26))}`;
}

/** Periods up to now. They are spread out where that is needed to reach back to `since`. */
export function timeline(field: Field, now: number, most = Infinity, since = now): number[] {
  const period = field.period ?? (/\bmonth$/.test(field.words) ? PERIODS.MONTH : PERIODS.DAY);
  const length = Math.min(most, period.points);
  const stride = Math.max(1, Math.ceil((now - since) / period.span / Math.max(1, length - 3)));
  return times(length, (index) => shifted(startOf(now, period), period, (index + 1 - length) * stride));
}

/** Distinct values in their natural order: about `wanted` of them. */
export function members(field: Field, now: number, wanted: number): Value[] {
  const named = namedValues(field).slice(0, 8);
  if (named.length > 1) return named;
  const { kind, binWidth, words } = field;
  if (kind === 'time') return timeline(field, now, wanted);
  if (kind === 'boolean') return ['false', 'true'];
  if (kind === 'text') return times(wanted, (index) => named[index] ?? label(field, index));
  if (binWidth) return times(wanted, (index) => Number((index * binWidth).toPrecision(12)));
  const first = /\byear$/.test(words) ? new Date(now).getUTCFullYear() - wanted + 1 : 1;
  return times(wanted, (index) => first + index);
}

/** One value of a row of a table, or of a counter. */
export function cell(field: Field, now: number, row: number, parts = 1): Value {
  const { kind, words, seed, type, period, isTotal } = field;
  if (kind === 'text') return label(field, row);
  if (kind === 'boolean') return String(chance(seed, row) < 0.6);
  if (kind === 'time') {
    const start = shifted(startOf(now, period ?? PERIODS.DAY), period ?? PERIODS.DAY, -row);
    return period || !type.startsWith('timestamp') ? start : start + Math.floor(chance(seed, row) * 43_200) * 1000;
  }
  if (!isTotal && /\byear$/.test(words)) return new Date(now).getUTCFullYear() - row;
  return !isTotal && /\bid$/.test(words) ? 101 + row : amount(field, { key: [row], parts });
}
