import { type Options, startWorkspace, type Workspace } from './workspace';

type Json = Record<string, unknown>;

const UC = '/api/2.1/unity-catalog';
const STATEMENTS = '/api/2.0/sql/statements';
const SPACES = '/api/2.0/genie/spaces';
const MAPPING = "TBLPROPERTIES ('delta.columnMapping.mode' = 'name')";
const WIDENING = "ALTER TABLE c.s.plain SET TBLPROPERTIES ('delta.enableTypeWidening' = 'true')";

const SEED = [
  'CREATE CATALOG c',
  'CREATE SCHEMA c.s',
  "CREATE FUNCTION c.s.filter(r STRING) RETURNS BOOLEAN RETURN r = 'EU'",
  'CREATE FUNCTION c.s.hide(v STRING, k INT) RETURNS STRING RETURN NULL',
  `CREATE TABLE c.s.t (id INT NOT NULL, iban STRING MASK c.s.hide USING COLUMNS (k) COMMENT 'x', k INT, region STRING)
     WITH ROW FILTER c.s.filter ON (region) ${MAPPING};`,
  'CREATE TABLE c.s.plain (id INT NOT NULL, n INT, d DECIMAL(10, 2))',
  'CREATE VIEW c.s.v AS SELECT * FROM c.s.t',
  'ALTER TABLE c.s.t ADD CONSTRAINT pk PRIMARY KEY (id)',
  'ALTER TABLE c.s.plain ADD CONSTRAINT fk FOREIGN KEY (n) REFERENCES c.s.t',
];

let workspace: Workspace;
let warehouse_id: string;

async function start(options?: Options): Promise<void> {
  workspace = await startWorkspace({ groups: { Analysts: ['ann@example.com'], eng: ['Analysts'] }, ...options });
  warehouse_id = workspace.addWarehouse('main');
  SEED.forEach(workspace.sql);
}

beforeEach(() => start());
afterEach(() => workspace.close());

async function http(method: string, path: string, body?: Json, token = workspace.token) {
  const headers = { Authorization: `Bearer ${token}` };
  const reply = await fetch(workspace.url + path, { method, headers, body: JSON.stringify(body) });
  return { status: reply.status, body: (await reply.json()) as Json };
}

const submit = async (statement: string) => (await http('POST', STATEMENTS, { statement, warehouse_id })).body;
const column = (table: string, name: string) => workspace.state.tables.get(table)?.columns.find((c) => c.name === name);

describe('SQL', () => {
  test.each([
    ['OPTIMIZE c.s.t', 'PARSE_SYNTAX_ERROR'],
    ['DROP TABLE c.s.plain; DROP VIEW c.s.v', 'PARSE_SYNTAX_ERROR'],
    ["COMMENT ON TABLE c.s.t IS 'a\\'", 'Unclosed quote'],
    ['CREATE TABLE c.s.T (a INT)', 'ALREADY_EXISTS'],
    ['CREATE TABLE c.nope.t (a INT)', "Schema 'c.nope' does not exist"],
    ['CREATE TABLE c.s.x (a TEXT)', 'UNSUPPORTED_DATATYPE'],
    ['CREATE TABLE c.s.x (`a b` INT)', 'INVALID_CHARACTERS'],
    ['CREATE TABLE c.s.x (a INT) WITH ROW FILTER c.s.filter ON (b)', 'UNRESOLVED_COLUMN'],
    ['CREATE VIEW c.s.x AS SELECT * FROM `c`.s.nope', 'TABLE_OR_VIEW_NOT_FOUND'],
    ['CREATE FUNCTION c.s.x() RETURNS INT RETURN c.s.nope(1)', 'UNRESOLVED_ROUTINE'],
    ['CREATE OR REPLACE FUNCTION c.s.filter(r INT) RETURNS BOOLEAN RETURN true', 'SIGNATURE_CHANGED'],
    ['CREATE OR REPLACE FUNCTION c.s.filter() RETURNS BOOLEAN RETURN true', 'SIGNATURE_CHANGED'],
    ['DROP CATALOG c', 'not empty'],
    ['DROP TABLE c.s.v', 'WRONG_COMMAND'],
    ['DROP FUNCTION c.s.nope', 'ROUTINE_NOT_FOUND'],
    ['ALTER TABLE c.s.nope DROP ROW FILTER', 'TABLE_OR_VIEW_NOT_FOUND'],
    ['ALTER TABLE c.s.t ALTER COLUMN nope DROP MASK', 'UNRESOLVED_COLUMN'],
    ['ALTER TABLE c.s.v SET ROW FILTER c.s.filter ON (region)', 'WRONG_COMMAND'],
    ['ALTER TABLE c.s.t SET ROW FILTER c.s.nope ON ()', 'ROUTINE_NOT_FOUND'],
    ['ALTER TABLE c.s.t SET ROW FILTER c.s.filter ON ()', 'WRONG_NUM_ARGS'],
    ['ALTER TABLE c.s.t SET ROW FILTER c.s.hide ON (region, 1)', 'must return BOOLEAN'],
    ['ALTER TABLE c.s.t ALTER COLUMN region SET MASK c.s.hide', 'WRONG_NUM_ARGS'],
    ['ALTER TABLE c.s.plain RENAME COLUMN d TO e', 'columnMapping'],
    ['ALTER TABLE c.s.plain DROP COLUMN d', 'columnMapping'],
    ['ALTER TABLE c.s.t RENAME COLUMN k TO ID', 'COLUMN_ALREADY_EXISTS'],
    ['ALTER TABLE c.s.t DROP COLUMN IF EXISTS (iban, region)', 'the row filter'],
    ['ALTER TABLE c.s.t RENAME COLUMN k TO K', 'COLUMN_ALREADY_EXISTS'],
    ['ALTER TABLE c.s.t ADD COLUMN x ARRAY<TIMESTAMP_NTZ>', 'MANUAL_ENABLEMENT'],
    ['ALTER TABLE c.s.t DROP COLUMN k', 'the mask of `iban`'],
    ['ALTER TABLE c.s.t DROP COLUMN id', "the key 'pk'"],
    ['ALTER TABLE c.s.t ADD COLUMN x INT NOT NULL FIRST', 'NOT NULL'],
    ['ALTER TABLE c.s.t ALTER COLUMN k TYPE BIGINT', 'enableTypeWidening'],
    ['ALTER TABLE c.s.t ALTER COLUMN id DROP NOT NULL', 'primary key'],
    ['ALTER TABLE c.s.plain ADD CONSTRAINT x PRIMARY KEY (n)', 'nullable'],
    ['ALTER TABLE c.s.plain ADD CONSTRAINT pk PRIMARY KEY (id)', 'ALREADY_EXISTS_IN_SCHEMA'],
    ['ALTER TABLE c.s.t ADD CONSTRAINT x FOREIGN KEY (k) REFERENCES c.s.plain (id)', 'WITHOUT_PRIMARY_KEY'],
    ['ALTER TABLE c.s.t ADD CONSTRAINT x CHECK (k > 0)', 'CHECK_CONSTRAINT'],
    ['ALTER TABLE c.s.t DROP CONSTRAINT pk', 'CASCADE'],
  ])('refuses, and changes nothing: %s', (statement, message) => {
    const snapshot = () => JSON.stringify([...workspace.state.tables, ...workspace.state.functions]);
    const before = snapshot();

    expect(() => workspace.sql(statement)).toThrow(message);
    expect(snapshot()).toBe(before);
  });

  test.each([
    ['ALTER TABLE c.s.t DROP COLUMN iban'],
    ['ALTER TABLE c.s.t DROP CONSTRAINT IF EXISTS nope CASCADE'],
    ["ALTER TABLE c.s.t SET ROW FILTER c.s.filter ON ('EU')"],
    ['ALTER TABLE c.s.t ALTER COLUMN k AFTER id'],
    ['DROP FUNCTION c.s.filter'],
    ["COMMENT ON TABLE c.s.v IS 'a view'"],
    ["ALTER VIEW c.s.v AS SELECT CAST(raise_error('text') AS string) AS lakeform_hold"],
    ["CREATE FUNCTION c.s.x() RETURNS BOOLEAN RETURN CAST(raise_error('text') AS boolean)"],
    ['DROP SCHEMA c.s CASCADE'],
    ["CREATE VIEW c.s.x AS SELECT 'c.s.nope', t.a.b FROM other.s.t, c.information_schema.tables"],
    ["CREATE FUNCTION c.s.x(a INT DEFAULT f(1, 2) COMMENT 'a') RETURNS TABLE(b INT) COMMENT 'c' RETURN SELECT a"],
  ])('accepts %s', (statement) => {
    expect(() => workspace.sql(statement)).not.toThrow();
  });

  test.each([
    ['n', 'BIGINT', true],
    ['n', 'SMALLINT', false],
    ['n', 'STRING', false],
    ['d', 'DECIMAL(12, 4)', true],
    ['d', 'DECIMAL(10, 4)', false],
  ])('a type only widens: %s to %s is %s', async (name, type, allowed) => {
    workspace.sql(WIDENING);

    expect(await submit(`ALTER TABLE c.s.plain ALTER COLUMN ${name} TYPE ${type}`)).toMatchObject({
      status: { state: allowed ? 'SUCCEEDED' : 'FAILED' },
    });
  });

  test.each([
    ["CLUSTER BY (a) TBLPROPERTIES ('k' = 'v') WITH ROW FILTER c.s.none ON () LOCATION 's3://b/x' COMMENT 'x'"],
    ["TBLPROPERTIES ('k' = 'v') WITH ROW FILTER c.s.none ON () COMMENT 'x' OPTIONS ('o' = 'p') PARTITIONED BY (a)"],
  ])('a table takes its clauses in any order: %s', (clauses) => {
    workspace.sql('CREATE FUNCTION c.s.none() RETURNS BOOLEAN RETURN false');
    workspace.sql(`CREATE TABLE c.s.x (a INT, b INT) USING delta ${clauses}`);

    expect(workspace.state.tables.get('c.s.x')).toMatchObject({
      comment: 'x',
      row_filter: { function_name: 'c.s.none' },
    });
  });

  test('clustering shows in the properties', () => {
    const after = (clustering: string) => {
      workspace.sql(`ALTER TABLE c.s.plain CLUSTER BY ${clustering}`);
      const { clusteringColumns, clusterByAuto } = workspace.state.tables.get('c.s.plain')!.properties;
      return [clusteringColumns, clusterByAuto];
    };

    expect(['(d)', 'AUTO', 'NONE'].map(after)).toEqual([
      ['[["d"]]', undefined],
      ['[["d"]]', 'true'],
      ['[]', undefined],
    ]);
  });

  test.each(['MATERIALIZED VIEW', 'STREAMING TABLE'])('a %s takes filters and masks under its own name', (kind) => {
    workspace.sql(`CREATE ${kind} c.s.x (a STRING) AS SELECT region FROM c.s.t`);
    const guards = () => [workspace.state.tables.get('c.s.x')?.row_filter, column('c.s.x', 'a')?.mask].map(Boolean);

    expect(() => workspace.sql('ALTER TABLE c.s.x DROP ROW FILTER')).toThrow('WRONG_COMMAND');
    expect(() => workspace.sql(`ALTER ${kind} c.s.t DROP ROW FILTER`)).toThrow('WRONG_COMMAND');
    expect(() => workspace.sql(`ALTER ${kind} c.s.x ADD COLUMN b INT`)).toThrow('PARSE_SYNTAX_ERROR');
    workspace.sql(`ALTER ${kind} c.s.x SET ROW FILTER c.s.filter ON (a)`);
    workspace.sql(`ALTER ${kind} c.s.x ALTER COLUMN a SET MASK c.s.hide USING COLUMNS (1)`);
    expect(guards()).toEqual([true, true]);
    workspace.sql(`ALTER ${kind} c.s.x DROP ROW FILTER`);
    workspace.sql(`ALTER ${kind} c.s.x ALTER COLUMN a DROP MASK`);
    expect(guards()).toEqual([false, false]);
  });

  test('a governed tag keeps its column from being dropped, and a free one does not', () => {
    workspace.call('POST', '/api/2.1/tag-policies', { tag_key: 'pii' });
    for (const tag_key of ['pii', 'free']) {
      workspace.call('POST', `${UC}/entity-tag-assignments`, {
        entity_type: 'columns',
        entity_name: 'c.s.t.iban',
        tag_key,
      });
    }

    expect(() => workspace.sql('ALTER TABLE c.s.t DROP COLUMN iban')).toThrow("governed tag 'pii'");
    workspace.call('DELETE', `${UC}/entity-tag-assignments/columns/c.s.t.iban/tags/pii`);
    workspace.sql('ALTER TABLE c.s.t DROP COLUMN iban');
    expect(column('c.s.t', 'iban')).toBeUndefined();
  });

  test('a column that is added to a table with rows holds NULLs', async () => {
    const finds = async (where = '') => (await submit(`SELECT 1 FROM c.s.plain ${where} LIMIT 1`)).result;
    const row = expect.objectContaining({ data_array: [['1']] });
    workspace.sql('ALTER TABLE c.s.plain ADD COLUMN early INT');
    expect(await finds()).toEqual({});

    workspace.setRows('c.s.plain');
    workspace.sql('ALTER TABLE c.s.plain ADD COLUMN late INT');
    expect([await finds(), await finds('WHERE `early` IS NULL'), await finds('WHERE late IS NULL')]).toEqual([
      row,
      {},
      row,
    ]);
    expect(() => workspace.sql('ALTER TABLE c.s.plain ALTER COLUMN late SET NOT NULL')).toThrow('NOT_NULL_VIOLATION');
    workspace.setRows('c.s.plain');
    workspace.sql('ALTER TABLE c.s.plain ALTER COLUMN late SET NOT NULL');
    expect(column('c.s.plain', 'late')?.nullable).toBe(false);
  });

  test('fields are added, moved and widened at any depth', () => {
    workspace.sql(WIDENING);
    [
      'ADD COLUMN s MAP<INT, STRUCT<a: INT>>',
      'ADD COLUMN s.value.b DATE AFTER a',
      'ALTER COLUMN s.value.b FIRST',
      'ALTER COLUMN s.key TYPE BIGINT',
    ].forEach((clause) => workspace.sql(`ALTER TABLE c.s.plain ${clause}`));

    expect(column('c.s.plain', 's')?.type_text).toBe('map<bigint,struct<b:date,a:int>>');
  });

  test('stores types and literals as the server does', () => {
    workspace.sql(String.raw`CREATE TABLE c.s.x (a MAP<LONG, STRUCT<b: NUMERIC>> COMMENT 'a''b \'\\\n\d\%\u00e9')`);

    expect(column('c.s.x', 'a')).toMatchObject({
      type_text: 'map<bigint,struct<b:decimal(10,0)>>',
      comment: "ab '\\\nd\\%é",
    });
  });

  test('a renamed column keeps its data and its place in the filter', () => {
    const data = column('c.s.t', 'region')?.data;
    workspace.sql('ALTER TABLE c.s.t RENAME COLUMN region TO area');

    expect(column('c.s.t', 'area')?.data).toBe(data);
    expect(workspace.state.tables.get('c.s.t')?.row_filter?.input_column_names).toEqual(['area']);
  });

  test('grants, tags and foreign keys die with their object', () => {
    workspace.grant('table', 'c.s.t', 'Ann@Example.com', ['SELECT']);
    workspace.grant('function', 'c.s.filter', 'eng', ['EXECUTE']);
    workspace.call('POST', `${UC}/entity-tag-assignments`, {
      entity_type: 'columns',
      entity_name: 'c.s.t.id',
      tag_key: 'pii',
    });
    expect(workspace.grants('table', 'c.s.t')).toEqual({ 'ann@example.com': ['SELECT'] });
    expect(workspace.tags('columns', 'c.s.t.id')).toEqual({ pii: '' });

    workspace.sql('DROP TABLE c.s.t');
    workspace.sql('CREATE TABLE c.s.t (id INT)');
    workspace.sql('CREATE OR REPLACE FUNCTION c.s.filter(x STRING) RETURNS BOOLEAN RETURN true');

    expect(workspace.grants('table', 'c.s.t')).toEqual({});
    expect(workspace.grants('function', 'c.s.filter')).toEqual({});
    expect(workspace.tags('columns', 'c.s.t.id')).toEqual({});
    expect(workspace.state.tables.get('c.s.plain')?.table_constraints).toEqual([]);
  });

  test.each([
    ['c.s.t', /^== Physical Plan ==/],
    ['c.s.nope', /^Error occurred during query planning:/],
  ])('EXPLAIN succeeds for %s', async (table, text) => {
    expect(await submit(`EXPLAIN SELECT * FROM ${table}`)).toMatchObject({
      status: { state: 'SUCCEEDED' },
      result: { data_array: [[expect.stringMatching(text)]] },
    });
  });
});

describe('REST', () => {
  type Post = [path: string, body: Json];

  const id = (digit: number) => String(digit).repeat(32);
  const texts = (...ids: string[]) => ({ text_instructions: ids.map((id) => ({ id, content: ['x'] })) });
  const questions = (...ids: string[]) => ({ sample_questions: ids.map((id) => ({ id, question: ['x'] })) });
  const tables = (...names: string[]) => ({ data_sources: { tables: names.map((identifier) => ({ identifier })) } });
  const space = (document: Json, fields?: Json): Post => [
    SPACES,
    { title: 'Sales', serialized_space: JSON.stringify({ version: 2, ...document }), ...fields },
  ];
  const alert = (quartz_cron_schedule: string, comparison_operator = 'IS_NULL', parent_path?: string): Post => [
    '/api/2.0/alerts',
    {
      display_name: 'Late',
      query_text: 'SELECT 1 AS n',
      parent_path,
      schedule: { quartz_cron_schedule, timezone_id: 'UTC' },
      evaluation: { source: { name: 'n' }, comparison_operator },
    },
  ];
  const dashboard = (datasetName: string, fieldName: string): Post => {
    const widget = {
      queries: [{ query: { datasetName, fields: [{ name: 'n' }] } }],
      spec: { encodings: { fieldName } },
    };
    const document = { datasets: [{ name: 'd' }], pages: [{ layout: [{ widget }] }] };
    return ['/api/2.0/lakeview/dashboards', { display_name: 'Sales', serialized_dashboard: JSON.stringify(document) }];
  };
  const post = ([path, body]: Post) => http('POST', path, { warehouse_id, ...body });

  test.each<[number, string, Post]>([
    [200, '', alert('0 0/15 8-18 ? JAN,JUL MON-FRI')],
    [200, '', alert('0 0 8 L-2 * ? 2030')],
    [400, 'Quartz', alert('0 8 * * *')],
    [400, 'Quartz', alert('0 0 8 * * MON')],
    [400, 'Quartz', alert('0 0 24 * * ?')],
    [400, 'comparison_operator', alert('0 0 8 * * ?', '>')],
    [404, '/nope', alert('0 0 8 * * ?', 'IS_NULL', '/nope')],
    [200, '', dashboard('d', 'n')],
    [400, 'datasetName', dashboard('nope', 'n')],
    [400, 'fieldName', dashboard('d', 'nope')],
    [400, 'not valid JSON', ['/api/2.0/lakeview/dashboards', { display_name: 'Sales', serialized_dashboard: '{' }]],
    [200, '', space({ ...tables('c.s.t', 'c.s.v'), config: questions(id(1), id(2)) })],
    [400, 'sorted by identifier', space(tables('c.s.v', 'c.s.t'))],
    [400, 'sorted by id', space({ config: questions(id(2), id(1)) })],
    [400, 'duplicate id', space({ config: questions(id(1), id(1)) })],
    [400, 'hex digits', space({ config: questions('first') })],
    [400, 'unknown field', space({ title: 'Sales' })],
    [400, '0 to 1 items', space({ instructions: texts(id(1), id(2)) })],
    [400, 'more than 50 tables', space(tables(...Array.from({ length: 51 }, (_, n) => `c.s.t${n + 10}`)))],
    [403, 'c.s.nope', space(tables('c.s.nope'))],
    [404, 'Tree node', space({}, { parent_path: '/Workspace/nope' })],
    [404, 'warehouse', [STATEMENTS, { statement: 'SELECT 1', warehouse_id: 'nope' }]],
  ])('case %#: answers %i %s', async (status, message, request) => {
    const body = status === 200 ? {} : { message: expect.stringContaining(message) };

    expect(await post(request)).toMatchObject({ status, body });
  });

  test.each([
    ['c.s.t', 'admins', 'SELECT', 'Could not find principal'],
    ['c.s.t', 'analysts', 'SELECT', 'Could not find principal'],
    ['c.s.t', 'Analysts', 'USE_SCHEMA', 'not applicable'],
    ['c.s.v', 'Analysts', 'MODIFY', 'not applicable'],
  ])('refuses a grant on %s to %s of %s', (table, principal, privilege, message) => {
    expect(() => workspace.grant('table', table, principal, [privilege])).toThrow(message);
  });

  test('a function keeps its schema from being deleted', async () => {
    ['DROP VIEW c.s.v', 'DROP TABLE c.s.t', 'DROP TABLE c.s.plain'].forEach(workspace.sql);

    expect((await http('DELETE', `${UC}/schemas/c.s`)).body.error_code).toBe('SCHEMA_NOT_EMPTY');
  });

  test('creating a Genie space twice makes two', async () => {
    await post(space({}));
    await post(space({}));

    expect((await http('GET', SPACES)).body.spaces).toEqual([
      { space_id: expect.any(String), title: 'Sales', warehouse_id },
      { space_id: expect.any(String), title: expect.stringMatching(/^Sales \d{4}-/), warehouse_id },
    ]);
  });

  test('a Genie space is edited, shared and trashed', async () => {
    const { space_id, etag } = (await post(space({}))).body as { space_id: string; etag: string };
    const edit = () => http('PATCH', `${SPACES}/${space_id}`, { ...space(tables('c.s.t'), { title: 'New' })[1], etag });
    const access_control_list = [{ group_name: 'eng', permission_level: 'CAN_RUN' }];

    expect((await edit()).body).toMatchObject({ title: 'New', serialized_space: expect.stringContaining('c.s.t') });
    expect((await edit()).status).toBe(409);
    await http('PUT', `/api/2.0/permissions/genie/${space_id}`, { access_control_list });
    expect(workspace.acl('genie', space_id)).toEqual({ eng: 'CAN_RUN' });
    await http('DELETE', `${SPACES}/${space_id}`);
    expect((await http('GET', `${SPACES}/${space_id}`)).status).toBe(404);
  });

  test('a group lists its direct members', async () => {
    const { body } = await http('GET', '/api/2.0/preview/scim/v2/Groups?filter=displayName eq "eng"');

    expect(body.Resources).toMatchObject([
      { members: [{ display: 'Analysts', $ref: expect.stringMatching(/^Groups/) }] },
    ]);
  });

  test('paged lists start with an empty page', async () => {
    await workspace.close();
    await start({ pageSize: 2 });
    const sizes: unknown[] = [];
    let token: unknown = '';
    do {
      const { body } = await http('GET', `${UC}/tables?catalog_name=c&schema_name=s&page_token=${String(token)}`);
      sizes.push((body.tables as unknown[] | undefined)?.length);
      token = body.next_page_token;
    } while (token);

    expect(sizes).toEqual([undefined, 2, 1]);
  });

  test('needs a token, and exchanges a client secret for one', async () => {
    const me = '/api/2.0/preview/scim/v2/Me';
    const reply = await fetch(`${workspace.url}/oidc/v1/token`, {
      method: 'POST',
      headers: { Authorization: `Basic ${btoa(`${workspace.clientId}:${workspace.clientSecret}`)}` },
      body: new URLSearchParams({ grant_type: 'client_credentials', scope: 'all-apis' }),
    });
    const { access_token } = (await reply.json()) as { access_token: string };

    expect((await http('GET', me, undefined, access_token)).body.userName).toBe(workspace.user);
    expect((await http('GET', me, undefined, 'wrong')).status).toBe(401);
  });

  test('records a route that it does not know', async () => {
    expect((await http('GET', '/api/2.0/nope')).body.error_code).toBe('ENDPOINT_NOT_FOUND');
    expect(workspace.unknownRoutes).toEqual(['GET /api/2.0/nope']);
  });
});

describe('files', () => {
  const FILES = '/api/2.0/workspace';
  const put = (name: string, text: string, fields: Json) =>
    workspace.handle('POST', `${FILES}/import`, { path: `/Shared/a/${name}`, content: btoa(text), ...fields }).status;
  const read = (name: string) => atob(String(workspace.call('GET', `${FILES}/export?path=/Shared/a/${name}`).content));

  beforeEach(() => workspace.call('POST', `${FILES}/mkdirs`, { path: '/Shared/a/b' }));

  test('a file needs its folder, and is overwritten only on request', () => {
    expect([
      put('nope/f', 'one', { format: 'AUTO' }),
      put('f', 'one', {}),
      put('f', 'one', { format: 'AUTO' }),
      put('f', 'two', { format: 'RAW' }),
      put('f', 'three', { format: 'RAW', overwrite: true }),
      put('f', 'four', { language: 'SQL', overwrite: true }),
    ]).toEqual([404, 400, 200, 409, 200, 400]);
    expect(read('f')).toBe('three');
  });

  test('a folder lists its own objects, and goes with them only on request', () => {
    put('f', '', { format: 'AUTO' });
    put('n', 'SELECT 1', { format: 'SOURCE', language: 'SQL' });
    put('b/deep', '', { format: 'AUTO' });

    expect(read('n')).toBe('-- Databricks notebook source\nSELECT 1');
    expect(workspace.call('GET', `${FILES}/list?path=/Shared/a`).objects).toMatchObject([
      { path: '/Shared/a/b', object_type: 'DIRECTORY' },
      { path: '/Shared/a/f', object_type: 'FILE' },
      { path: '/Shared/a/n', object_type: 'NOTEBOOK', language: 'SQL' },
    ]);
    expect(() => workspace.call('POST', `${FILES}/delete`, { path: '/Shared/a/b' })).toThrow('not empty');
    workspace.call('POST', `${FILES}/delete`, { path: '/Shared/a', recursive: true });
    expect(workspace.state.files.size).toBe(0);
    expect(workspace.call('GET', `${FILES}/list?path=/Shared`)).toEqual({});
  });
});

describe('policies', () => {
  const list = (on: string) => workspace.call('GET', `${UC}/policies/${on}`).policies;

  beforeEach(() => {
    for (const [on_securable_type, on_securable_fullname] of [
      ['SCHEMA', 'c.s'],
      ['TABLE', 'c.s.t'],
    ]) {
      const fields = { comment: 'old', except_principals: ['eng'], row_filter: { function_name: 'c.s.filter' } };
      workspace.call('POST', `${UC}/policies`, { on_securable_type, on_securable_fullname, name: 'p', ...fields });
    }
  });

  test('are listed by securable, and die with it', () => {
    expect(list('TABLE/c.s.t')).toMatchObject([{ on_securable_fullname: 'c.s.t' }]);
    expect(list('TABLE/c.s.t?include_inherited=true')).toHaveLength(2);
    workspace.sql('DROP TABLE c.s.t');
    expect(() => list('TABLE/c.s.t')).toThrow('does not exist');
    workspace.sql('CREATE TABLE c.s.t (a INT)');
    expect(list('TABLE/c.s.t')).toBeUndefined();
  });

  test.each([
    ['', ['new', ['eng']]],
    ['*', ['new', ['eng']]],
    ['except_principals', ['old', undefined]],
  ])("an update with the mask '%s'", (mask, expected) => {
    const policy = workspace.call('PATCH', `${UC}/policies/SCHEMA/c.s/p?update_mask=${mask}`, { comment: 'new' });

    expect([policy.comment, policy.except_principals]).toEqual(expected);
  });
});

describe('faults', () => {
  test('a request without a socket is logged, meets faults and is announced', async () => {
    await workspace.close();
    await start({ listen: false });
    const sizes: number[] = [];
    const create = (name: string) => workspace.handle('POST', `${UC}/catalogs`, { name });
    workspace.onChange(() => sizes.push(workspace.state.catalogs.size));
    workspace.fail({ match: /^POST/, times: 1, status: 403 });
    workspace.fail({ match: /^POST/, times: 1, drop: true, after: true });

    expect(create('d').status).toBe(403);
    expect(() => create('d')).toThrow('without a reply');
    expect(create('e')).toMatchObject({ status: 200, body: { name: 'e' } });
    expect(sizes).toEqual([2, 3]);
    expect(workspace.requests).toHaveLength(3);
  });

  test('a request fails as often as asked', async () => {
    workspace.fail({ match: /^GET .*catalogs/, times: 1, status: 429 });

    expect((await http('GET', `${UC}/catalogs`)).status).toBe(429);
    expect((await http('GET', `${UC}/catalogs`)).status).toBe(200);
  });

  test('a reply can be lost after the change was made', async () => {
    workspace.fail({ match: ({ body }) => body.name === 'd', drop: true, after: true });

    await expect(http('POST', `${UC}/catalogs`, { name: 'd' })).rejects.toThrow('fetch failed');
    expect(workspace.state.catalogs.has('d')).toBe(true);
  });

  test('a statement fails until the faults are cleared', async () => {
    workspace.failStatement(/DROP/, { message: 'No.' });
    expect(await submit('DROP VIEW c.s.v')).toMatchObject({ status: { state: 'FAILED', error: { message: 'No.' } } });

    workspace.clearFaults();
    expect(await submit('DROP VIEW c.s.v')).toMatchObject({ status: { state: 'SUCCEEDED' } });
  });

  test('a slow statement takes effect when it finishes, and never once cancelled', async () => {
    const exists: boolean[] = [];
    workspace.slowStatement(/DROP/, 2);
    const cancelled = `${STATEMENTS}/${String((await submit('DROP VIEW c.s.v')).statement_id)}`;
    await http('POST', `${cancelled}/cancel`);
    expect((await http('GET', cancelled)).body.status).toEqual({ state: 'CANCELED' });

    workspace.onChange(() => exists.push(workspace.state.tables.has('c.s.v')));
    const { statement_id, status } = await submit('DROP VIEW c.s.v');
    const poll = async () => (await http('GET', `${STATEMENTS}/${String(statement_id)}`)).body.status;

    expect([status, await poll(), await poll()]).toEqual(
      ['PENDING', 'RUNNING', 'SUCCEEDED'].map((state) => ({ state })),
    );
    expect(exists).toEqual([true, true, false]);
  });

  test('an error in an onChange callback reaches the test', async () => {
    workspace.onChange(() => {
      throw new Error('invariant broken');
    });
    await submit('SELECT 1');

    await expect(workspace.close()).rejects.toThrow('invariant broken');
  });
});
