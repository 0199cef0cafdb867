import { join } from 'node:path';
import { writeFiles } from '../support/project';
import { Rehearsal } from '../support/rehearsal';
import { startRunner } from '../support/runner';

const FUNCTION = 'functions: {f: {returns: boolean, sql: "true"}}';
const SPACE = {
  do: 'genie space',
  key: 'p/e/g',
  title: 'Ask',
  folder: '/Shared/p',
  permissions: [],
  space: {
    version: 2,
    config: { sample_questions: [{ id: 'a'.repeat(32), question: ['Why?'] }] },
    data_sources: { tables: [{ identifier: 'c.s.t' }] },
  },
};

test('a long statement is polled, not sent again', async () => {
  const { workspace, runner, plan } = await startRunner();
  const task = plan(FUNCTION);
  workspace.slowStatement(/CREATE/, 3);
  expect((await runner(task)).code).toBe(0);
  expect([workspace.statements.length, workspace.state.functions.size]).toEqual([1, 1]);
});

test.each([429, 503])('%i is tried again, within a bound', async (status) => {
  const { workspace, runner, plan } = await startRunner();
  const task = plan(FUNCTION);
  const fault = { match: /POST .*statements/, status, headers: { 'retry-after': '0' }, message: 'slow down' };
  workspace.fail({ ...fault, times: 3 });
  expect((await runner(task)).code).toBe(0);
  workspace.fail(fault);
  expect(await runner(plan(FUNCTION.replace('true', 'false')))).toMatchObject({
    code: 1,
    output: expect.stringContaining('slow down (tried 8 times)'),
  });
});

test('a statement that got no reply is not sent blindly again, while a read is', async () => {
  const { workspace, runner, plan } = await startRunner();
  const task = plan(FUNCTION);
  workspace.fail({ match: /GET .*functions/, drop: true, times: 2 });
  workspace.fail({ match: /POST .*statements/, drop: true, after: true });
  expect(await runner(task)).toMatchObject({ code: 1, output: expect.stringContaining('got no reply') });
  expect(workspace.statements).toHaveLength(1);
});

test("the server's own error is shown, with no stack trace and no token", async () => {
  const { workspace, runner, plan } = await startRunner();
  const task = plan(FUNCTION);
  workspace.failStatement(/CREATE/, { message: `[PERMISSION_DENIED] no CREATE FUNCTION for ${workspace.token}` });
  const { code, output } = await runner(task);
  expect([code, output.trim().split('\n').at(-1)]).toEqual([
    1,
    'lakeform: [PERMISSION_DENIED] no CREATE FUNCTION for ***',
  ]);
});

test('it signs in by OAuth or by a profile', async () => {
  const { workspace, runner, plan, home } = await startRunner();
  const task = plan(FUNCTION);
  const oauth = {
    DATABRICKS_TOKEN: '',
    DATABRICKS_CLIENT_ID: workspace.clientId,
    DATABRICKS_CLIENT_SECRET: workspace.clientSecret,
  };
  expect((await runner(task, oauth)).code).toBe(0);
  expect(workspace.requests.filter(({ path }) => path === '/oidc/v1/token')).toHaveLength(1);
  expect(await runner(task, { ...oauth, DATABRICKS_CLIENT_SECRET: 'wrong' })).toMatchObject({
    code: 1,
    output: expect.stringContaining('401'),
  });

  const profile = (name: string, token: string) =>
    `[${name}]\r\nhost = ${workspace.url}/ ; a comment\r\ntoken = ${token}\r\n`;
  writeFiles(home, { '.databrickscfg': profile('DEFAULT', 'wrong') + profile('ci', workspace.token) });
  const bare = { DATABRICKS_HOST: '', DATABRICKS_TOKEN: '' };
  expect((await runner(task, { ...bare, LAKEFORM_PROFILE: 'ci' })).code).toBe(0);
  expect((await runner(task, { ...bare, DATABRICKS_CONFIG_PROFILE: 'ci' })).code).toBe(0);
  expect((await runner(task, bare)).output).toContain('401');
  expect((await runner(task, { ...bare, LAKEFORM_PROFILE: 'nope' })).output).toContain('there is no profile nope');
  expect((await runner(task, { DATABRICKS_TOKEN: '', DATABRICKS_CLI_PATH: join(home, 'none') })).output).toContain(
    'no credentials',
  );
});

const table = (columns: string, more = '') => `tables: {t: {columns: [{name: id, type: int}, ${columns}], ${more}}}`;

test('a column that is not released stops the apply before any statement', async () => {
  const rehearsal = await Rehearsal.start();
  await rehearsal.attempt(table('{name: a, type: string}'));
  const before = [...rehearsal.workspace.statements];
  expect(await rehearsal.attempt(`${FUNCTION}\n${table('{name: b, type: string}')}`)).toEqual({
    ok: false,
    output: expect.stringContaining('c.s.t.a would lose its data'),
  });
  expect(rehearsal.workspace.statements).toEqual(before);
});

test('a phase changes nothing the second time', async () => {
  const { workspace, runner, plan } = await startRunner();
  const task = plan(`
tables:
  t:
    columns: [{name: B, type: string, description: "it's", renamed_from: a}, {name: id, type: int}]
    primary_key: id`);
  expect((await runner(task)).code).toBe(0);
  expect(workspace.state.tables.get('c.s.t').columns).toMatchObject([
    { name: 'B', comment: "it's" },
    { name: 'id', nullable: false },
  ]);
  const count = workspace.requests.length;
  expect((await runner(task)).code).toBe(0);
  expect(workspace.requests.slice(count).filter(({ method }) => method !== 'GET')).toEqual([]);
});

test('a removal succeeds when its object is gone, and keeps a function that a table still uses', async () => {
  const { workspace, runner } = await startRunner();
  const owned = { do: 'own function', function: 'c.s.f', managed: true, catalogs: ['c'] };
  for (const task of [owned, { do: 'own metric view', view: 'c.s.gone', managed: true }]) {
    expect((await runner(task, {}, 'remove')).code).toBe(0);
  }
  workspace.sql('CREATE FUNCTION c.s.f() RETURNS boolean RETURN true');
  workspace.sql('ALTER TABLE c.s.t SET ROW FILTER c.s.f ON ()');
  expect((await runner(owned, {}, 'remove')).output).toContain('c.s.f is kept, because it still guards table c.s.t');
  expect(workspace.statements).toEqual([]);
});

test("a policy's function stays for a table below the policy, and not for a view, which no policy guards", async () => {
  const { workspace, runner, plan } = await startRunner();
  workspace.call('POST', '/api/2.1/tag-policies', { tag_key: 'pii' });
  const task = plan(`
governed_tags: {pii: {managed: false}}
column_masks: {m: {type: string, method: redact}}
policies: {p: {on: c, mask: c.s.m, columns: pii}}`);
  expect(await runner(task)).toMatchObject({ code: 0 });
  const owned = { do: 'own function', function: 'c.s.m', managed: true, catalogs: ['c'], stack: task.stack };
  workspace.sql('CREATE VIEW c.s.v AS SELECT 1 AS n');
  expect((await runner(owned, {}, 'remove')).output).toContain('it still guards table c.s.t. Detach');
  workspace.sql('DROP TABLE c.s.t');
  expect(await runner(owned, {}, 'remove')).toMatchObject({ code: 0 });
  expect([...workspace.state.functions.keys()]).toEqual([]);
});

test.each([
  ['reads', 'GET'],
  ['deletes', 'DELETE'],
])("a policy's function is dropped though the policy's schema goes as the runner %s the policy", async (_, method) => {
  const { workspace, runner, plan } = await startRunner();
  workspace.call('POST', '/api/2.1/tag-policies', { tag_key: 'pii' });
  workspace.sql('CREATE SCHEMA c.other');
  const task = plan(`
schemas: {c.other: }
governed_tags: {pii: {managed: false}}
column_masks: {m: {type: string, method: redact}}
policies: {p: {on: c.other, mask: c.s.m, columns: pii}}`);
  expect(await runner(task)).toMatchObject({ code: 0 });
  workspace.fail({ match: (request) => request.method === method && request.path.includes('/policies/'), status: 404 });
  const owned = { do: 'own function', function: 'c.s.m', managed: true, catalogs: ['c'], stack: task.stack };
  expect(await runner(owned, {}, 'remove')).toMatchObject({ code: 0 });
  expect([...workspace.state.functions.keys()]).toEqual([]);
});

test('a filter and a mask can leave the specs once their table is gone', async () => {
  const rehearsal = await Rehearsal.start();
  const { workspace } = rehearsal;
  ['CREATE CATALOG raw', 'CREATE TABLE raw.default.t (a string)'].forEach(workspace.sql);
  const { ok } = await rehearsal.attempt(`
catalogs: {raw: {managed: false}}
schemas: {raw.default: {managed: false}}
row_filters: {f: {type: string, allow: {analysts: EU}}}
column_masks: {m: {type: string, method: redact}}
tables: {raw.default.t: {managed: false, row_filter: {use: c.s.f, columns: a}, masks: {a: c.s.m}}}`);
  expect([ok, workspace.state.functions.size]).toEqual([true, 2]);
  workspace.sql('DROP TABLE raw.default.t');
  expect([(await rehearsal.attempt('')).ok, workspace.state.functions.size]).toEqual([true, 0]);
});

test.each([{ drop: true }, { status: 503 }])(
  'a Genie create that happened but ended in %j makes no twin',
  async (fault) => {
    const { workspace, runner } = await startRunner();
    workspace.fail({ match: /POST .*genie\/spaces$/, after: true, times: 1, ...fault });
    expect((await runner(SPACE)).code).toBe(0);
    expect([...workspace.state.genieSpaces.values()].map(({ title }) => title)).toEqual(['Ask']);
  },
);

test("someone else's Genie space that cannot be exported does not stop ours", async () => {
  const { workspace, runner, warehouse } = await startRunner();
  const theirs = { title: 'Theirs', warehouse_id: warehouse, serialized_space: JSON.stringify(SPACE.space) };
  workspace.call('POST', '/api/2.0/workspace/mkdirs', { path: SPACE.folder });
  const { space_id: id } = workspace.call('POST', '/api/2.0/genie/spaces', { ...theirs, parent_path: SPACE.folder });
  workspace.fail({ match: new RegExp(`GET .*${id}`), status: 400 });
  expect((await runner(SPACE)).code).toBe(0);
  expect([...workspace.state.genieSpaces.values()].map(({ title }) => title)).toEqual(['Theirs', 'Ask']);
});

test("a Genie space is found after an edit in the UI, and someone else's is not taken", async () => {
  const { workspace, runner, warehouse } = await startRunner();
  await runner(SPACE);
  const [id] = workspace.state.genieSpaces.keys();
  workspace.call('PATCH', `/api/2.0/genie/spaces/${id}`, { title: 'Edited', description: 'Mine now' });
  await runner(SPACE);
  expect([...workspace.state.genieSpaces.values()]).toMatchObject([{ space_id: id, title: 'Ask' }]);

  const theirs = {
    title: 'Theirs',
    parent_path: '/Shared/p',
    warehouse_id: warehouse,
    serialized_space: JSON.stringify({ ...SPACE.space, config: undefined }),
  };
  const { space_id: other } = workspace.call('POST', '/api/2.0/genie/spaces', theirs);
  const second = { ...SPACE, key: 'p/e/h', title: 'Theirs' };
  expect((await runner(second)).output).toContain(`set adopt: true and id: ${other}`);
  expect((await runner({ ...second, adopt_id: other })).code).toBe(0);
  expect(workspace.state.genieSpaces.size).toBe(2);
});
