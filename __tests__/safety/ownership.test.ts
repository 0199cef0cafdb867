import { Rehearsal } from '../support/rehearsal';
import { BY_TAG, MASK, raw, RAW_BY_HAND, READ, table, TAGGED, text, WITH_MASK, WITH_POLICY } from './spec-parts';
import { specs, Trial } from './trial';

/** What Lakeform may take away, and what it must leave. */

const EMAIL = text('email', `mask: m, ${TAGGED}`);
const mask = (more = '') => `column_masks: {m: {type: string, method: redact, ${more}}}\n`;

async function start(settings = '') {
  const rehearsal = await Rehearsal.start();
  const { workspace } = rehearsal;
  const attempt = (spec: string) => rehearsal.apply(specs(spec, settings));
  const apply = async (spec: string) => expect(await attempt(spec)).toMatchObject({ ok: true });
  return { workspace, attempt, apply, columns: () => workspace.state.tables.get('c.s.t').columns };
}

test('a table that is let go keeps its mask, tags and function, and loses the grants of the specs', async () => {
  const { workspace, attempt, apply, columns } = await start();
  await apply(mask() + table([EMAIL], 'grants: {analysts: read}'));
  await apply(mask() + table([EMAIL], 'grants: {analysts: read}, managed: false'));
  expect(await attempt('')).toEqual({ ok: false, output: expect.stringContaining('it still guards table c.s.t') });
  await apply(mask('managed: false'));
  await apply('');
  expect(columns()[1].mask).toMatchObject({ function_name: 'c.s.m' });
  expect(workspace.tags('columns', 'c.s.t.email')).toEqual({ pii: 'email' });
  expect([[...workspace.state.functions.keys()], workspace.grants('table', 'c.s.t')]).toEqual([['c.s.m'], {}]);
});

test('without protection, a column goes when it leaves the specs, and one that they did not declare stays', async () => {
  const { workspace, apply, columns } = await start('protect: false');
  await apply(table(['{name: ours, type: int}']));
  workspace.sql('ALTER TABLE c.s.t ADD COLUMN theirs int');
  await apply(table([]));
  expect(columns().map(({ name }) => name)).toEqual(['id', 'theirs']);
});

test("someone else's mask and tag stay when ours leave the specs", async () => {
  const { workspace, apply, columns } = await start();
  const note = '{name: note, type: string}';
  await apply(mask() + table([EMAIL, note]));
  workspace.sql("CREATE FUNCTION c.s.own(v string) RETURNS string RETURN '***'");
  workspace.sql('ALTER TABLE c.s.t ALTER COLUMN note SET MASK c.s.own');
  const tag = { entity_type: 'columns', entity_name: 'c.s.t.email', tag_key: 'theirs', tag_value: 'x' };
  workspace.call('POST', '/api/2.1/unity-catalog/entity-tag-assignments', tag);
  await apply(table([text('email'), note]));
  expect(columns().map((column) => column.mask?.function_name)).toEqual([undefined, undefined, 'c.s.own']);
  expect(workspace.tags('columns', 'c.s.t.email')).toEqual({ theirs: 'x' });
});

test('a policy that has the name of another is refused, and that one stays as it is', async () => {
  const { workspace, attempt, apply } = await start();
  const policy = (except: string) =>
    `governed_tags: {pii: }\n${mask()}policies: {p: {on: c.s, mask: m, columns: pii, except: ${except}}}`;
  await apply(policy('finance'));
  workspace.call('POST', '/api/2.0/workspace/delete', { path: '/Shared/.lakeform/memory' });
  expect(await attempt(policy('analysts'))).toEqual({ ok: false, output: expect.stringContaining('exists already') });
  expect([...workspace.state.policies.values()]).toMatchObject([{ except_principals: ['finance'] }]);
});

describe('a revert after a failed apply', () => {
  test('gives back the masks that were set by hand, also after two failures', async () => {
    const trial = await Trial.rehearsed([
      ...RAW_BY_HAND,
      "CREATE FUNCTION raw.s.own(v string) RETURNS string RETURN '***'",
      ...['email', 'region'].map((name) => `ALTER TABLE raw.s.t ALTER COLUMN ${name} SET MASK raw.s.own`),
    ]);
    await trial.given(raw(READ));
    for (const masks of ['email: m', 'email: m, region: m']) {
      await trial.toward(MASK + raw(`masks: {${masks}}, grants: {analysts: read, finance: read}`));
      await trial.refused(/permissions.*finance/);
    }
    await trial.given(raw(READ));
    expect(trial.breaches()).toEqual([]);
    expect(trial.table('raw.s.t').columns.map(({ mask }) => mask?.function_name)).toEqual(['raw.s.own', 'raw.s.own']);
  });

  test.each([
    ['mask', WITH_MASK, 'mask: m', (trial: Trial) => trial.sql('ALTER TABLE c.s.t ALTER COLUMN email SET MASK c.s.m')],
    ['tag', WITH_POLICY, TAGGED, (trial: Trial) => trial.tagColumn('c.s.t.email', 'pii', 'email')],
  ])('leaves a %s that was set by hand, and that the failed specs declare', async (_, spec, guard, setByHand) => {
    const trial = await Trial.rehearsed();
    const before = spec.replace(guard, '');
    await trial.given(before);
    setByHand(trial);
    const seen = trial.seenBy('analysts');
    await trial.toward(spec.replace(READ, `${READ}, description: Orders`));
    await trial.refused(/Orders/);
    await trial.given(before);
    expect(trial.breaches()).toEqual([]);
    expect(trial.seenBy('analysts')).toEqual(seen);
  });

  test('removes the tag of a column whose rename was refused', async () => {
    const trial = await Trial.rehearsed();
    const before = BY_TAG + table([text('email')], READ);
    await trial.given(before);
    await trial.givenFailed(BY_TAG + table([text('mail', `${TAGGED}, renamed_from: email`)], READ), /RENAME COLUMN/);
    expect(trial.workspace.tags('columns', 'c.s.t.email')).toEqual({ pii: 'email' });
    await trial.given(before);
    expect(trial.workspace.tags('columns', 'c.s.t.email')).toEqual({});
  });
});

test('a table that is let go after a failed change of owner goes back to its owner', async () => {
  const trial = await Trial.rehearsed();
  await trial.given(table([], 'owner: finance'));
  await trial.givenFailed(table([], 'owner: contractors, description: Orders'), /Orders/);
  await trial.given('tables: {t: {managed: false}}');
  expect(trial.table().owner).toBe('finance');
});
