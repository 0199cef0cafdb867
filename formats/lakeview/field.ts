import { lookup } from '../../model/common/text';
import { identifier } from '../sql/clauses';

/** The fields of a widget's query, from the way that the dashboard editor names them: `sum(amount)`, `monthly(day)`. */

export interface QueryField {
  name: string;
  expression: string;
  /** The dataset's column. Undefined for `count(*)` and for free SQL. */
  column?: string;
  /** `extreme` is min or max, which keep the column's type. */
  transform: 'none' | 'count' | 'arithmetic' | 'extreme' | 'measure' | 'time' | 'bin' | 'custom';
}

const AGGREGATES: Record<string, QueryField['transform']> = {
  sum: 'arithmetic',
  avg: 'arithmetic',
  median: 'arithmetic',
  stddev: 'arithmetic',
  min: 'extreme',
  max: 'extreme',
  first: 'extreme',
  last: 'extreme',
  count: 'count',
  measure: 'measure',
};
const PERIODS: Record<string, string> = {
  yearly: 'YEAR',
  quarterly: 'QUARTER',
  monthly: 'MONTH',
  weekly: 'WEEK',
  daily: 'DAY',
  hourly: 'HOUR',
  minutely: 'MINUTE',
  secondly: 'SECOND',
};
export const FIELD_FUNCTIONS = [
  ...Object.keys(AGGREGATES),
  'countdistinct',
  'percentile',
  'bin',
  ...Object.keys(PERIODS),
];

function unquoted(name: string): string {
  return /^`([^`]|``)+`$/.test(name) ? name.slice(1, -1).replaceAll('``', '`') : name;
}

export function columnField(column: string): QueryField {
  return { name: column, expression: identifier(column), column, transform: 'none' };
}

/** Undefined when the text is a call of some other function. */
export function parseField(written: string): QueryField | undefined {
  const [, word, argument = ''] = /^(\w+)\((.+)\)$/s.exec(written) ?? [];
  if (word === undefined) return columnField(unquoted(written));
  const distinct = /^count$/i.test(word) ? /^distinct\s+(.+)$/is.exec(argument.trim())?.[1] : undefined;
  const call = distinct ? 'countdistinct' : word.toLowerCase().replace('_', '');
  const column = unquoted(distinct ?? argument.trim());
  const name = `${call}(${column})`;
  const [aggregate, period] = [lookup(AGGREGATES, call), lookup(PERIODS, call)];
  if (name === 'count(*)') return { name, expression: 'COUNT(`*`)', transform: 'count' };
  if (aggregate) {
    return { name, column, expression: `${call.toUpperCase()}(${identifier(column)})`, transform: aggregate };
  }
  if (period) return { name, column, expression: `DATE_TRUNC("${period}", ${identifier(column)})`, transform: 'time' };
  if (call === 'countdistinct') {
    return { name, column, expression: `COUNT(DISTINCT ${identifier(column)})`, transform: 'count' };
  }
  const [, first = '', amount] = /^(.+),\s*(\d+(?:\.\d+)?)$/s.exec(argument.trim()) ?? [];
  const inner = unquoted(first);
  if (amount === undefined || (call !== 'bin' && call !== 'percentile')) return undefined;
  const inName = amount.replace('.', '_');
  return call === 'bin'
    ? {
        name: `bin(${inner}, binWidth=${inName})`,
        column: inner,
        expression: `BIN_FLOOR(${identifier(inner)}, ${amount})`,
        transform: 'bin',
      }
    : {
        name: `percentile(${inner}, ${inName})`,
        column: inner,
        expression: `PERCENTILE(${identifier(inner)}, ${amount})`,
        transform: 'arithmetic',
      };
}

export function isAggregate({ transform }: QueryField): boolean {
  return ['count', 'arithmetic', 'extreme', 'measure'].includes(transform);
}
