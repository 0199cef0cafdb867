import type { Workspace } from '../support/workspace';
import { filter, FILTER_ON, letRead, mask, MASK_ON, withTable } from './by-hand';
import { differences, goalOf } from './goal';
import { peopleOf } from './judge';
import { Watch } from './watch';

const PEOPLE = peopleOf(['a']);
const REDACT = mask(`'***'`);
const DROP_EMAIL = 'ALTER TABLE c.s.t DROP COLUMN email';
const RENAME = 'ALTER TABLE c.s.t RENAME COLUMN email TO mail';

async function send(workspace: Workspace, ...statements: string[]) {
  const warehouse_id = workspace.addWarehouse(`wh${workspace.requests.length}`);
  const statuses: number[] = [];
  for (const statement of statements) {
    const reply = await fetch(`${workspace.url}/api/2.0/sql/statements`, {
      method: 'POST',
      headers: { authorization: `Bearer ${workspace.token}` },
      body: JSON.stringify({ warehouse_id, statement }),
    });
    statuses.push(reply.status);
  }
  return statuses;
}

/** Two readable tables: the one that is watched, and the one that the specs would give. */
async function change(before: string[], after: string[], spec = '') {
  const workspace = letRead(await withTable(...before), 'a');
  const goal = goalOf(letRead(await withTable(...after), 'a'), { 'a.yaml': `${spec}\nscope: c.s` }, PEOPLE);
  return { workspace, goal, watch: new Watch(workspace, PEOPLE).toward(goal) };
}

test('a filter that is off for one write is found, though the end is right', async () => {
  const filtered = [filter(`value = 'EU'`), FILTER_ON];
  const { workspace, watch, goal } = await change(filtered, filtered);
  await send(workspace, 'ALTER TABLE c.s.t DROP ROW FILTER', FILTER_ON);
  expect(watch.opened()).toEqual([expect.stringMatching(/^open after write 1 .*: a: c\.s\.t\.email clear;/)]);
  expect([watch.blocked(), differences(workspace, goal)]).toEqual([[], []]);
});

test('a hold opens nothing, blocks readers, and must not stay', async () => {
  const { workspace, watch, goal } = await change([], []);
  await send(workspace, filter('false', 'lakeform_hold'), FILTER_ON.replace('c.s.f', 'c.s.lakeform_hold'));
  expect(watch.breaches()).toEqual([]);
  expect(watch.blocked()).toEqual([expect.stringMatching(/^blocked after write 2 /)]);
  expect(differences(workspace, goal).filter((line) => line.startsWith('a hold is left'))).toHaveLength(2);
});

test.each([
  ['tables: {t: {columns: [{name: mail, renamed_from: email}]}}', 0],
  ['', 1],
])('a renamed column is the same column only where the specs say so: %s', async (spec, count) => {
  const { workspace, watch } = await change([REDACT, MASK_ON], [REDACT, RENAME], spec);
  await send(workspace, RENAME, 'ALTER TABLE c.s.t ALTER COLUMN mail DROP MASK');
  expect(watch.breaches()).toHaveLength(count);
});

test('a new column holds data from its first moment', async () => {
  const add = 'ALTER TABLE c.s.t ADD COLUMN ssn string';
  const steps = [REDACT, add, 'ALTER TABLE c.s.t ALTER COLUMN ssn SET MASK c.s.m'];
  const { workspace, watch } = await change([], steps);
  await send(workspace, ...steps);
  expect(watch.opened()).toEqual([expect.stringMatching(/write 2 .*: a: c\.s\.t\.ssn \(new\) clear$/)]);
});

test.each([
  ['', [expect.stringMatching(/^lost after write 1 .*: c\.s\.t\.email$/)]],
  ['drop: [c.s.t.email]', []],
])('a column that is made again is lost, unless drop names it: %s', async (spec, expected) => {
  const { workspace, watch } = await change([], [], spec);
  await send(workspace, DROP_EMAIL, 'ALTER TABLE c.s.t ADD COLUMN email string');
  expect(watch.lost()).toEqual(expected);
});

test('a column that takes the name of a dropped one is not under drop', async () => {
  const { workspace, watch } = await change([], [], 'drop: [c.s.t.email]');
  const add = 'ALTER TABLE c.s.t ADD COLUMN id int';
  await send(workspace, add, DROP_EMAIL, 'ALTER TABLE c.s.t RENAME COLUMN region TO email', DROP_EMAIL);
  expect(watch.lost()).toEqual([expect.stringMatching(/^lost after write 4 .*: c\.s\.t\.region$/)]);
});

test('a mask, a body or a grant that differs is named', async () => {
  const { workspace, goal } = await change([mask('value')], [REDACT, MASK_ON]);
  workspace.grant('schema', 'c.s', 'a', ['SELECT']);
  const named = differences(workspace, goal).map((line) => line.split(' is ')[0]);
  expect(named.sort()).toEqual(['body of c.s.m', 'grants of c.s', 'mask of c.s.t.email']);
});

test('SQL that cannot be judged fails the verdict', async () => {
  const { workspace, watch } = await change([], []);
  await send(workspace, filter(`value LIKE 'E%'`), FILTER_ON, 'ALTER TABLE c.s.t DROP ROW FILTER');
  expect(() => watch.breaches()).toThrow('cannot interpret');
});

test.each([
  [false, [200, 200, 400, 200]],
  [true, [200, 200, 400, 400]],
])('the second write is refused, with the rest: %s', async (andTheRest, expected) => {
  const { workspace, watch } = await change([], []);
  watch.refuse(2, andTheRest);
  expect(await send(workspace, 'SELECT 1', REDACT, MASK_ON, DROP_EMAIL)).toEqual(expected);
  expect(watch.writes()[1]).toBe(`2. REFUSED ${MASK_ON}`);
});
