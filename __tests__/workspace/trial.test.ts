import { BELIEFS } from '../../workspace/doctor/beliefs';
import { atEnd } from '../support/cleanup';
import { Deployment } from '../support/deployment';
import { against, jsonOf } from '../support/live';
import { start } from '../support/running';
import { terraformEnv } from '../support/terraform';
import { startWorkspace } from '../support/workspace';
import { type Engine, execute } from '../support/workspace/sql/execute';

const TRIAL = ['doctor', '--trial', 'c.scratch'];

/** The stand-in holds no values, so each test says what kind of workspace it is. */
async function given(engine: Engine = execute) {
  const workspace = await startWorkspace({}, engine);
  atEnd(() => workspace.close());
  workspace.addWarehouse('wh');
  ['CREATE CATALOG c', 'CREATE SCHEMA c.theirs', 'CREATE TABLE c.theirs.t (id int)'].forEach(workspace.sql);
  const deployment = new Deployment(workspace).write('');
  const { schemas, tables, functions } = workspace.state;
  const contents = () => [schemas, tables, functions].flatMap((all) => [...all.keys()]);
  return { workspace, deployment, contents, before: contents() };
}

const answering =
  (value: string): Engine =>
  (state, sql) =>
    sql.startsWith('SELECT a FROM') ? { column: 'a', value } : execute(state, sql);

const verdicts = ({ beliefs }) => beliefs.map(({ holds }) => holds);

test('every belief holds in a workspace that behaves so, and nothing is left', async () => {
  const { deployment, contents, before } = await given((state, sql) => {
    const kept = sql.startsWith('CREATE OR REPLACE') && state.functions.has('c.scratch.replaced');
    return kept ? undefined : answering('a')(state, sql);
  });
  const result = await jsonOf(deployment, ...TRIAL);
  expect([result.code, verdicts(result)]).toEqual([0, BELIEFS.map(() => true)]);
  expect(contents()).toEqual(before);
});

test('none holds in a workspace that behaves otherwise', async () => {
  const { workspace, deployment, contents, before } = await given((state, sql) => {
    if (sql.includes('__materialization') && sql.startsWith('SELECT')) return { column: 'a', value: 'in the clear' };
    const result = answering('b')(state, sql);
    if (sql.includes('`stored`')) execute(state, 'CREATE TABLE c.scratch.__materialization_mat_1 (a string)');
    for (const table of sql.includes('RENAME') ? state.tables.values() : []) {
      for (const column of table.columns) {
        delete column.mask;
        state.tags.delete(column);
      }
    }
    return result;
  });
  workspace.failStatement(/`filtered` RENAME/, { message: 'the column is in use' });
  workspace.fail({ match: ({ body }) => body.tag_key === 'lakeform/trial', status: 400 });
  const { code, output } = await against(workspace, TRIAL, { cwd: deployment.root });
  expect([code, output.match(/^does not hold/gm).length]).toEqual([0, BELIEFS.length]);
  expect(output).toMatch(
    /is refused: .*in use[^]*gone after[^]*no tag[^]*grant and its owner[^]*by place[^]*without its/,
  );
  expect(contents()).toEqual(before);
});

test('what could not be tried is unknown', async () => {
  const { workspace, deployment, contents, before } = await given();
  workspace.failStatement(/MATERIALIZED|RENAME/, { message: 'PERMISSION_DENIED' });
  const result = await jsonOf(deployment, ...TRIAL);
  expect([result.code, result.partial, verdicts(result)]).toEqual([
    2,
    true,
    [null, null, null, false, null, null, true],
  ]);
  expect(contents()).toEqual(before);
});

test.each([
  ['c.theirs', 'exists'],
  ['C.THEIRS', 'exists'],
  ['c.s', 'the specs declare'],
  ['c', 'catalog.schema'],
  ['c.x` CASCADE; --', 'catalog.schema'],
])('%s is refused before any statement', async (schema, reason) => {
  const { workspace, deployment } = await given();
  const outcome = await against(workspace, ['doctor', '--trial', schema], { cwd: deployment.root });
  expect([outcome.code, outcome.output, workspace.statements]).toEqual([2, expect.stringContaining(reason), []]);
});

test('a schema that was made without a reply is removed', async () => {
  const { workspace, deployment, contents, before } = await given();
  workspace.fail({ match: /POST .*statements/, drop: true, after: true, times: 1 });
  expect((await against(workspace, TRIAL, { cwd: deployment.root })).code).toBe(2);
  expect([workspace.statements.length, contents()]).toEqual([2, before]);
});

test('a namesake that someone made meanwhile is kept', async () => {
  const { workspace, deployment, contents } = await given((state, sql) => {
    if (sql.includes('--trial')) execute(state, 'CREATE SCHEMA c.scratch');
    return execute(state, sql);
  });
  expect((await against(workspace, TRIAL, { cwd: deployment.root })).code).toBe(2);
  expect(contents()).toContain('c.scratch');
});

test('a schema that cannot be dropped is named, with the statement to run', async () => {
  const { workspace, deployment } = await given(answering('a'));
  workspace.failStatement(/DROP SCHEMA/);
  const { code, output } = await against(workspace, TRIAL, { cwd: deployment.root });
  expect([code, output]).toEqual([1, expect.stringContaining('run DROP SCHEMA `c`.`scratch` CASCADE')]);
});

test('Ctrl-C removes the schema', async () => {
  const { workspace, deployment, contents, before } = await given();
  workspace.slowStatement(/CREATE TABLE/, 2);
  const { child, ended, seen } = start(TRIAL, deployment.root, terraformEnv(workspace));
  workspace.onChange(() => void (workspace.statements.length === 1 && child.kill('SIGINT')));
  expect([await ended, seen.stdout, contents()]).toEqual([2, expect.stringContaining('was stopped'), before]);
});
