import { flat, succeeded } from '../support/deployment';
import { withProvider } from '../support/needs';
import { EMAIL, entry, MASK, PII, RAW, RAW_BY_HAND, table, tables, text, WITH_MASK, WITH_POLICY } from './spec-parts';
import { specs, Trial } from './trial';

const unprotected = (spec: string) => specs(spec, 'protect: false');
const TWO_TABLES = tables(entry('t'), entry('u'));
const METRIC_VIEW =
  'metric_views: {v: {source: c.s.u, dimensions: [{name: id, expr: id}], measures: [{name: n, expr: COUNT(id)}]}}';
const TAG_IS_KEPT = 'governed tag pii is kept, because it is matched by policy p';

function namesIn({ workspace: { state } }: Trial) {
  const policies = [...state.policies.values()].map(({ name }) => name);
  return [...state.tables.keys(), ...state.functions.keys(), ...state.governedTags.keys(), ...policies];
}

withProvider('one apply deletes', () => {
  test.each([
    ['a table and its mask', MASK + tables(entry('t'), entry('u', [EMAIL])), `${table([])}drop: [c.s.u]`, []],
    ['a table and a governed tag', PII + TWO_TABLES, `${table([])}drop: [c.s.u, governed_tag:pii]`, []],
    ['a table and its metric view', TWO_TABLES + METRIC_VIEW, `${table([])}drop: [c.s.u]`, []],
    ['a policy and its governed tag', WITH_POLICY, `${WITH_MASK}drop: [policy:p, governed_tag:pii]`, ['c.s.m']],
  ])('%s', async (_, before, after, functions) => {
    const trial = await Trial.deployed();
    await trial.given(before);
    await trial.given(after);
    expect(namesIn(trial)).toEqual(['c.s.t', ...functions]);
  });
});

withProvider('a governed tag outlives the policy that matches it', () => {
  test("that is someone else's, however its condition is written", async () => {
    const trial = await Trial.deployed();
    const base = MASK + table([text('email')]);
    await trial.given(PII + base);
    trial.maskByTag('p', 'has_tag( "pii" )');
    expect(await trial.failureOf(`${base}drop: [governed_tag:pii]`)).toContain(TAG_IS_KEPT);
    expect(namesIn(trial)).toContain('pii');
  });

  test('in a split, which takes two applies to remove both', async () => {
    const split = (spec: string) => specs(spec, 'split: catalog');
    const trial = await Trial.deployed();
    const withoutBoth = split(`${WITH_MASK}drop: [policy:p, governed_tag:pii]`);
    await trial.given(split(WITH_POLICY));
    await trial.toward(withoutBoth);
    const output = await trial.failureOf(withoutBoth);
    expect(output).toContain(TAG_IS_KEPT);
    expect(output).toContain('Keep the tag in the specs until that is gone, and remove it in a later apply.');
    await trial.given(split(`${WITH_MASK}${PII}drop: [policy:p]`));
    await trial.apply();
    expect(trial.breaches()).toEqual([]);
    expect(await trial.unfinished()).toEqual([]);
    expect(namesIn(trial)).toEqual(['c.s.t', 'c.s.m']);
  });

  test('when the mask that replaces the policy is refused twice', async () => {
    const trial = await Trial.deployed();
    await trial.given(unprotected(WITH_POLICY));
    await trial.toward(unprotected(WITH_MASK));
    await trial.refused(/SET MASK/);
    await trial.givenFailed(unprotected(WITH_MASK), /SET MASK/);
    expect(trial.breaches()).toEqual([]);
    expect(namesIn(trial)).toEqual(['c.s.t', 'c.s.m', 'pii', 'p']);
  });

  test('when a destroy has to leave the policy', async () => {
    const trial = await Trial.deployed(RAW_BY_HAND);
    trial.workspace.grant('catalog', 'raw', 'finance', ['USE_CATALOG']);
    trial.workspace.grant('schema', 'raw.s', 'finance', ['USE_SCHEMA']);
    trial.workspace.grant('table', 'raw.s.t', 'finance', ['SELECT']);
    await trial.given(unprotected(`${RAW}${MASK}${PII}policies: {p: {on: raw.s, mask: m, columns: pii=email}}`));
    trial.tagColumn('raw.s.t.email', 'pii', 'email');
    const seen = trial.seenBy('finance');
    const outcome = await trial.deployment.terraform.destroy();
    expect([outcome.code, flat(outcome)]).toEqual([1, expect.stringContaining(TAG_IS_KEPT)]);
    expect(trial.seenBy('finance')).toEqual(seen);
  });
});

withProvider('the hold function of a failed apply does not keep its schema', () => {
  const NEW_SCHEMA = `${MASK}schemas: {c.n: }\n${tables(entry('c.n.t', [text('email', 'mask: c.s.m')]))}`;

  test.each([
    ['from a revert', 'protect: false', ''],
    ['from a revert in a split', 'split: schema', 'drop: [c.n, c.n.t]'],
  ])('%s', async (_, settings, drop) => {
    const trial = await Trial.deployed();
    await trial.given(specs(MASK, settings));
    await trial.givenFailed(specs(NEW_SCHEMA, settings), /CREATE.* TABLE/);
    expect(namesIn(trial)).toContain('c.n.lakeform_hold');
    await trial.given(specs(MASK + drop, settings));
    expect([...trial.workspace.state.schemas.keys()]).not.toContain('c.n');
  });

  test('from a destroy', async () => {
    const trial = await Trial.deployed();
    await trial.givenFailed(unprotected(WITH_MASK), /SET MASK/);
    expect(namesIn(trial)).toContain('c.s.lakeform_hold');
    succeeded(await trial.deployment.terraform.destroy());
    expect([...trial.workspace.state.catalogs.keys()]).not.toContain('c');
  });
});

withProvider('-replace on a masked table', () => {
  test('fails, and the next apply makes the table with its mask', async () => {
    const trial = await Trial.deployed();
    await trial.given(unprotected(WITH_MASK));
    await trial.toward(unprotected(WITH_MASK));
    const outcome = await trial.deployment.terraform.apply('-replace=databricks_sql_table.c--s--t');
    expect([outcome.code, flat(outcome)]).toEqual([1, expect.stringContaining('statement failed to execute')]);
    await trial.apply();
    expect(await trial.unfinished()).toEqual([]);
    expect(trial.column('email').mask).toMatchObject({ function_name: 'c.s.m' });
    expect(trial.seenBy('analysts')).not.toContain('c.s.t.email clear');
  });
});
