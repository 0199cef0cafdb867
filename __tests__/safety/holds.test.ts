import { Rehearsal } from '../support/rehearsal';
import { holdsLeft } from './goal';
import { entry, tables, view } from './spec-parts';
import { specs, Trial } from './trial';

const policed = (column: string) =>
  specs(`
column_masks: {m: {type: string, method: redact}}
governed_tags: {pii: {values: [email]}}
policies: {p: {on: c.s, mask: m, columns: pii=email}}
tables:
  t:
    columns: [{name: id, type: int}, {${column}, type: string, tags: {pii: email}}]
    grants: {analysts: read}`);
const [BEFORE, RENAMED] = [policed('name: email'), policed('name: mail, renamed_from: email')];

async function given(...byHand: string[]) {
  const rehearsal = await Rehearsal.start();
  expect(await rehearsal.apply(BEFORE)).toMatchObject({ ok: true });
  const { workspace } = rehearsal;
  byHand.forEach(workspace.sql);
  return { rehearsal, workspace, table: () => workspace.state.tables.get('c.s.t') };
}

describe("a hold in the place of someone else's filter", () => {
  async function held() {
    const all = await given(
      'CREATE FUNCTION c.s.own(v int) RETURNS boolean RETURN false',
      'ALTER TABLE c.s.t SET ROW FILTER c.s.own ON (id)',
    );
    all.workspace.failStatement(/RENAME COLUMN/, { times: 1 });
    expect(await all.rehearsal.apply(RENAMED)).toMatchObject({ ok: false });
    expect(all.table().row_filter.function_name).toBe('c.s.lakeform_hold');
    return all;
  }

  test('gives that filter back', async () => {
    const { rehearsal, table } = await held();
    expect(await rehearsal.apply(RENAMED)).toMatchObject({ ok: true });
    expect(table().row_filter).toMatchObject({ function_name: 'c.s.own', input_column_names: ['id'] });
  });

  test('stays when the record is deleted, until the filter is set by hand', async () => {
    const { rehearsal, workspace, table } = await held();
    workspace.call('POST', '/api/2.0/workspace/delete', { path: '/Shared/.lakeform/memory' });
    const advice = expect.stringContaining('Set or drop its row filter by hand');
    expect(await rehearsal.apply(BEFORE)).toEqual({ ok: false, output: advice });
    expect(table().row_filter.function_name).toBe('c.s.lakeform_hold');
    workspace.sql('ALTER TABLE c.s.t SET ROW FILTER c.s.own ON (id)');
    expect(await rehearsal.apply(BEFORE)).toMatchObject({ ok: true });
    expect(table().row_filter.function_name).toBe('c.s.own');
  });
});

test('a table that cannot be held is not changed, and the message says what to do', async () => {
  const { rehearsal, table } = await given('ALTER TABLE c.s.t ADD CONSTRAINT k CHECK (id > 0)');
  expect(await rehearsal.apply(RENAMED)).toEqual({ ok: false, output: expect.stringContaining('could not be held') });
  expect(table().columns.map(({ name }) => name)).toEqual(['id', 'email']);
});

test('a view that is let go while it is held fails the apply, and stays held', async () => {
  const trial = await Trial.rehearsed();
  await trial.given(tables(entry('t')) + view('SELECT id FROM c.s.t'));
  await trial.givenFailed(
    tables(entry('t'), entry('u')) + view('SELECT id FROM c.s.u', 'grants: {analysts: read, finance: read}'),
    /CREATE TABLE/,
  );
  expect(await trial.failureOf(`${tables(entry('t'))}views: {v: {managed: false}}`)).toContain(
    'was let go while an apply held it',
  );
  expect(holdsLeft(trial.workspace)).toEqual([expect.stringContaining('c.s.v')]);
});
