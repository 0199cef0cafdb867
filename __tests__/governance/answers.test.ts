import { ask, type Question } from '../../governance/access/question';
import { accessText } from '../../governance/reports/access';
import { compileFolder, estateOf, lakeform, project } from '../support/project';

const COLUMNS = 'columns: [{name: id, type: int}, {name: v, type: string}]';
const PAY = `pay: {${COLUMNS}, grants: {etl: read}}`;
const ANALYSTS = 'grants: {analysts: read}';

const asked = (spec: string, question: Question) => ask([estateOf(spec)], question);
const analystsOn = (securable: string, spec: string) => asked(spec, { principal: 'analysts', securable });
const view = (sql: string, more = '') => `views: {v: {sql: "${sql}", ${ANALYSTS}, ${more}}}`;
const job = (more: string, task = 'notebook: /Platform/n') => `jobs: {j: {${more}, tasks: {t: {${task}}}}}`;
const alert = (more: string) => `alerts: {a: {sql: SELECT 1 AS n, when: n > 0, schedule: 0 8 * * *, ${more}}}`;

/** What `validate` says of one assertion. */
function verdicts(spec: string, assertion: string) {
  const { problems } = compileFolder(project(`${spec}\nassertions: [{principal: analysts, ${assertion}}]`));
  return problems
    .filter(({ code, severity }) => code.startsWith('assertion-') || severity === 'error')
    .map(({ severity, code, message }) => `${severity} ${code}: ${message}`);
}
const NOT_PAY = 'cannot: read, tables: pay, indirect: true';

describe('paths', () => {
  const STORAGE = `
volumes: {docs: {}, docs2: {}, ext: {location: "s3://lake/ext"}}
storage_credentials: {cred: {managed: false, grant_mode: exclusive}}
external_locations: {lake: {url: "s3://lake", credential: cred}}
tables: {${PAY}, raw: {${COLUMNS}, location: "s3://lake/raw"}}`;

  test.each([
    ["read_files('/Volumes/c/s/docs', format => 'csv')", ['c.s.docs']],
    ["read_files('dbfs:/Volumes/C/s/docs2/../docs/a.csv')", ['c.s.docs']],
    ["read_files('/Volumes/c/s/doc*/a.csv')", ['c.s.docs', 'c.s.docs2']],
    ["read_files('s3a://lake/ext/2026/*.csv')", ['c.s.ext']],
    ['delta.`s3://lake/raw`', ['c.s.raw']],
    ["read_files('s3://lake/other')", ['external_location:lake']],
    ["table_changes('c.s.pay', 0)", ['c.s.pay']],
    ["IDENTIFIER('c.s.pay')", ['c.s.pay']],
  ])('a view over %s', (from, reached) => {
    const { access } = asked(`${STORAGE}\n${view(`SELECT * FROM ${from}`)}`, { principal: 'analysts' });
    expect(access.filter(({ indirect }) => indirect.length > 0).map(({ securable }) => securable)).toEqual(reached);
  });

  test('a view over files breaks an assertion about their schema', () => {
    const spec = `volumes: {docs: {}}\n${view("SELECT * FROM read_files('/Volumes/c/s/docs')")}`;
    expect(verdicts(spec, 'cannot: read, volumes: docs, indirect: true')).toEqual([
      'error assertion-failed: analysts can read c.s.docs, and must not',
    ]);
  });

  const MASK = 'column_masks: {m: {parameters: [{name: x, type: string}], sql: SELECT max(v) FROM c.s.pay}}';
  const masked = (more: string) =>
    `${MASK}\ntables: {${PAY}, t: {columns: [{name: n, type: string, mask: m}], ${more}}}`;
  const FILTER = 'row_filters: {f: {parameters: [{name: x, type: int}], sql: x IN (SELECT id FROM c.s.pay)}}';
  const plain = (spec: string) => `tables: {${PAY}}\n${spec}`;

  test.each([
    ['the mask on n of table c.s.t', masked(ANALYSTS)],
    ['view c.s.v and the mask on n of table c.s.t', `${masked('')}\n${view('SELECT n FROM c.s.t')}`],
    [
      'the row filter of table c.s.t',
      `${FILTER}\ntables: {${PAY}, t: {${COLUMNS}, ${ANALYSTS}, row_filter: {use: f, columns: id}}}`,
    ],
    ['editing job j', plain(job('run_as: etl, permissions: {analysts: manage}'))],
    ['editing alert a', plain(alert('run_as: etl, folder: /Platform, permissions: {analysts: edit}'))],
    [
      'editing pipeline p',
      `tables: {${PAY}, x: {pipeline: p, sql: SELECT 1 AS n}}\npipelines: {p: {run_as: etl, folder: /Platform, permissions: {analysts: manage}}}`,
    ],
  ])('%s leads round an assertion, which is a warning', (through, spec) => {
    const { access, denied } = analystsOn('pay', spec);
    expect(access[0].indirect.map((path) => path.through)).toEqual([through]);
    expect(denied[0]).toMatchObject({ action: 'read', indirectly: 'can' });
    expect(verdicts(spec, NOT_PAY)).toEqual([
      `warning assertion-bypassed: analysts can read c.s.pay through ${through}, and must not`,
    ]);
    expect(verdicts(spec, 'cannot: read, tables: pay')).toEqual([]);
  });

  test('an editor reaches what the identity reads through a view, and through a job that it can edit', () => {
    const spec = `
tables: {pay: {${COLUMNS}}}
views: {v: {sql: SELECT v FROM c.s.pay, grants: {bo@example.com: read}}}
jobs:
  first: {run_as: etl, permissions: {analysts: manage}, tasks: {t: {notebook: /Platform/n}}}
  second: {run_as: bo@example.com, permissions: {etl: manage}, tasks: {t: {notebook: /Platform/n}}}`;
    expect(analystsOn('pay', spec).access[0].indirect).toMatchObject([{ through: 'editing job first', as: 'etl' }]);
  });

  test.each([
    ['may only run a job', job('run_as: etl, permissions: {analysts: run}')],
    ['edit a job whose identity cannot read it', job('run_as: bo@example.com, permissions: {analysts: manage}')],
    ['share a folder with an alert whose identity cannot read it', alert('run_as: bo@example.com')],
    ['read unseen SQL whose owner cannot read it', view("SELECT * FROM IDENTIFIER('c.s.' || 'pay')", 'owner: finance')],
  ])('those who %s cannot read it', (_, spec) => {
    const { access, denied, undecided } = analystsOn('pay', plain(spec));
    expect([access, undecided, denied[0].action, denied[0].indirectly]).toEqual([[], [], 'read', undefined]);
    expect(verdicts(plain(spec), NOT_PAY)).toEqual([]);
  });
});

describe('unknown', () => {
  const tables = `tables: {${PAY}, open: {${COLUMNS}, ${ANALYSTS}}}`;
  const sql = (text: string) => job('run_as: etl, folder: /Platform', `sql: "${text}"`);

  test.each([
    ['view c.s.v has SQL that cannot be seen into', view("SELECT * FROM IDENTIFIER('c.s.' || 'pay')")],
    ['view c.s.v has SQL that cannot be seen into', `views: {v: {managed: false, ${ANALYSTS}}}`],
    ['job j runs as whoever applies, and they can edit it', job('permissions: {analysts: manage}')],
    ['job j runs as etl, and anyone may be able to edit it in /Shared/n', job('run_as: etl', 'notebook: /Shared/n')],
    ['alert a runs as etl, and anyone may be able to edit it in /Shared/test/prod', alert('run_as: etl')],
    [
      'the SQL of job j may copy it, and the copy may reach c.s.open',
      sql('INSERT INTO c.s.open (id, v) SELECT * FROM c.s.pay'),
    ],
    ['the SQL of job j may change who has access to c.s', sql('GRANT SELECT ON SCHEMA c.s TO finance')],
  ])('because %s', (reason, more) => {
    const spec = `${tables}\n${more}`;
    expect(analystsOn('pay', spec).undecided[0]).toMatchObject({ action: 'read', reason, file: 'a.yaml', line: 2 });
    expect(verdicts(spec, NOT_PAY)).toEqual([
      `warning assertion-unproved: it is unknown whether analysts can read c.s.pay, because ${reason}`,
    ]);
  });

  test('a job that copies the other way raises no doubt', () => {
    expect(verdicts(`${tables}\n${sql('INSERT INTO c.s.pay SELECT * FROM c.s.open')}`, NOT_PAY)).toEqual([]);
  });

  const legacy = (grants: string, catalog = '') => `
catalogs: {legacy: {managed: false, ${catalog}}}
schemas: {legacy.hr: {grants: {${grants}}}}`;
  const GATES = 'they lack only USE privileges, and the grants on catalog legacy are managed elsewhere';

  test('gates that are managed elsewhere are neither can nor cannot', () => {
    const spec = legacy('account users: read');
    expect(asked(spec, {}).undecided).toMatchObject([{ principal: 'account users', action: 'read', reason: GATES }]);
    const report = analystsOn('legacy.hr', spec);
    expect([report.access, report.denied]).toEqual([[], []]);
    expect(accessText(report)).toMatch(
      /unknown whether analysts can read\n.*\n +to read, they would need USE_CATALOG on legacy\n/,
    );
    for (const claim of ['can', 'cannot']) {
      expect(verdicts(spec, `${claim}: read, schemas: legacy.hr`)).toEqual([
        `warning assertion-unproved: it is unknown whether analysts can read legacy.hr, because ${GATES}`,
      ]);
    }
  });

  test('once the specs hold all grants on the catalog, the answers are proved', () => {
    const spec = legacy('finance: read', 'grant_mode: exclusive, grants: {}');
    expect(verdicts(spec, 'cannot: read, schemas: legacy.hr')).toEqual([]);
    expect(verdicts(spec, 'can: read, schemas: legacy.hr')).toEqual([
      'error assertion-failed: analysts cannot read legacy.hr, and must',
    ]);
  });

  test('a closed gate proves a cannot, whatever is granted behind it', () => {
    expect(verdicts(`tables: {pay: {${COLUMNS}, grant_mode: additive}}`, NOT_PAY)).toEqual([]);
  });

  test('a view in a catalog that is managed elsewhere leaves its table unknown', () => {
    const spec = `${legacy('')}\ntables: {${PAY}}\nviews: {legacy.hr.v: {sql: SELECT v FROM c.s.pay}}`;
    expect(analystsOn('pay', spec)).toMatchObject({
      denied: [{ action: 'read', indirectly: 'unknown' }, {}, {}],
      undecided: [{ reason: 'view legacy.hr.v reads it, and the grants on catalog legacy are managed elsewhere' }],
    });
  });

  test('a waiver covers one cause, and neither another nor a later grant', () => {
    const waiver = (name: string) => `waivers: [{rule: assertion-unproved, objects: "${name}", reason: Checked}]`;
    const NOT_HR = 'cannot: read, schemas: legacy.hr';
    expect(verdicts(legacy(''), NOT_HR)).toHaveLength(1);
    expect(verdicts(`${legacy('')}\n${waiver('legacy')}`, NOT_HR)).toEqual([]);
    expect(verdicts(`${legacy('analysts: read')}\n${waiver('legacy')}`, NOT_HR)).toEqual([
      expect.stringContaining(GATES),
    ]);
    const two = `${tables}\n${job('run_as: etl', 'notebook: /Shared/n')}\n${alert('run_as: etl')}`;
    expect(verdicts(`${two}\n${waiver('/Shared/n')}`, NOT_PAY)).toEqual([expect.stringContaining('because alert a')]);
  });
});

test('a view shows the filters and masks that reach it, under its own column names', () => {
  const spec = `
row_filters: {f: {type: string, allow: {analysts: [EU]}}}
column_masks: {m: {type: string, method: last4, unmasked: finance}}
tables:
  t:
    columns: [{name: region, type: string}, {name: card, type: string, mask: m}, {name: pin, type: string, mask: m}]
    row_filter: {use: f, columns: region}
views:
  inner: {sql: "SELECT card AS c, pin FROM c.s.t"}
  v: {sql: SELECT c AS number FROM c.s.inner, ${ANALYSTS}}`;
  expect(accessText(analystsOn('v', spec)).split('\n').slice(0, 5)).toEqual([
    'c.s.v in prod',
    '  row filter c.s.f reaches it from c.s.t',
    '  mask c.s.m reaches number from c.s.t.card',
    '  analysts can read',
    "    of c.s.t, sees rows where region is 'EU'; masked: number (last4)",
  ]);
  expect(analystsOn('v.number', spec).columns).toMatchObject([{ securable: 'c.s.v', answer: 'cannot' }]);
});

describe('someone in several groups', () => {
  const SPEC = `
column_masks: {m: {type: string, method: redact, unmasked: admins-of-data}}
tables: {pay: {columns: [{name: v, type: string, mask: m}], grants: {analysts: SELECT}}}
grants: [{principals: finance, catalogs: c, privileges: [USE_CATALOG, USE_SCHEMA]}]`;

  test('a grant without its gates names the groups that have them', () => {
    expect(asked(SPEC, { securable: 'pay' }).gated).toMatchObject([
      { principal: 'analysts', missing: ['USE_CATALOG on c', 'USE_SCHEMA on c.s'], openedBy: ['finance'] },
    ]);
    expect(accessText(asked('schemas: {c.hr: {owner: finance}}', { principal: 'finance' }))).toContain(
      'finance owns schema c.hr',
    );
  });

  test('has the grants and the exemptions of all of them', async () => {
    const flags = (...names: string[]) => names.flatMap((name) => ['--principal', name]);
    const run = async (securable: string, ...names: string[]) =>
      (await lakeform(['access', '--specs', project(SPEC), '--securable', securable, ...flags(...names)])).output;
    expect(await run('pay', 'analysts', 'finance')).toContain(
      'analysts + finance can read\n    sees all rows; masked: v',
    );
    const column = (...principal: string[]) => asked(SPEC, { principal, securable: 'c.s.pay.V' }).columns;
    expect(column('analysts', 'finance')).toMatchObject([{ answer: 'cannot' }]);
    expect(column('analysts', 'finance', 'admins-of-data')).toMatchObject([
      { column: 'v', answer: 'can', through: ['table c.s.pay'], via: [{}, {}, { line: 2 }] },
    ]);
  });

  test('a slip in any name is refused', () => {
    expect(() => asked(SPEC, { principal: ['analysts', 'finanse'] })).toThrow('"finanse"; did you mean "finance"?');
    expect(() => asked(SPEC, { securable: 'pay.w' })).toThrow('did you mean "pay.v"?');
  });
});
