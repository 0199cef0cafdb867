import { ask } from '../../governance/access/question';
import { compileFolder, type Files, project } from '../support/project';

const COLUMNS = 'columns: [{name: id, type: int}, {name: v, type: string}]';
const ANALYSTS = 'grants: {analysts: read}';
const ESTATE = `
scope: c.s
schemas: {c.pub: {grants: {analysts: [read, READ_VOLUME]}}}
storage_credentials: {cred: {managed: false, grants: {etl: READ_FILES}}}
external_locations: {lake: {url: "abfss://k@a.dfs.core.windows.net", credential: cred}}
volumes: {c.pub.out: {}}
views: {of_mid: {sql: SELECT * FROM c.s.mid}, of_pay: {sql: SELECT * FROM c.s.pay}}
functions: {rows: {returns: [{name: v, type: string}], sql: SELECT v FROM c.s.pay}}
tables:
  pay: {${COLUMNS}, location: "abfss://k@a.dfs.core.windows.net/pay", grants: {etl: read}}
  mid: {${COLUMNS}}
  open: {${COLUMNS}, ${ANALYSTS}}`;
const FILES = 'abfss://k@a.dfs.core.windows.net/pay';

/** What the assertion that analysts do not get at something gives, and whether they read its column `v` in the clear. */
function verdicts(spec: string, { on = 'tables: pay', column = 'pay.v', files = {} as Files } = {}) {
  const assertion = `assertions: [{principal: analysts, cannot: read, ${on}, indirect: true}]`;
  const { estates, problems } = compileFolder(project(`${spec}\n${assertion}`, { 'estate.yaml': ESTATE, ...files }));
  const found = problems.filter(({ code, severity }) => code.startsWith('assertion-') || severity === 'error');
  const { columns } = ask(estates, { principal: 'analysts', securable: column });
  return [...new Set(found.map(({ code }) => code)), ...columns.map(({ answer }) => answer)];
}

const UNKNOWN = ['assertion-unproved', 'unknown'];
const view = (sql: string) => `views: {w: {sql: ${JSON.stringify(sql)}, ${ANALYSTS}}}`;
const jobs = (...sql: string[]) =>
  `jobs: {${sql.map((text, n) => `j${n}: {run_as: etl, folder: /P, tasks: {t: {sql: ${JSON.stringify(text)}}}}`).join()}}`;

describe('the SQL of a job', () => {
  test.each([
    'USE CATALOG c; USE SCHEMA s; INSERT INTO open SELECT * FROM pay',
    'INSERT c.s.open TABLE c.s.pay',
    'MERGE INTO c.s.open o USING s.pay p ON true WHEN NOT MATCHED THEN INSERT *',
    'CREATE TABLE IF NOT EXISTS c.pub.copy AS SELECT * FROM c.s.pay',
    'CREATE OR REPLACE VIEW elsewhere.s.copy AS SELECT * FROM c.s.pay',
    "INSERT OVERWRITE DIRECTORY '/Volumes/c/pub/out' USING csv SELECT * FROM c.s.pay",
    `INSERT INTO IDENTIFIER('c.s.open') SELECT * FROM delta.\`${FILES}\``,
    'INSERT INTO c.s.open SELECT * FROM IDENTIFIER(:source)',
    'INSERT INTO c.s.open SELECT 1, v FROM c.s.rows()',
    "EXECUTE IMMEDIATE 'INSERT INTO c.s.open SELECT * FROM c.s.pay'",
    'CALL elsewhere.s.copy()',
    'ALTER TABLE c.s.pay OWNER TO analysts',
    'ALTER TABLE c.s.pay RENAME TO c.pub.pay',
    'GRANT SELECT ON c.s.of_pay TO analysts',
  ])('leaves the answer unknown: %s', (sql) => {
    expect(verdicts(jobs(sql))).toEqual(UNKNOWN);
  });

  test('is followed through a view into another job', () => {
    const spec = jobs('INSERT INTO c.s.mid SELECT * FROM c.s.pay', 'INSERT INTO c.s.open SELECT * FROM c.s.of_mid');
    expect(verdicts(spec)).toEqual(UNKNOWN);
  });

  test.each([
    'OPTIMIZE c.s.pay; VACUUM c.s.pay; ANALYZE TABLE c.s.open COMPUTE STATISTICS',
    'CREATE OR REPLACE TEMP VIEW q AS SELECT * FROM c.s.pay; INSERT OVERWRITE TABLE c.s.mid SELECT * FROM q',
    'MERGE INTO c.s.pay p USING c.s.open o ON p.id = o.id WHEN MATCHED THEN UPDATE SET * WHEN NOT MATCHED THEN INSERT (id) VALUES (1)',
    "INSERT INTO c.s.open SELECT id AS pay, replace(v, 'a', 'b') FROM IDENTIFIER('c.s.mid')",
    "COPY INTO c.s.pay FROM '/Volumes/c/pub/out' FILEFORMAT = CSV",
  ])('raises no doubt: %s', (sql) => {
    expect(verdicts(jobs(sql))).toEqual(['cannot']);
  });
});

test.each([
  ["SELECT * FROM table_changes('c . s . pay', 0)", ['assertion-failed', 'can']],
  ["SELECT * FROM read_files('abfs://k@a.dfs.core.windows.net/p%61y')", ['assertion-failed', 'unknown']],
  ["SELECT * FROM table_changes('c.s.p\\u0061y', 0)", UNKNOWN],
  ["SELECT (SELECT IDENTIFIER('v')) AS a FROM c.s.pay", ['assertion-failed', 'unknown']],
])('a name is followed however it is written: %s', (sql, expected) => {
  expect(verdicts(view(sql))).toEqual(expected);
});

describe('it is unknown', () => {
  const pipeline = (more: string) => `pipelines: {p: {run_as: etl, folder: /P, ${more}}}`;
  const dashboard = (dataset: string, more = 'folder: /P, permissions: {analysts: view}') =>
    `dashboards: {d: {embed_credentials: true, datasets: {q: {${dataset}}}, pages: [{}], ${more}}}`;

  test.each([
    [
      "where a pipeline's setting names the source",
      `${pipeline(`configuration: {from: "${FILES}"}`)}
tables: {x: {pipeline: p, sql: "SELECT * FROM read_files('$\${from}')", ${ANALYSTS}}}`,
    ],
    ["what a pipeline's files put into its schema", pipeline('schema: c.pub, files: [own.sql]')],
    ['where raw replaces the query of a dataset', dashboard('sql: SELECT 1 AS a, raw: {queryLines: [TABLE c.s.pay]}')],
    [
      'where a calculation has a subquery',
      dashboard('sql: SELECT 1 AS a, calculations: {k: {sql: (SELECT max(v) FROM c.s.pay)}}'),
    ],
    ['who opens an embedded dashboard below /Shared', dashboard('table: pay', 'folder: /Shared/x')],
    [
      'who edits a notebook that leads into /Shared',
      'jobs: {j: {run_as: etl, tasks: {t: {notebook: /Platform/../Shared/n}}}}',
    ],
    [
      "what a recipient's owner gets",
      'recipients: {acme: {owner: analysts}}\nshares: {out: {recipients: [acme], tables: [pay]}}',
    ],
  ])('%s', (_, spec) => {
    expect(verdicts(spec, { files: { 'own.sql': 'CREATE MATERIALIZED VIEW x AS TABLE c.s.pay' } })).toEqual(UNKNOWN);
  });

  test.each(['c.old.salaries', "read_files('/Volumes/c/old/docs')"])('who reads a schema, by a view of %s', (from) => {
    const spec = `schemas: {c.old: {managed: false, grants: {etl: read}}}\n${view(`SELECT * FROM ${from}`)}`;
    expect(verdicts(spec, { on: 'schemas: c.old' })).toEqual(['assertion-unproved', 'cannot']);
  });
});

test('whoever can edit a job may write what its identity writes', () => {
  const spec = (runAs: string) => `tables: {t: {${COLUMNS}, grants: {etl: write}}}
jobs: {j: {run_as: ${runAs}, permissions: {analysts: manage}, tasks: {t: {notebook: /P/n}}}}
assertions: [{principal: analysts, cannot: write, tables: t, indirect: true}]`;
  const answers = (runAs: string) => {
    const { estates, problems } = compileFolder(project(spec(runAs)));
    const { denied } = ask(estates, { principal: 'analysts', securable: 't' });
    const codes = problems.map(({ code }) => code).filter((code) => code.startsWith('assertion-'));
    return [denied.find(({ action }) => action === 'write')?.indirectly, ...codes];
  };
  expect(answers('etl')).toEqual(['unknown', 'assertion-unproved']);
  expect(answers('bo@example.com')).toEqual([undefined]);
});

describe('a column may come out', () => {
  const fromFiles = `sql: "SELECT max(v) FROM delta.\`${FILES}\`"`;
  const masks = `column_masks:
  hide: {type: string, method: redact}
  other: {parameters: [{name: x, type: string}, {name: y, type: string}], sql: y}
  peek: {parameters: [{name: x, type: string}], ${fromFiles}}`;
  const table = (...columns: string[]) =>
    `${masks}\ntables: {t: {columns: [${columns.map((column) => `{type: string, ${column}}`).join()}], ${ANALYSTS}}}`;
  const unmanaged = 'tables: {u: {managed: false, grants: {etl: read}}}';

  test.each([
    [
      'of a function that reads its files',
      'pay.v',
      `functions: {f: {returns: string, ${fromFiles}}}\n${view('SELECT c.s.f() AS a')}`,
    ],
    ['of a mask that reads its files', 'pay.v', table('name: n, mask: peek')],
    ['of a mask that is given it', 't.v', table('name: v, mask: hide', 'name: n, mask: {use: other, columns: [v]}')],
    [
      'once a job drops its mask',
      't.v',
      `${table('name: v, mask: hide')}\n${jobs('ALTER TABLE c.s.t ALTER COLUMN v DROP MASK')}`,
    ],
    [
      'under any name after a UNION',
      'u.v',
      `${unmanaged}\n${view('SELECT b FROM (SELECT * FROM x.y.z UNION SELECT * FROM c.s.u)')}`,
    ],
    ['of a generator', 'u.v', `${unmanaged}\n${view('SELECT col FROM (SELECT explode(array(*)) FROM c.s.u)')}`],
  ])('%s', (_, column, spec) => {
    expect(verdicts(spec, { column }).at(-1)).toBe('unknown');
  });
});
