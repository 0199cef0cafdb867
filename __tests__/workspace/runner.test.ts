import { join } from 'node:path';
import { openWorkspace } from '../support/deployment';
import { ROOT, scratch, writeFiles } from '../support/project';
import { run } from '../support/terraform';

const FUNCTION = {
  do: 'function',
  function: 'c.s.f',
  parameter_types: [],
  catalogs: ['c'],
  sql: ['CREATE OR REPLACE FUNCTION c.s.f() RETURNS boolean RETURN true'],
};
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

async function start() {
  const workspace = await openWorkspace();
  ['CREATE CATALOG c', 'CREATE SCHEMA c.s', 'CREATE TABLE c.s.t (id int, a string)'].forEach(workspace.sql);
  const home = scratch();
  const base = {
    HOME: home,
    LAKEFORM_WAREHOUSE_ID: workspace.addWarehouse('wh'),
    DATABRICKS_HOST: workspace.url,
    DATABRICKS_TOKEN: workspace.token,
  };
  const runner = (task: object, env = {}, mode = 'apply') =>
    run(process.execPath, [join(ROOT, 'dist', 'runner.cjs'), mode], {
      env: { ...base, LAKEFORM_TASK: JSON.stringify(task), ...env },
    });
  return { workspace, runner, home, warehouse: base.LAKEFORM_WAREHOUSE_ID };
}

test('a long statement is polled, not sent again', async () => {
  const { workspace, runner } = await start();
  workspace.slowStatement(/CREATE/, 3);
  expect((await runner(FUNCTION)).code).toBe(0);
  expect([workspace.statements.length, workspace.state.functions.size]).toEqual([1, 1]);
});

test.each([429, 503])('%i is tried again, within a bound', async (status) => {
  const { workspace, runner } = await start();
  const fault = { match: /POST .*statements/, status, headers: { 'retry-after': '0' }, message: 'slow down' };
  workspace.fail({ ...fault, times: 3 });
  expect((await runner(FUNCTION)).code).toBe(0);
  workspace.fail(fault);
  expect(await runner(FUNCTION)).toMatchObject({
    code: 1,
    output: expect.stringContaining('slow down (tried 8 times)'),
  });
});

test('a statement that got no reply is not sent blindly again, while a read is', async () => {
  const { workspace, runner } = await start();
  workspace.fail({ match: /GET .*functions/, drop: true, times: 2 });
  workspace.fail({ match: /POST .*statements/, drop: true, after: true });
  expect(await runner(FUNCTION)).toMatchObject({ code: 1, output: expect.stringContaining('got no reply') });
  expect(workspace.statements).toHaveLength(1);
});

test("the server's own error is shown, with no stack trace and no token", async () => {
  const { workspace, runner } = await start();
  workspace.failStatement(/CREATE/, { message: `[PERMISSION_DENIED] no CREATE FUNCTION for ${workspace.token}` });
  const { code, output } = await runner(FUNCTION);
  expect([code, output.trim().split('\n').at(-1)]).toEqual([
    1,
    'lakeform: [PERMISSION_DENIED] no CREATE FUNCTION for ***',
  ]);
});

test('it signs in by OAuth or by a profile', async () => {
  const { workspace, runner, home } = await start();
  const oauth = {
    DATABRICKS_TOKEN: '',
    DATABRICKS_CLIENT_ID: workspace.clientId,
    DATABRICKS_CLIENT_SECRET: workspace.clientSecret,
  };
  expect((await runner(FUNCTION, oauth)).code).toBe(0);
  expect(workspace.requests.filter(({ path }) => path === '/oidc/v1/token')).toHaveLength(1);
  expect(await runner(FUNCTION, { ...oauth, DATABRICKS_CLIENT_SECRET: 'wrong' })).toMatchObject({
    code: 1,
    output: expect.stringContaining('401'),
  });

  const profile = (name: string, token: string) =>
    `[${name}]\r\nhost = ${workspace.url}/ ; a comment\r\ntoken = ${token}\r\n`;
  writeFiles(home, { '.databrickscfg': profile('DEFAULT', 'wrong') + profile('ci', workspace.token) });
  const bare = { DATABRICKS_HOST: '', DATABRICKS_TOKEN: '' };
  expect((await runner(FUNCTION, { ...bare, LAKEFORM_PROFILE: 'ci' })).code).toBe(0);
  expect((await runner(FUNCTION, { ...bare, DATABRICKS_CONFIG_PROFILE: 'ci' })).code).toBe(0);
  expect((await runner(FUNCTION, bare)).output).toContain('401');
  expect((await runner(FUNCTION, { ...bare, LAKEFORM_PROFILE: 'nope' })).output).toContain('there is no profile nope');
  expect((await runner(FUNCTION, { DATABRICKS_TOKEN: '', DATABRICKS_CLI_PATH: join(home, 'none') })).output).toContain(
    'no credentials',
  );
});

test('a column that is not released stops a table task before any statement', async () => {
  const { workspace, runner } = await start();
  const outcome = await runner({ do: 'table', table: 'c.s.t', columns: ['`id` int', '`b` string'] });
  expect(outcome).toMatchObject({ code: 1, output: expect.stringContaining('c.s.t.a would lose its data') });
  expect(workspace.statements).toEqual([]);
});

test('a table task changes nothing the second time', async () => {
  const { workspace, runner } = await start();
  const task = {
    do: 'table',
    table: 'c.s.t',
    columns: ["`B` string COMMENT 'it\\'s'", '`id` int NOT NULL'],
    renamed: [{ name: 'B', from: 'a' }],
    primary_key: ['id'],
  };
  expect((await runner(task)).code).toBe(0);
  expect(workspace.state.tables.get('c.s.t').columns).toMatchObject([
    { name: 'B', comment: "it's" },
    { name: 'id', nullable: false },
  ]);
  const count = workspace.statements.length;
  expect((await runner(task)).code).toBe(0);
  expect(workspace.statements).toHaveLength(count);
});

test('a removal succeeds when its object is gone, and keeps a function that a table still uses', async () => {
  const { workspace, runner } = await start();
  const owned = { do: 'own function', function: 'c.s.f', managed: true, catalogs: ['c'] };
  for (const task of [
    { do: 'own attachment', table: 'c.s.gone' },
    { do: 'own attachment', table: 'c.s.t', column: 'gone' },
    owned,
  ]) {
    expect((await runner(task, {}, 'remove')).code).toBe(0);
  }
  [FUNCTION.sql[0], 'ALTER TABLE c.s.t SET ROW FILTER c.s.f ON ()'].forEach(workspace.sql);
  expect((await runner(owned, {}, 'remove')).output).toContain('still the row filter of c.s.t');
  expect(workspace.statements).toEqual([]);
});

test.each([{ drop: true }, { status: 503 }])(
  'a Genie create that happened but ended in %j makes no twin',
  async (fault) => {
    const { workspace, runner } = await start();
    workspace.fail({ match: /POST .*genie\/spaces$/, after: true, times: 1, ...fault });
    expect((await runner(SPACE)).code).toBe(0);
    expect([...workspace.state.genieSpaces.values()].map(({ title }) => title)).toEqual(['Ask']);
  },
);

test("a Genie space is found after an edit in the UI, and someone else's is not taken", async () => {
  const { workspace, runner, warehouse } = await start();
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
