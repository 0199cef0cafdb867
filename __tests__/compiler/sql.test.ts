import * as fs from 'node:fs';
import { basename } from 'node:path';
import { samples, withSamples } from '../support/needs';
import { estateOf, problemsOf, validate } from '../support/project';
import { TABLES_YAML, VALID, WRONG } from '../support/queries';

const tables = { 'tables.yaml': TABLES_YAML };
const view = (sql: string) => `views:\n  v:\n    sql: |\n      ${sql.replaceAll('\n', '\n      ')}`;
const dataset = (sql: string) =>
  `dashboards:\n  d:\n    pages: [{}]\n    datasets:\n      q:\n        sql: |\n          ${sql}`;
const places = (spec: string, more = {}) =>
  problemsOf(spec, { ...tables, ...more }).map(({ file, line, column, code }) => `${file}:${line}:${column} ${code}`);

test.each(VALID)('no alarm: %s', (sql) => {
  expect(validate(dataset(sql), tables)).toEqual([]);
});

test.each(WRONG)('$code: $sql', ({ code, sql, offset }) => {
  expect(places(dataset(sql))).toEqual([`a.yaml:7:${11 + offset} ${code}`]);
});

test.each([
  'SELECT doc:a.b::int, doc:c[0] FROM c.s.people QUALIFY row_number() OVER (ORDER BY id) = 1',
  'SELECT id FROM c.s.orders VERSION AS OF 3',
  "SELECT * FROM ai_forecast(TABLE(SELECT at, amount FROM c.s.orders), horizon => '2030-01-01', time_col => 'at')",
  "SELECT anything FROM read_files('/Volumes/c/s/v', format => 'csv')",
  'SELECT whatever, t.x FROM elsewhere.s.t t JOIN c.s.orders ON key = buyer',
  'SELECT table_name FROM c.information_schema.tables',
  'SET use_cached_result = false; SELECT id FROM c.s.orders;',
])("no alarm on Databricks' own SQL: %s", (sql) => {
  expect(validate(dataset(sql), tables)).toEqual([]);
});

test.each([
  ['DROP TABLE c.s.orders', 7],
  ['SELECT 1; DELETE FROM c.s.orders', 17],
  ['WITH x AS (SELECT 1) INSERT INTO c.s.orders SELECT * FROM x', 28],
  ['WITH x AS (SELECT 1) DELETE FROM c.s.orders', 28],
  ['SET a = 1; SELECT 1', 18],
  ['GRANT SELECT ON c.s.orders TO x -- lakeform: unchecked', 7],
])('%s is not one read-only query', (sql, column) => {
  expect(places(view(sql))).toEqual([`a.yaml:4:${column} sql-statement`]);
});

test.each([
  ['n) OR (true', 'sql-syntax'],
  ['n; DROP TABLE c.s.orders', 'sql-statement'],
  ['n, n', 'sql-statement'],
  ['n AS m', 'sql-statement'],
  ['m + 1', 'unknown-column'],
  ['SELECT id, buyer FROM c.s.orders', 'sql-mismatch'],
  ["if(is_account_group_member('analyst'), n, 0)", 'unknown-principal'],
  ["if(is_account_group_member('etl'), n, 0)", 'unknown-principal'],
  ["if(is_account_group_member('admins'), n, 0)", 'workspace-local-group'],
  ['coalese(n, 0)', 'suspect-name'],
  [' ', 'sql-syntax'],
])('the function body %j is reported', (sql, code) => {
  const spec = `functions: {f: {parameters: [{name: n, type: int}], returns: int, sql: ${JSON.stringify(sql)}}}`;
  expect(problemsOf(spec, tables).map((problem) => problem.code)).toEqual([code]);
});

describe('a position is that of the file, after variables are filled in', () => {
  const project = { 'lakeform.yaml': 'version: 1\nname: t\nvars: {t: c.s.orders, bad: "id, nope"}' };
  test.each([
    ['a block', 'sql: |\n      SELECT id\n\n      FROM ${t} WHERE nope', '6:23'],
    ['a folded block', 'sql: >-\n      SELECT id\n      FROM ${t} WHERE nope', '5:23'],
    ['plain lines', 'sql: SELECT id FROM ${t}\n      WHERE nope', '4:13'],
    ['double quotes', 'sql: "SELECT \\"\\u00e9\\" AS a\\nFROM ${t} WHERE nope"', '3:51'],
    ['single quotes', "sql: 'SELECT ''a'' AS a FROM ${t} WHERE nope'", '3:45'],
    ['a variable', 'sql: SELECT ${bad} FROM ${t}', '3:17'],
  ])('in %s', (_name, key, where) => {
    expect(places(`views:\n  v:\n    ${key}`, project)).toEqual([`a.yaml:${where} unknown-column`]);
  });

  test('in a .sql file', () => {
    expect(
      places('views: {v: {sql_file: sql/v.sql}}', {
        ...project,
        'sql/v.sql': '-- é\r\nSELECT id\r\nFROM ${t}\tWHERE nope',
      }),
    ).toEqual(['sql/v.sql:3:17 unknown-column']);
  });

  test('in an exported dashboard', () => {
    const exported = JSON.stringify(
      { datasets: [{ name: 'q', queryLines: ['SELECT id\n', 'FROM ${t} WHERE nope'] }], pages: [] },
      undefined,
      1,
    );
    expect(places('dashboards: {d: {file: d.json}}', { ...project, 'd.json': exported })).toEqual([
      'd.json:7:22 unknown-column',
    ]);
  });
});

test('valid SQL that the parser cannot read is a warning that a comment silences, and its lineage is unknown', () => {
  const sql = 'FROM c.s.people |> WHERE id > 1 |> SELECT id';
  expect(problemsOf(view(sql), tables).filter(({ code }) => code.startsWith('sql'))).toMatchObject([
    { code: 'sql-not-checked', severity: 'warning' },
  ]);
  const silenced = `${view(`${sql} -- lakeform: unchecked`)}\n  w: {sql: SELECT anything FROM c.s.v}`;
  expect(validate(silenced, tables)).toEqual([]);
  expect(estateOf(silenced, tables).views.get('c.s.v').sql.info).toMatchObject({
    checked: false,
    tables: ['c.s.people'],
    rest: { opaque: true, sources: expect.arrayContaining(['c.s.people.email']) },
  });
});

test('a near miss outside the managed catalogs is a warning', () => {
  expect(problemsOf(view('SELECT a FROM cc.s.orders'), tables)).toMatchObject([
    { code: 'suspect-name', hint: 'did you mean "c.s.orders"?' },
  ]);
});

test('views are checked in the order of what they read, and a cycle is shown whole', () => {
  expect(places('views:\n  a: {sql: SELECT two FROM c.s.z}\n  z: {sql: SELECT 1 AS one}')).toEqual([
    'a.yaml:2:19 unknown-column',
  ]);
  const cycle =
    'views:\n  a: {sql: SELECT c.s.f() AS x}\n  b: {sql: SELECT x FROM c.s.a}\nfunctions: {f: {returns: int, sql: SELECT max(x) FROM c.s.b}}';
  expect(validate(cycle)).toEqual(['a.yaml:4:55 cycle: these read each other: c.s.f -> c.s.b -> c.s.a -> c.s.f']);
});

test('a filter cannot read a table that has one', () => {
  const spec = `row_filters: {f: {parameters: [{name: r, type: int}], sql: r IN (SELECT id FROM c.s.t)}}
tables: {t: {columns: [{name: id, type: int}], row_filter: {use: f, columns: id}}}`;
  expect(problemsOf(spec).map(({ code }) => code)).toEqual(['nested-policy']);
});

test.each([
  ['SELECT upper(email) AS x FROM c.s.people WHERE id > 1', ['people.email']],
  ['SELECT to_json(struct(*)) AS x FROM (SELECT id, email FROM c.s.people)', ['people.email', 'people.id']],
  ['SELECT b AS x FROM (SELECT id, email FROM c.s.people) t(a, b)', ['people.email']],
  [
    'WITH a AS (SELECT address.city AS y FROM c.s.people) SELECT y AS x FROM a UNION SELECT region FROM c.s.orders',
    ['orders.region', 'people.address'],
  ],
  [
    'SELECT region AS x FROM c.s.orders WHERE id < (SELECT 1) UNION ALL SELECT email FROM c.s.people',
    ['orders.region', 'people.email'],
  ],
  ['SELECT (SELECT max(email) FROM c.s.people) AS x', ['people.email']],
  ['SELECT x FROM c.s.orders LATERAL VIEW explode(items) e AS x', ['orders.items']],
  ['SELECT transform(items, i -> i.sku) AS x FROM c.s.orders', ['orders.items']],
  ['SELECT address AS x FROM c.s.emails()', ['people.email']],
  ['SELECT c.s.twice(id) AS x FROM c.s.people', ['people.id']],
  ['SELECT email AS y, y AS x FROM c.s.people', ['people.email']],
  ['SELECT count(*) AS x FROM c.s.people', []],
  [
    "SELECT x FROM (SELECT region, email FROM c.s.people) PIVOT (max(email) FOR region IN ('a' AS x))",
    ['people.email', 'people.region', 'unknown'],
  ],
  ['SELECT x FROM far.s.t', ['far.s.t.x', 'unknown']],
  ["SELECT email AS x FROM table_changes('c.s.people', 0)", ['people.email']],
  ["SELECT email AS x FROM IDENTIFIER('c.`s`.people')", ['people.email']],
])('the lineage of x in %s', (sql, expected) => {
  const column = estateOf(view(sql), tables)
    .views.get('c.s.v')
    .sql.info.columns.find(({ name }) => name === 'x');
  expect([
    ...column.sources.map((source) => source.replace('c.s.', '')).sort(),
    ...(column.opaque ? ['unknown'] : []),
  ]).toEqual(expected);
});

test.each([
  ["SELECT is_member('admins') AS x", { groups: ['admins'], testsAnyGroup: false }],
  ['SELECT is_account_group_member(email) AS x FROM c.s.people', { groups: [], testsAnyGroup: true }],
  ["SELECT * FROM read_files(path => '/Volumes/c/s/v')", { paths: ['/Volumes/c/s/v'], readsUnknown: false }],
  ["SELECT * FROM IDENTIFIER('csv.`/Volumes/c/s/v/A.csv`')", { paths: ['/Volumes/c/s/v/A.csv'], tables: [] }],
  ["SELECT * FROM read_files('/Volumes/c/' || 's/v')", { paths: [], readsUnknown: true }],
  ["SELECT * FROM vector_search(index => 'c.s.i', query => 'a')", { indexes: ['c.s.i'] }],
  ["SELECT * FROM ai_forecast(TABLE(c.s.orders), horizon => '2030')", { tables: ['c.s.orders'] }],
])('the groups that %s tests, and what it reads', (sql, expected) => {
  expect(estateOf(view(sql), tables).views.get('c.s.v').sql.info).toMatchObject(expected);
});

withSamples('real exports', () => {
  const project = {
    'lakeform.yaml':
      'version: 1\nname: t\nvars: {catalog: a, gold_schema: b, project_name: p, space_id: s, warehouse_id: w}',
  };
  test.each([...samples('dashboards'), ...samples('genie')])('%s has no error', (path) => {
    const kind = path.endsWith('.lvdash.json') ? 'dashboards' : 'genie_spaces';
    const problems = problemsOf(`${kind}: {x: {file: ${basename(path)}}}`, {
      ...project,
      [basename(path)]: fs.readFileSync(path),
    });
    expect(problems.filter(({ severity }) => severity === 'error')).toEqual([]);
  });
});
