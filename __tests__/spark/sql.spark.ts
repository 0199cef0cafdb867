import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { functionStatement } from '../../formats/sql/clauses';
import { createFunction } from '../../formats/sql/function';
import { HELD_QUERY, heldValue, holdFunctionIn } from '../../formats/sql/hold';
import { flowStatement } from '../../formats/sql/pipeline';
import { escapeVariables } from '../../model/source/variables';
import { estateOf, ETL } from '../support/project';
import { TABLES, TABLES_YAML, VALID, WRONG } from '../support/queries';
import { spark, withSpark } from '../support/spark';
import { awkwardText } from '../support/text';

/** Written without the product's own quoting. */
const text = (value: string | null) =>
  value === null ? 'CAST(NULL AS string)' : `CAST(x'${Buffer.from(value).toString('hex')}' AS string)`;
const rows = (values: string[]) =>
  `VALUES ${values.map((value, index) => `(${index}, ${value})`).join(', ')} AS t(n, v)`;
const becomes = (name: string, groups: string[]) => [
  `CREATE OR REPLACE FUNCTION default.test_user() RETURNS string RETURN ${text(name)}`,
  `CREATE OR REPLACE FUNCTION default.is_account_group_member(g string) RETURNS boolean RETURN g IN (${['account users', ...groups].map(text).join(', ')})`,
];
const functionsOf = (spec: string) => [...estateOf(spec).functions.values()].map(createFunction);

withSpark('on Spark', () => {
  test('each principal sees the rows and values that the spec gives them', async () => {
    const created = functionsOf(`
groups: {"o'team\\\\": , nulls: }
row_filters:
  by_text: {type: string, unrestricted: [finance, etl], allow: {analysts: [EU, "it's"], "o'team\\\\": ["a\\\\b", "x') OR ('1'='1"], nulls: [null], Ann@Example.com: [US]}}
  by_number: {type: "decimal(4,1)", allow: {account users: [-1.5], analysts: [2]}}
  by_date: {type: date, allow: {analysts: [2024-02-29]}}
  by_sql: {parameters: [{name: v, type: string}], sql: "is_account_group_member('finance') OR by_sql.v = 'EU' -- last"}
column_masks:
${['redact', 'nullify', 'hash', 'last4'].map((method) => `  m_${method}: {type: string, method: ${method}, unmasked: [finance, etl]}`).join('\n')}
functions:
  scaled: {parameters: [{name: a b, type: int}, {name: by, type: int, default: "10", description: "it's"}], returns: int, sql: "\`a b\` * \`by\`"}
  upto: {parameters: [{name: most, type: int}], returns: [{name: n, type: bigint, description: "a\\\\"}], sql: SELECT id FROM range(9) WHERE id < most}`);
    const regions = ['EU', 'US', "it's", 'a\\b', 'eu', '', null];
    const secrets = ['4111222233334444', "o'k", null];
    const queries = [
      `SELECT v FROM ${rows(regions.map(text))} WHERE c.s.by_text(v) ORDER BY n`,
      `SELECT n FROM ${rows(['-1.5', '2.0', 'NULL'])} WHERE c.s.by_number(v) ORDER BY n`,
      `SELECT n FROM ${rows(["DATE '2024-02-29'", "DATE '2024-03-01'"])} WHERE c.s.by_date(v) ORDER BY n`,
      `SELECT count(*) FROM ${rows(regions.map(text))} WHERE c.s.by_sql(v)`,
      `SELECT c.s.m_redact(v), c.s.m_nullify(v), c.s.m_hash(v), c.s.m_last4(v) FROM ${rows(secrets.map(text))} ORDER BY n`,
    ];
    const hash = (value: string) => createHash('sha256').update(value).digest('hex');
    const masked = [
      '***',
      null,
      hash(secrets[0]),
      '***4444',
      '***',
      null,
      hash(secrets[1]),
      '***',
      '***',
      null,
      null,
      null,
    ];
    const bare = secrets.flatMap((value) => [value, value, value, value]);
    const people: [string, string[], unknown[][]][] = [
      ['nobody@example.com', [], [[], [0], [], [1], masked]],
      ['a@example.com', ['analysts'], [['EU', "it's"], [0, 1], [0], [1], masked]],
      ['f@example.com', ['finance'], [regions, [0], [], [7], bare]],
      [ETL, [], [regions, [0], [], [1], bare]],
      ['ANN@example.com', ['nulls'], [['US', null], [0], [], [1], masked]],
      ['o@example.com', ["o'team\\"], [['a\\b'], [0], [], [1], masked]],
    ];
    const setup = [...becomes('', []), ...created];
    const results = await spark([
      ...setup,
      'SELECT c.s.scaled(2), c.s.scaled(2, 3), (SELECT count(*) FROM c.s.upto(3))',
      ...people.flatMap(([name, groups]) => [...becomes(name, groups), ...queries]),
    ]);
    const seen = results.map(({ rows: found, error }) => error ?? found.flat());
    expect(seen).toEqual([
      ...setup.map(() => []),
      [20, 6, 3],
      ...people.flatMap(([, , expected]) => [[], [], ...expected]),
    ]);
  });

  test('any text in a filter matches that text and no other', async () => {
    const texts = [...new Set(fc.sample(awkwardText, { seed: 8, numRuns: 300 }))].filter(
      (value) => value.isWellFormed() && !value.includes('\0') && value === value.normalize(),
    );
    const allowed = texts.filter((_, index) => index % 2 === 0);
    const [created] = functionsOf(
      `row_filters: {f: {type: string, allow: {analysts: ${JSON.stringify(allowed.map(escapeVariables))}}}}`,
    );
    const results = await spark([
      ...becomes('a', ['analysts']),
      created,
      `SELECT v FROM ${rows(texts.map(text))} WHERE c.s.f(v) ORDER BY n`,
    ]);
    expect(results.slice(2)).toEqual([{ rows: [] }, { rows: allowed.map((value) => [value]) }]);
  });

  test('a hold can be put on, and then makes every read fail with its message', async () => {
    const held = (name: string, returns, body: string) => functionStatement({ name, parameters: [], returns, body });
    const hold = holdFunctionIn('c.s');
    const setup = [
      'CREATE TABLE c.s.t (id int) USING parquet',
      'INSERT INTO c.s.t VALUES (1)',
      held(hold, 'boolean', heldValue('boolean')),
      `CREATE VIEW c.s.v AS ${HELD_QUERY}`,
      held('c.s.scalar', 'decimal(4,1)', heldValue('decimal(4,1)')),
      held('c.s.tabular', [{ name: 'n', type: 'array<int>' }], `SELECT ${heldValue('array<int>')}`),
    ];
    const reads = [
      `SELECT * FROM c.s.t WHERE ${hold}()`,
      `SELECT count(*) FROM c.s.t WHERE ${hold}()`,
      'SELECT * FROM c.s.v',
      'SELECT count(*) FROM c.s.v',
      'SELECT c.s.scalar()',
      'SELECT * FROM c.s.tabular()',
    ];
    const error = expect.stringContaining(
      'lakeform_hold: an apply is changing this object. If none is running, apply again.',
    );
    expect(await spark([...setup, ...reads])).toEqual([
      ...setup.map(() => ({ rows: [] })),
      ...reads.map(() => ({ error })),
    ]);
  });

  test('a quarantine gets exactly the rows that are dropped, those with NULLs too', async () => {
    const { tables } = estateOf(`
pipelines: {load: }
tables:
  raw: {columns: [{name: id, type: int}, {name: amount, type: int}, {name: note, type: string}]}
  clean:
    pipeline: load
    sql: WITH named AS (SELECT id, amount, note AS \`the note\` FROM c.s.raw) SELECT * FROM named; -- all of it
    expectations:
      sane: {check: "amount > 0 OR amount = -1 -- a refund", on_violation: drop}
      known: {check: '\`the note\` NOT IN ("it''s", ")")', on_violation: drop}
      only_counted: id > 100
      never_met: {check: id < 100, on_violation: fail}
    quarantine: rejected`);
    const all = [5, -1, 0, null].flatMap((amount) => ['fine', "it's", ')', null].map((note) => ({ amount, note })));
    const isGood = ({ amount, note }: (typeof all)[0]) => (amount === 5 || amount === -1) && note === 'fine';
    const values = all.map(({ amount, note }, id) => `(${id}, ${amount}, ${text(note)})`);
    // Only Databricks has expectations, so their conditions are taken from the statement and run as a filter.
    const [clean, rejected] = ['c.s.clean', 'c.s.rejected'].map((name) => flowStatement(tables.get(name)));
    const queryOf = (statement: string) => /^AS (.*)\n;\n$/ms.exec(statement)[1];
    const drops = clean
      .split('CONSTRAINT')
      .flatMap((part) => /EXPECT (.*) ON VIOLATION DROP ROW/s.exec(part)?.[1] ?? []);
    const results = await spark([
      'CREATE TABLE c.s.raw (id int, amount int, note string) USING parquet',
      `INSERT INTO c.s.raw VALUES ${[...values, ...values].join(', ')}`,
      `SELECT * FROM (${queryOf(clean)}\n) WHERE ${drops.join(' AND ')} ORDER BY id`,
      `SELECT * FROM (${queryOf(rejected)}\n) ORDER BY id`,
    ]);
    const twice = (good: boolean) =>
      all.flatMap((row, id) => (isGood(row) === good ? Array(2).fill([id, row.amount, row.note]) : []));
    expect(results).toEqual([{ rows: [] }, { rows: [] }, { rows: twice(true) }, { rows: twice(false) }]);
  });

  test('the queries that the checker passes are valid, and those that it refuses are not', async () => {
    const tables = Object.entries(TABLES).map(
      ([name, columns]) =>
        `CREATE TABLE c.s.${name} (${Object.entries(columns)
          .map((column) => column.join(' '))
          .join(', ')}) USING parquet`,
    );
    const valid = [...tables, ...functionsOf(TABLES_YAML), ...VALID];
    const results = await spark([...valid, ...WRONG.map(({ sql }) => sql)]);
    expect(valid.flatMap((sql, index) => (results[index].error ? [[sql, results[index].error]] : []))).toEqual([]);
    expect(WRONG.filter((_, index) => !results[valid.length + index].error)).toEqual([]);
  });
});
