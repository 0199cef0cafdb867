import { Access } from '../../governance/access/access';
import { clearReaders } from '../../governance/access/columns';
import { estateOf } from '../support/project';

const PLAIN = '{name: v, type: string}';
const MASKED = '{name: v, type: string, mask: m}';

/** Who reads `c.s.pay.v` in the clear, besides etl, which is exempt from the mask and reads the table. */
function readers(column: string, spec: string, tables = '') {
  const estate = estateOf(`
column_masks: {m: {type: string, method: redact, unmasked: [etl, finance]}}
tables:
  pay: {columns: [{name: id, type: int}, ${column}], grants: {etl: read}}
  ${tables}
${spec}`);
  const found = clearReaders(new Access(estate), estate.tables.get('c.s.pay'), 'V', { general: true });
  expect(found).toContainEqual(expect.objectContaining({ principal: 'etl', answer: 'can' }));
  return found
    .filter(({ principal }) => principal !== 'etl')
    .map(({ principal, answer, through, reasons }) => [`${principal} ${answer}`, ...through, ...reasons].join(': '));
}

const view = (sql: string) => `views: {v: {sql: "${sql}", grants: {analysts: read, finance: read}}}`;
const pipeline = (more: string) => `pipelines: {p: {folder: /Platform, ${more}}}`;
const copy = (more = '') => `x: {pipeline: p, sql: SELECT v AS w FROM c.s.pay, grants: {analysts: read}, ${more}}`;

test('a view gives the values to those whom the mask exempts', () => {
  expect(readers(MASKED, view('SELECT v AS w FROM c.s.pay'))).toEqual(['finance can: view c.s.v']);
});

test('a view that leaves the column out gives it to nobody', () => {
  expect(readers(PLAIN, view('SELECT id FROM c.s.pay'))).toEqual([]);
});

test.each([
  'SELECT sha2(v, 256) AS v FROM c.s.pay',
  "SELECT IDENTIFIER('id') AS v FROM c.s.pay",
  'WITH a AS (SELECT upper(v) AS v FROM c.s.pay) SELECT * FROM a',
  "SELECT CASE WHEN id > 0 THEN v END AS v FROM c.s.pay UNION SELECT 'a'",
])('what %s gives is unknown', (sql) => {
  expect(readers(MASKED, view(sql))).toEqual([
    'finance unknown: view c.s.v: the SQL of view c.s.v works on the values',
  ]);
});

test.each(["is_account_group_member('finance')", 'v = current_user()'])('so is what a view gives where %s', (test) => {
  expect(readers(MASKED, view(`SELECT v FROM c.s.pay WHERE ${test}`))).toEqual([
    'finance unknown: view c.s.v: the SQL of view c.s.v tests who asks',
  ]);
});

test('a copy is clear for all its readers when its pipeline is exempt', () => {
  expect(readers(MASKED, pipeline('run_as: etl'), copy())).toEqual(['analysts can: table c.s.x']);
  expect(readers(MASKED, pipeline('run_as: ann@example.com'), copy())).toEqual([]);
  expect(readers(MASKED, pipeline(''), copy())).toEqual([
    expect.stringMatching(/^analysts unknown: table c.s.x: .* someone whom the specs do not name/),
  ]);
});

test('a mask on the copy hides the values again', () => {
  expect(readers(MASKED, pipeline('run_as: etl'), copy('columns: [{name: w, type: string, mask: m}]'))).toEqual([]);
});

test('shares, embedded dashboards and alerts pass the values on', () => {
  const spec = `
recipients: {acme: {}}
shares: {out: {recipients: [acme], tables: [pay]}}
dashboards:
  d: {embed_credentials: true, folder: /Platform, permissions: {finance: view}, datasets: {q: {table: pay}}, pages: [{}]}
  own: {permissions: {analysts: view}, datasets: {q: {table: pay}}, pages: [{}]}
alerts:
  a: {folder: /Platform, sql: SELECT v FROM c.s.pay, when: v = 'a', schedule: 0 8 * * *, notify: [bob@example.com]}`;
  expect(readers(PLAIN, spec)).toEqual([
    'bob@example.com can: alert a',
    'finance can: dashboard d',
    'recipient:acme can: share out',
  ]);
});

test('whoever can edit a job reads what its identity does', () => {
  const job = (notebook: string) =>
    `jobs: {j: {run_as: etl, permissions: {analysts: manage, finance: run}, tasks: {t: {notebook: ${notebook}}}}}`;
  expect(readers(MASKED, job('/Platform/n'))).toEqual(['analysts can: editing job j']);
  expect(readers(MASKED, job('/Shared/n'))).toEqual([
    'account users unknown: editing job j: job j runs as etl, and anyone may be able to edit it in /Shared/n',
    'analysts can: editing job j',
  ]);
});

test("another table's mask may give the values out", () => {
  const spec = `scope: c.s
---
column_masks: {peek: {parameters: [{name: x, type: string}], sql: SELECT max(v) FROM c.s.pay}}`;
  expect(readers(PLAIN, spec, 'x: {columns: [{name: n, type: string, mask: peek}], grants: {analysts: read}}')).toEqual(
    ['analysts unknown: table c.s.x: the mask on n of table c.s.x reads it'],
  );
});
