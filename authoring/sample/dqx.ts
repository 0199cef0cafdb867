import { FUNCTIONS } from '../../compiler';
import { identifier, literal } from '../../formats/sql/clauses';
import { type Json, type JsonObject, listOf, objectOf, textOf } from '../../model/common/json';
import { lookup } from '../../model/common/text';
import { columnNamed } from '../../model/names';
import type { Scope } from './conditions/read';
import { faker } from './random';

/** DQX checks as SQL. A row fails one when its condition is false; NULL passes. */

export interface DqxCall {
  name: string;
  function: string;
  given: JsonObject;
  /** Only the rows for which these are true are checked. */
  filters: string[];
}

/** One for each check, and for each column of a `for_each_column`. */
export function dqxCalls(checks: readonly Json[]): DqxCall[] {
  return checks.map(objectOf).flatMap((item) => {
    const check = objectOf(item.check);
    const name = textOf(check.function) ?? '';
    const key = FUNCTIONS.get(name)?.has('columns') ? 'columns' : 'column';
    const each = listOf(check.for_each_column).map((columns) => ({ [key]: columns }));
    return (each.length > 0 ? each : [{}]).map((own): DqxCall => {
      const given: JsonObject = { ...objectOf(check.arguments), ...own };
      const about = [given.column ?? given.columns ?? given.column1 ?? given.expression ?? []].flat().map(textOf);
      const title = textOf(item.name) ?? textOf(given.name);
      return {
        name: title !== undefined && each.length === 0 ? title : `${title ?? name}(${about.join(', ')})`,
        function: name,
        given,
        filters: [item.filter, given.row_filter].flatMap((filter) => textOf(filter) ?? []),
      };
    });
  });
}

/** A check's arguments, as SQL. */
interface Arguments {
  column: string;
  /** The column as text, trimmed if the check says so. */
  text: string;
  given: JsonObject;
  sql: (key: string) => string;
  isIn: (key: string) => string;
}

const OCTET = '(25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)';
const HEX = '[0-9a-f]';

function shaped(pattern: string): (given: Arguments) => string {
  return ({ column }) => `${column} RLIKE ${literal(`^${pattern}$`)}`;
}

function parses(type: string, usual: string): (given: Arguments) => string | undefined {
  return ({ column, given }) =>
    (given[`${type}_format`] ?? usual) === usual
      ? `${column} IS NULL OR try_cast(${column} AS ${type}) IS NOT NULL`
      : undefined;
}

const secondsAhead = ({ given }: Arguments): string => `now() + INTERVAL ${Number(given.offset ?? 0)} SECOND`;
const daysBefore = (end: string, { given }: Arguments): string => `date_sub(${end}, ${Number(given.days ?? 0)})`;

const CONDITIONS: Record<string, (given: Arguments) => string | undefined> = {
  is_null: ({ column }) => `${column} IS NULL`,
  is_not_null: ({ column }) => `${column} IS NOT NULL`,
  is_empty: ({ text }) => `${text} = ''`,
  is_null_or_empty: ({ text }) => `${text} = ''`,
  is_not_empty: ({ text }) => `${text} <> ''`,
  is_not_null_and_not_empty: ({ column, text }) => `${column} IS NOT NULL AND ${text} <> ''`,
  is_not_null_and_not_empty_array: ({ column }) => `${column} IS NOT NULL AND size(${column}) > 0`,
  is_in_list: ({ isIn }) => isIn('allowed'),
  is_not_null_and_is_in_list: ({ column, isIn }) => `${column} IS NOT NULL AND ${isIn('allowed')}`,
  is_not_in_list: ({ isIn }) => `NOT (${isIn('forbidden')})`,
  is_equal_to: ({ column, sql }) => `${column} = ${sql('value')}`,
  is_not_equal_to: ({ column, sql }) => `${column} <> ${sql('value')}`,
  is_not_less_than: ({ column, sql }) => `${column} >= ${sql('limit')}`,
  is_not_greater_than: ({ column, sql }) => `${column} <= ${sql('limit')}`,
  is_in_range: ({ column, sql }) => `${column} BETWEEN ${sql('min_limit')} AND ${sql('max_limit')}`,
  is_not_in_range: ({ column, sql }) => `${column} NOT BETWEEN ${sql('min_limit')} AND ${sql('max_limit')}`,
  is_latitude: ({ column }) => `${column} BETWEEN -90 AND 90`,
  is_longitude: ({ column }) => `${column} BETWEEN -180 AND 180`,
  sql_expression: ({ given }) => textOf(given.expression),
  regex_match: ({ column, given }) => `${column} RLIKE ${literal(textOf(given.regex) ?? '')}`,
  has_valid_string_case: ({ column, given: { case: wanted } }) =>
    wanted === 'upper' || wanted === 'lower' ? `${column} = ${wanted}(${column})` : undefined,
  is_not_in_future: (all) => `${all.column} <= ${secondsAhead(all)}`,
  is_not_in_near_future: (all) => `${all.column} <= now() OR ${all.column} >= ${secondsAhead(all)}`,
  is_older_than_n_days: (all) => `to_date(${all.column}) < ${daysBefore('current_date()', all)}`,
  is_older_than_col2_for_n_days: (all) => `to_date(${all.sql('column1')}) < ${daysBefore(all.sql('column2'), all)}`,
  is_data_fresh: ({ column, given, sql }) =>
    `${column} >= CAST(${given.base_timestamp ? sql('base_timestamp') : 'now()'} AS timestamp) - INTERVAL ${Number(given.max_age_minutes)} MINUTE`,
  is_valid_date: parses('date', 'yyyy-MM-dd'),
  is_valid_timestamp: parses('timestamp', 'yyyy-MM-dd HH:mm:ss'),
  // These patterns take less than DQX does, and the values that break them are far from both.
  is_valid_email: shaped('\\w+([.-]\\w+)*@[a-z]+\\.[a-z]{2,3}'),
  is_valid_url: shaped('https://[a-z]+\\.[a-z]{2,3}(/[a-z-]+)?'),
  is_valid_uuid: shaped(`${HEX}{8}-${HEX}{4}-4${HEX}{3}-[89ab]${HEX}{3}-${HEX}{12}`),
  is_valid_ipv4_address: shaped(`(192\\.0\\.2|198\\.51\\.100|203\\.0\\.113)\\.${OCTET}`),
  is_valid_ipv6_address: shaped(`2001:db8::${HEX}{1,4}`),
  is_valid_country_code: ({ column, given }) => {
    const key = lookup({ 'alpha-2': 'alpha2', 'alpha-3': 'alpha3' } as const, textOf(given.code_format) ?? 'alpha-2');
    return (
      key && `${column} IN (${faker.definitions.location.country_code.map((code) => literal(code[key])).join(', ')})`
    );
  },
};

/** Arguments that would change what a condition above means. */
const UNKNOWN_ARGUMENTS = ['abs_tolerance', 'rel_tolerance'];

/** Undefined for a check that has no such condition. */
export function dqxCondition({ function: name, given }: DqxCall, { columns }: Scope): string | undefined {
  const asSql = (value: Json | undefined, isListed = false): string => {
    if (typeof value !== 'string') return JSON.stringify(value ?? null);
    if (columnNamed(columns, value)) return identifier(value);
    if (/^\d{4}-\d\d-\d\d([T ][\d:.+Z-]+)?$/.test(value)) return literal(value);
    // Earlier releases of DQX took the items of a list for text.
    const isBare = isListed && !/['"`(]|^(-?[\d.]+|true|false|null)$/i.test(value);
    return isBare ? literal(value) : `(${value}\n)`;
  };
  const column = asSql(given.column);
  const folded = (sql: string): string => (given.case_sensitive === false ? `lower(${sql})` : sql);
  const type = columnNamed(columns, textOf(given.column) ?? '')?.type;
  // Only text can be empty.
  const asText = type && !/^(string|varchar|char)/.test(type) ? `if(${column} IS NULL, NULL, 'x')` : column;
  const condition = lookup(
    CONDITIONS,
    name,
  )?.({
    column,
    text: given.trim_strings ? `trim(${asText})` : asText,
    given,
    sql: (key) => asSql(given[key]),
    isIn: (key) =>
      `${folded(column)} IN (${listOf(given[key])
        .map((item) => folded(asSql(item, true)))
        .join(', ')})`,
  });
  if (condition === undefined || UNKNOWN_ARGUMENTS.some((key) => given[key])) return undefined;
  if (given.negate) return `NOT (${condition}\n)`;
  return given.allow_nulls === false ? `${column} IS NOT NULL AND (${condition})` : condition;
}
