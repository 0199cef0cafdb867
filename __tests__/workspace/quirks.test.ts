import { entry, FILTER, FILTERED, READ, REGION, table, tables, text, view, WITH_POLICY } from '../safety/spec-parts';
import { specs, Trial } from '../safety/trial';
import { Rehearsal } from '../support/rehearsal';
import { startWorkspace } from '../support/workspace';
import { execute } from '../support/workspace/sql/execute';

/** What Databricks does otherwise than one would think, or may. */

async function change(trial: Trial, before: string, after: string) {
  await trial.given(before);
  await trial.toward(after);
  const from = trial.workspace.statements.length;
  await trial.apply();
  expect(trial.breaches()).toEqual([]);
  return trial.workspace.statements.slice(from);
}

describe("a view's * is expanded again", () => {
  const starred = (columns: string[], sql = 'SELECT * FROM c.s.t') => table(columns) + view(sql);
  const rewrites = async (before: string, after: string) => {
    const trial = await Trial.rehearsed();
    const statements = await change(trial, before, after);
    expect(await trial.unfinished()).toEqual([]);
    return statements.flatMap((sql) => /(ADD|RENAME) COLUMN|ALTER VIEW(?=[^]*FROM c.s.t)/.exec(sql)?.[0] ?? []);
  };

  test.each([
    ['is added', [text('a'), text('b')], 'ADD COLUMN'],
    ['is renamed', [text('b', 'renamed_from: a')], 'RENAME COLUMN'],
  ])('after a column %s', async (_, columns, first) => {
    expect(await rewrites(starred([text('a')]), starred(columns))).toEqual([first, 'ALTER VIEW']);
  });

  test('but a view that names its columns is left alone', async () => {
    const sql = 'SELECT id FROM c.s.t';
    expect(await rewrites(starred([], sql), starred([text('a')], sql))).toEqual(['ADD COLUMN']);
  });
});

test("an edit of a metric view keeps others' grants", async () => {
  const metric = (expr: string, description: string) => `${table([])}
metric_views:
  m:
    description: ${description}
    grant_mode: additive
    source: c.s.t
    dimensions: [{name: id, expr: id}]
    measures: [{name: n, expr: "${expr}"}]`;
  const trial = await Trial.rehearsed();
  await trial.given(metric('count(id)', 'Old'));
  trial.workspace.grant('table', 'c.s.m', 'finance', ['SELECT']);
  await trial.given(metric('sum(id)', 'New'));
  expect(trial.table('c.s.m')).toMatchObject({ comment: 'New', view_definition: expect.stringContaining('sum(id)') });
  expect(trial.workspace.grants('table', 'c.s.m')).toEqual({ finance: ['SELECT'] });
});

describe('a column that a filter and a mask are given', () => {
  const guarded = (name: string, more = '') =>
    `${FILTER}column_masks: {m: {parameters: [{name: v, type: string}, {name: r, type: string}], sql: "if(r = 'EU', v, NULL)"}}\n` +
    table(
      [text(name, more), text('email', `mask: {use: m, columns: [${name}]}`)],
      `${READ}, ${FILTERED.replace('region', name)}`,
    );

  test('is renamed also where Databricks refuses that while they are on', async () => {
    const start = async () =>
      new Rehearsal(
        await startWorkspace({ listen: false }, (state, sql) => {
          const { row_filter, columns = [] } = state.tables.get('c.s.t') ?? {};
          const isGiven = row_filter?.input_column_names.length || columns.some(({ mask }) => mask);
          return execute(state, isGiven && sql.includes('RENAME COLUMN') ? 'refused' : sql);
        }),
      );
    const trial = await Trial.start(start);
    await change(trial, guarded('region'), guarded('area', 'renamed_from: region'));
    expect(await trial.unfinished()).toEqual([]);
    expect(trial.table().row_filter.input_column_names).toEqual(['area']);
    expect(trial.column('email').mask.using_column_names).toEqual(['area']);
  });
});

describe('a policy whose governed tag Databricks does not know', () => {
  test('waits for one that is new', async () => {
    const trial = await Trial.rehearsed();
    trial.workspace.fail({
      match: /POST .*catalog.policies/,
      status: 400,
      message: 'Unknown tag policy key `pii`',
      times: 2,
    });
    await trial.given(WITH_POLICY);
    expect(trial.workspace.state.policies.size).toBe(1);
  });

  test('fails at once for one that does not exist, and grants nothing', async () => {
    const trial = await Trial.rehearsed();
    const output = await trial.failureOf(WITH_POLICY.replace('values: [email]', 'managed: false, values: [email]'));
    expect([output, trial.seenBy('analysts')]).toEqual([expect.stringMatching(/Unknown tag policy key `pii`'.$/), []]);
  });
});

describe('a pipeline', () => {
  const piped = (sql: string, mask = '') => `
column_masks: {m: {type: string, method: redact}}
pipelines: {p: {schema: c.s}}
${tables(entry('t', [REGION]), `out: {pipeline: p, sql: "${sql}", columns: [${text('a', mask)}, ${text('b')}]}`)}`;
  const SWAPPED = 'SELECT region AS b, region AS a FROM c.s.t';

  test.each([
    [SWAPPED, '', true],
    ['SELECT region AS a, region AS b FROM c.s.t', 'mask: m', false],
    ['SELECT * FROM x.y.z', 'mask: m', true],
    ['SELECT * FROM x.y.z', '', false],
  ])('gets its query in the order of its columns: %s %s', async (sql, mask, isWrapped) => {
    const trial = await Trial.rehearsed();
    await trial.given(piped(sql, mask));
    const source = JSON.stringify([...trial.workspace.state.files.values()]);
    expect(source.includes('AS SELECT `a`, `b` FROM (')).toBe(isWrapped);
  });

  test.each([
    ['SCHEMA_CHANGE', true],
    ['USER_ACTION', false],
  ])('whose update gives way to one for %s', async (cause, ok) => {
    const rehearsal = await Rehearsal.start();
    const { workspace } = rehearsal;
    workspace.onChange(({ path }) => {
      if (!path.endsWith('/updates')) return;
      const [{ updates }] = workspace.state.pipelines.values();
      updates[0].state = 'CANCELED';
      updates.unshift(Object.assign({ update_id: 'next', state: 'COMPLETED' }, { cause }));
    });
    const { output, ...outcome } = await rehearsal.apply(specs(piped(SWAPPED)));
    expect([outcome.ok, output.includes('ended as CANCELED')]).toEqual([ok, !ok]);
  });
});
