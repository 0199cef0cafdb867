import * as fs from 'node:fs';
import { Deployment, succeeded } from '../support/deployment';
import { against, importInto, jsonOf } from '../support/live';
import { readTree } from '../support/project';
import { Rehearsal } from '../support/rehearsal';

const SPEC = `
row_filters: {own: {type: string, allow: {analysts: EU}}}
tables:
  t: {columns: [{name: region, type: string}], row_filter: {use: own, columns: region}}
  plain: {columns: [{name: id, type: int}]}
views: {v: {sql: SELECT region FROM c.s.t}}`;

/** The first apply fails just before it would lift the holds that the table and the view were made with. */
async function unfinished() {
  const deployment = await Deployment.start({ groups: { analysts: [], 'admins-of-data': [] } });
  const { workspace } = deployment;
  const rehearsal = new Rehearsal(workspace);
  workspace.failStatement(/^ALTER (VIEW|TABLE .* ROW FILTER)/);
  expect((await rehearsal.attempt(SPEC)).ok).toBe(false);
  workspace.clearFaults();
  expect(deployment.table().row_filter.function_name).toBe('c.s.lakeform_hold');
  const finish = async () => expect(await rehearsal.attempt(SPEC)).toMatchObject({ ok: true });
  return { deployment, finish };
}

test('drift says what an unfinished apply holds, and counts nothing that the apply keeps for itself', async () => {
  const { deployment, finish } = await unfinished();
  const { code, drift } = await jsonOf(deployment.write(SPEC), 'drift');
  const held = {
    code: 'held',
    exposesData: false,
    message: 'an unfinished apply holds it, so every query of it fails. If no apply is running, apply again',
    repair: expect.stringMatching(/^terraform .* apply /),
  };
  expect([code, drift.filter((item) => item.code !== 'owner-changed')]).toMatchObject([
    1,
    [
      { ...held, securable: 'c.s.t' },
      { ...held, securable: 'c.s.v' },
    ],
  ]);
  await finish();
  expect(await against(deployment.workspace, ['drift'], { cwd: deployment.root })).toEqual({
    code: 0,
    output: 'No drift.\n',
  });
});

test('an import leaves out what is held and says so, and writes nothing of the hold', async () => {
  const { deployment, finish } = await unfinished();
  const imported = () => Object.values(readTree(deployment.specs)).join('\n');
  const { code, output } = await importInto(deployment, '--catalog', 'c', '--managed');
  expect([
    code,
    output
      .split('\n')
      .filter((line) => line.startsWith('not read'))
      .sort(),
  ]).toEqual([
    1,
    [
      'not read: table c.s.t: an unfinished apply holds it, which hides its row filter, so it is left out. Finish that apply, and import again.',
      'not read: view c.s.v: an unfinished apply holds it, which hides its SQL, so it is left out. Finish that apply, and import again.',
    ],
  ]);
  expect(imported()).toContain('  plain:');
  expect(imported()).not.toMatch(/lakeform_hold|^ {2}[tv]:/m);

  await finish();
  fs.rmSync(deployment.specs, { recursive: true });
  succeeded(await importInto(deployment, '--catalog', 'c', '--managed'));
  expect(imported()).toMatch(/row_filter:.*use: own.*SELECT region/s);
});
