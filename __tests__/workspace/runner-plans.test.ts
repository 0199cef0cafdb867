import * as fs from 'node:fs';
import { join } from 'node:path';
import { startRunner } from '../support/runner';
import { splitBy } from '../support/split';

const spec = (value: number) => `functions: {f: {returns: int, sql: "${value}"}}`;
const refusal = (text: string) => ({ code: 1, output: expect.stringContaining(text) });

test('a plan is refused once other specs are synthesized, and holds again when the same are', async () => {
  const { workspace, runner, plan } = await startRunner();
  const task = plan(spec(1));
  plan(spec(2));
  expect(await runner(task)).toEqual(refusal('the specs were synthesized again after this plan was made. Plan again.'));
  expect(workspace.requests).toEqual([]);
  plan(spec(1));
  expect((await runner(task)).code).toBe(0);
  expect(workspace.state.functions.get('c.s.f').routine_definition).toBe('1');
});

test('a plan holds for a checkout with Windows line ends', async () => {
  const { workspace, runner, plan, folderOf } = await startRunner();
  const task = plan(spec(1));
  const file = join(folderOf('prod'), 'lakeform', 'wanted', 'schema--c--s.json');
  fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replaceAll('\n', '\r\n'));
  expect([(await runner(task)).code, workspace.state.functions.size]).toEqual([0, 1]);
});

test('a stack of a split is refused without the others beside it', async () => {
  const { workspace, runner, plan, folderOf } = await startRunner();
  const task = plan(spec(1), splitBy('schema'), 'prod--c--s');
  fs.rmSync(folderOf('prod--c'), { recursive: true });
  expect(await runner(task)).toEqual(refusal('A stack is applied with the others of its environment beside it'));
  expect(workspace.requests).toEqual([]);
});

test("a record that was sealed with another state's key is refused", async () => {
  const { workspace, runner, plan } = await startRunner();
  await runner(plan(spec(1)));
  const task = plan(spec(2));
  expect(await runner({ ...task, record: { ...task.record, key: 'other' } })).toEqual(
    refusal('was not written by this project'),
  );
  expect(workspace.state.functions.get('c.s.f').routine_definition).toBe('1');
});
