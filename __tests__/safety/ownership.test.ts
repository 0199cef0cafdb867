import { Rehearsal } from '../support/rehearsal';
import { specs } from './trial';

/** What Lakeform may take away, and what it must leave. */

const mask = (more = '') => `column_masks: {m: {type: string, method: redact, ${more}}}\n`;
const table = (columns: string, more = '') => `tables: {t: {columns: [{name: id, type: int}, ${columns}], ${more}}}\n`;
const EMAIL = '{name: email, type: string, mask: m, tags: {pii: email}}';

async function start(settings = '') {
  const rehearsal = await Rehearsal.start();
  const { workspace } = rehearsal;
  const attempt = (spec: string) => rehearsal.apply(specs(spec, settings));
  const apply = async (spec: string) => expect(await attempt(spec)).toMatchObject({ ok: true });
  return { workspace, attempt, apply, columns: () => workspace.state.tables.get('c.s.t').columns };
}

test('a table that is let go keeps its mask, tags and function, and loses the grants of the specs', async () => {
  const { workspace, attempt, apply, columns } = await start();
  await apply(mask() + table(EMAIL, 'grants: {analysts: read}'));
  await apply(mask() + table(EMAIL, 'grants: {analysts: read}, managed: false'));
  expect(await attempt('')).toEqual({ ok: false, output: expect.stringContaining('it still guards table c.s.t') });
  await apply(mask('managed: false'));
  await apply('');
  expect(columns()[1].mask).toMatchObject({ function_name: 'c.s.m' });
  expect(workspace.tags('columns', 'c.s.t.email')).toEqual({ pii: 'email' });
  expect([[...workspace.state.functions.keys()], workspace.grants('table', 'c.s.t')]).toEqual([['c.s.m'], {}]);
});

test('without protection, a column goes when it leaves the specs, and one that they did not declare stays', async () => {
  const { workspace, apply, columns } = await start('protect: false');
  await apply(table('{name: ours, type: int}'));
  workspace.sql('ALTER TABLE c.s.t ADD COLUMN theirs int');
  await apply(table(''));
  expect(columns().map(({ name }) => name)).toEqual(['id', 'theirs']);
});

test("someone else's mask and tag stay when ours leave the specs", async () => {
  const { workspace, apply, columns } = await start();
  const note = '{name: note, type: string}';
  await apply(mask() + table(`${EMAIL}, ${note}`));
  workspace.sql("CREATE FUNCTION c.s.own(v string) RETURNS string RETURN '***'");
  workspace.sql('ALTER TABLE c.s.t ALTER COLUMN note SET MASK c.s.own');
  const tag = { entity_type: 'columns', entity_name: 'c.s.t.email', tag_key: 'theirs', tag_value: 'x' };
  workspace.call('POST', '/api/2.1/unity-catalog/entity-tag-assignments', tag);
  await apply(table(`{name: email, type: string}, ${note}`));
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
