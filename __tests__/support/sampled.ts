/** Specs that are hard to sample. Spark holds the rows to them, and the other tests read the same rows. */

export const TYPES = [
  ...['boolean', 'tinyint', 'smallint', 'int', 'bigint', 'float', 'double', 'string', 'binary', 'variant'],
  ...['decimal(1,0)', 'decimal(2,2)', 'decimal(4,1)', 'decimal(38,10)', 'decimal(38,38)', 'varchar(3)', 'char(5)'],
  ...['date', 'timestamp', 'timestamp_ntz', 'array<string>', 'array<array<decimal(3,2)>>', 'map<string,int>'],
  ...[
    'map<boolean,array<date>>',
    'struct<email:varchar(20)>',
    'struct<`a b`:tinyint,at:timestamp,inner:struct<x:binary>>',
  ],
  ...['interval year', 'interval year to month', 'interval day', 'interval day to second', 'interval hour to minute'],
];

const columns = (list: string) =>
  `[${list
    .split(/;\s*/)
    .map((column) => /^(\w+) (.*?)(!?)$/.exec(column.trim())!)
    .map(([, name, type, required]) => `{name: ${name}, type: "${type}"${required && ', nullable: false'}}`)
    .join(', ')}]`;

export const EVERY_TYPE = `
tables:
  every_type:
    columns: ${columns(TYPES.map((type, index) => `c${index} ${type}${index % 2 ? '!' : ''}`).join(';'))}`;

export const KEYS = `
tables:
  tenants: {columns: ${columns('code char(2); name string')}, primary_key: code}
  people:
    columns: ${columns('tenant char(2); id int; boss int; mentor int!; team_id bigint!')}
    primary_key: [tenant, id]
    foreign_keys:
      - {columns: tenant, references: tenants}
      - {columns: [tenant, boss], references: people}
      - {columns: [mentor, tenant], references: people, referenced_columns: [id, tenant]}
      - {columns: team_id, references: teams}
  teams:
    columns: ${columns('team_id bigint; tenant char(2)!; lead int!')}
    primary_key: team_id
    foreign_keys: [{columns: [tenant, lead], references: people}]
  badges:
    columns: ${columns('tenant char(2); id int; email varchar(18)')}
    primary_key: [tenant, id]
    foreign_keys: [{columns: [tenant, id], references: people}]
  flags: {columns: ${columns('flag boolean')}, primary_key: flag}
  tiny: {columns: ${columns('id tinyint')}, primary_key: id}
  pairs:
    columns: ${columns('flag boolean; id tinyint')}
    primary_key: [flag, id]
    foreign_keys: [{columns: flag, references: flags}, {columns: id, references: tiny}]
  hens: {columns: ${columns('id string')}, primary_key: id, foreign_keys: [{columns: id, references: eggs}]}
  eggs: {columns: ${columns('id string')}, primary_key: id, foreign_keys: [{columns: id, references: hens}]}`;

const EVENT = `id bigint; kind string; code varchar(12); email string; phone string; price decimal(8,2); quantity int;
  total decimal(12,2); ratio double; weight float; started_at timestamp; ended_at timestamp; due date; born date;
  ok boolean; tags array<string>; place struct<city:string,floor:int>; note string; grade char(3); raw string; n int;
  small tinyint; a int; b int; ref string; seen timestamp; title string; x double; y double; sum_xy double`;

export const EXPECTATIONS: Record<string, string> = {
  known_kind: "kind IN ('new', 'it\\'s', 'a\\\\b', '${x}')",
  coded: "code RLIKE '^(AB|CD)-\\\\d{3}[x-z]?$'",
  mailed: "email LIKE '%_@_%._%' AND email = lower(email)",
  phoned: "phone IS NULL OR phone RLIKE r'^\\+[1-9]\\d{7,10}$'",
  priced: 'price > 0 AND price <= 9.99',
  counted: 'quantity BETWEEN 1000 AND 1005',
  adds_up: 'total = price * quantity',
  narrow: 'ratio > 0.25 AND ratio < 0.26',
  light: 'abs(weight) < 0.1',
  in_order: 'ended_at >= started_at + INTERVAL 2 HOURS',
  old: "started_at >= '2020-01-01' AND year(started_at) < 2024",
  soon: "datediff(due, DATE '2026-01-15') BETWEEN 1 AND 30 AND dayofweek(due) NOT IN (1, 7)",
  adult: 'born <= current_date() - INTERVAL 18 YEARS',
  by_case: "CASE WHEN kind = 'new' THEN ok ELSE NOT ok END",
  tagged: "size(tags) >= 2 AND array_contains(tags, 'x')",
  placed: "place.floor >= 100 AND place.city <> 'London'",
  noted: 'length(trim(note)) BETWEEN 3 AND 10',
  graded: "grade IN ('A', 'B+')",
  numeric: 'try_cast(raw AS int) IS NOT NULL',
  even: 'coalesce(n, 1) % 2 = 0',
  negative: 'small < -120',
  divided: 'a / b > 2',
  prefixed: "startswith(ref, 'R.') AND substring(ref, 3, 1) = '7'",
  past: "CAST(seen AS date) IS DISTINCT FROM DATE '2026-01-14' AND seen <= current_timestamp()",
  titled: "NOT (title ILIKE '%E%') AND title != ''",
  doubles: 'sum_xy = x + y',
};

export const EVENTS = `
pipelines: {p: {folder: /Platform/p}}
tables:
  events:
    pipeline: p
    sql: SELECT * FROM other.s.events
    columns: ${columns(EVENT)}
    primary_key: id
    expectations: ${JSON.stringify(EXPECTATIONS).replaceAll('${', () => '$${')}`;

/** Each DQX check, with the SQL that is true for a row that fails it. */
export const DQX: [check: string, args: string, fails: string, filter?: string][] = [
  ['is_not_null_and_not_empty', 'column: name, trim_strings: true', "name IS NULL OR trim(name) = ''"],
  ['is_not_null', 'column: made', 'made IS NULL'],
  ['is_null', 'column: unused', 'unused IS NOT NULL'],
  ['is_in_list', `column: status, allowed: ["'on'", "'off'"]`, "status NOT IN ('on', 'off')"],
  ['is_not_in_list', 'column: level, forbidden: [1, 2, 3]', 'level IN (1, 2, 3)'],
  [
    'is_in_range',
    'column: reading, min_limit: -5, max_limit: 0.5',
    "status = 'on' AND (reading < -5 OR reading > 0.5)",
    "status = 'on'",
  ],
  ['is_not_less_than', 'column: high, limit: low * 2', 'high < low * 2'],
  ['is_not_greater_than', 'column: made, limit: 2025-03-01', "made > DATE '2025-03-01'"],
  ['is_older_than_col2_for_n_days', 'column1: made, column2: sold, days: 3', 'made >= date_sub(to_date(sold), 3)'],
  ['is_not_in_future', 'column: sold', 'sold > current_timestamp()'],
  ['regex_match', "column: serial, regex: '^MCH-\\d{3}$'", "NOT serial RLIKE r'^MCH-\\d{3}$'"],
  ['sql_expression', 'expression: low > 50, negate: true', 'low > 50'],
  ['is_valid_email', 'column: contact', "NOT contact RLIKE r'^[\\w.-]+@example\\.(com|org|net)$'"],
  ['is_valid_uuid', 'column: batch', "NOT batch RLIKE r'^\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}$'"],
  ['is_valid_date', 'column: due', 'due IS NOT NULL AND try_to_timestamp(due) IS NULL'],
  ['is_not_null_and_not_empty_array', 'column: parts', 'parts IS NULL OR size(parts) = 0'],
  ['is_unique', 'columns: [serial]', 'serial IS NOT NULL AND count(*) OVER (PARTITION BY serial) > 1'],
  [
    'foreign_key',
    'columns: [site], ref_columns: [code], ref_table: c.s.sites',
    'site IS NOT NULL AND NOT array_contains((SELECT collect_list(code) FROM c.s.sites), site)',
  ],
];

export const MACHINES = `
tables:
  sites: {columns: ${columns('code string')}}
  machines:
    columns: ${columns(`id int; name string; status string; level smallint; reading double; low int; high int; made date;
      sold timestamp; serial string; contact string; batch string; due string; parts array<int>; site string; unused int`)}
    primary_key: id
quality_checks:
  machines:
    checks:
${DQX.map(
  ([name, args, , filter]) =>
    `      - {name: ${name}, ${filter ? `filter: "${filter}", ` : ''}check: {function: ${name}, arguments: {${args}}}}`,
).join('\n')}`;

export const IDENTITIES = `
tables:
  owners:
    columns: [{name: id, type: bigint, identity: always}, {name: name, type: string}]
    primary_key: id
  pets:
    columns: [{name: id, type: bigint, identity: default}, {name: owner_id, type: bigint}]
    foreign_keys: [{columns: owner_id, references: owners}]`;
