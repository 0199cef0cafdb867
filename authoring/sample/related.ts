import { familyOf } from '../../formats/sql/types';
import { lookup } from '../../model/common/text';
import { BIRTH } from './plausible';
import { skew } from './random';
import { DAY, fit, type Row, type Value } from './types';
import type { Subject } from './values';

/** Columns whose names say that they follow from a time in the same row. */

const LATER = /(^|_)(updated|modified|end(ed)?|finished|closed|completed|shipped|delivered|processed|out|to)(_|$)/;
const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');
const MONTHS = 'January February March April May June July August September October November December'.split(' ');

const dayOfYear = (date: Date): number => 1 + Math.floor((Number(date) - Date.UTC(date.getUTCFullYear(), 0)) / DAY);
/** A week belongs to the year of its Thursday. */
const thursday = (date: Date): Date => new Date(Number(date) + (3 - ((date.getUTCDay() + 6) % 7)) * DAY);

/** By a column's name and the family of its type. */
const CALENDAR: Record<string, (date: Date) => Value | undefined> = {
  'year number': (date) => date.getUTCFullYear(),
  'quarter number': (date) => 1 + Math.floor(date.getUTCMonth() / 3),
  'month number': (date) => 1 + date.getUTCMonth(),
  'month_name text': (date) => MONTHS[date.getUTCMonth()],
  'week_of_year number': (date) => Math.ceil(dayOfYear(thursday(date)) / 7),
  'day_of_year number': dayOfYear,
  'day_of_month number': (date) => date.getUTCDate(),
  'day_of_week number': (date) => 1 + date.getUTCDay(),
  'day_of_week_name text': (date) => WEEKDAYS[date.getUTCDay()],
  'day_name text': (date) => WEEKDAYS[date.getUTCDay()],
  'is_weekend boolean': (date) => date.getUTCDay() % 6 === 0,
};

/** For each column, what it should hold beside the rest of a row, if that says anything. */
export function relatedValues(columns: readonly Subject[]): ((row: Row) => Value | undefined)[] {
  const starts = columns.flatMap(({ type, words }, index) =>
    familyOf(type) === 'time' && !LATER.test(words) && !BIRTH.test(words) ? [index] : [],
  );
  return columns.map(({ type, words, now }, index) => {
    const part = lookup(CALENDAR, `${words} ${familyOf(type)}`);
    const isLater = familyOf(type) === 'time' && LATER.test(words);
    const start = (isLater ? starts.findLast((other) => other < index) : undefined) ?? starts[0] ?? -1;
    return (row) => {
      const from = row[start];
      if (typeof from !== 'number') return undefined;
      const value = isLater ? from + skew() * (now - from) : part?.(new Date(from));
      return value === undefined ? undefined : fit(value, type);
    };
  });
}
