import type { Value } from '../../model/parts/lineage';
import { body, type Body, type Identifier, string } from './ast';
import { canonicalType, familyOf } from './types';

/** What is known of built-in functions: enough to choose a chart's scale, never enough to refuse a query. */

const RESULTS: Record<string, string> = {
  bigint: 'count countif countdistinct approxcountdistinct approxdistinct',
  int: 'year quarter month day dayofmonth dayofweek dayofyear weekofyear weekday hour minute second datediff timestampdiff length size rownumber rank denserank ntile sign',
  double:
    'avg mean median stddev stddevpop stddevsamp variance percentile percentileapprox approxpercentile div trydivide power pow sqrt exp ln log rand random corr monthsbetween percentrank',
  date: 'currentdate date todate lastday nextday addmonths datesub makedate',
  timestamp:
    'currenttimestamp now timestamp totimestamp datetrunc timestamptrunc fromutctimestamp toutctimestamp timestampadd',
  string:
    'upper lower trim ltrim rtrim substring substr concatws dateformat initcap replace regexpreplace regexpextract splitpart lpad rpad left right sha2 md5 tojson formatnumber string currentuser sessionuser dayname monthname',
  boolean:
    'eq neq lt lte gt gte and or not in like ilike between isnull nullsafeeq boolean isaccountgroupmember ismember arraycontains startswith endswith contains',
};
const RESULT_OF = new Map(
  Object.entries(RESULTS).flatMap(([type, names]) => names.split(' ').map((name) => [name, type] as const)),
);

/** These give the type of their first argument, or near enough for its family to hold. */
const KEEPS_TYPE = new Set(
  'this paren annotated alias neg abs min max first last anyvalue firstvalue lastvalue lag lead coalesce nvl ifnull nullif greatest least windowfunction filter'.split(
    ' ',
  ),
);
const NUMERIC = new Set('sum round floor ceil mul mod'.split(' '));
const LITERALS: Record<string, string> = { string: 'string', number: 'double', date: 'date', timestamp: 'timestamp' };

function castType(to: Body): string | undefined {
  const name = string(to.name ?? to.data_type).replaceAll('_', '');
  const result = canonicalType({ text: 'string', varchar: 'string', char: 'string' }[name] ?? name);
  return 'type' in result ? result.type : undefined;
}

/** @param kind a node's kind, or a function's name */
export function resultType(kind: string, fields: Body, parts: readonly Value[]): string | undefined {
  const name = kind.replaceAll('_', '');
  const [first, second] = parts.map(({ type }) => type);
  if (name === 'literal') return LITERALS[string(fields.literal_type)];
  if (name === 'cast' || name === 'trycast') return castType(body(fields.to));
  if (name === 'add' || name === 'sub') {
    return first && second && familyOf(first) === 'number' && familyOf(second) === 'number' ? 'double' : undefined;
  }
  if (name === 'dateadd') return 'timestamp';
  if (KEEPS_TYPE.has(name)) return first;
  return NUMERIC.has(name) ? 'double' : RESULT_OF.get(name);
}

const WITH_UNIT = /^(date_?(add|diff)|timestamp_?(add|diff)|timediff)$/;
const UNIT = /^(year|quarter|month|week|day|dayofyear|hour|minute|second|millisecond|microsecond)$/i;

/** In `datediff(DAY, a, b)` the unit looks like a column, and is none. */
export function takesUnit(name: string, first: Identifier[] | undefined): boolean {
  return WITH_UNIT.test(name) && first?.length === 1 && UNIT.test(first[0]?.name ?? '');
}
