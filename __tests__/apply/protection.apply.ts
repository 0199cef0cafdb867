import { Deployment, flat } from '../support/deployment';
import { withProvider } from '../support/needs';
import { UNPROTECTED } from '../support/project';

const table = (columns: string, more = '') => `tables:\n  t:\n    columns: [${columns}]\n    ${more}\n`;
const [id, a, b] = ['{name: id, type: int}', '{name: a, type: string}', '{name: b, type: string}'];
const dataOf = (deployment: Deployment) =>
  Object.fromEntries(deployment.table().columns.map(({ name, data }) => [name, data]));

async function expectRefused(deployment: Deployment, spec: string, message: string) {
  const writes = () => deployment.workspace.requests.filter(({ method }) => method !== 'GET').length;
  const before = writes();
  const outcome = await deployment.attempt(spec);
  expect(flat(outcome)).toContain(message);
  expect(outcome.code).toBe(1);
  expect(writes()).toBe(before);
}

withProvider('delete protection', () => {
  test('a table or volume that leaves the spec stops the plan, until it is listed under drop', async () => {
    const deployment = await Deployment.start();
    await deployment.apply(`${table(id)}volumes: {v: }`);
    await expectRefused(deployment, 'volumes: {v: }', 'protected_unless_listed_under_drop_7["table c.s.t"]');
    await expectRefused(deployment, 'drop: [c.s.t]', 'protected_unless_listed_under_drop_15["volume c.s.v"]');
    await expectRefused(deployment, `${table(`${id}, ${a}`, 'partition_by: [id]')}volumes: {v: }`, 'prevent_destroy');
    await deployment.apply('drop: [C.S.T, c.s.v]');
    expect(deployment.table()).toBeUndefined();
    expect(deployment.workspace.state.volumes.size).toBe(0);
    await deployment.apply('');
  });

  test('a column that is deleted or swapped stops the plan; drop and renamed_from let it through', async () => {
    const deployment = await Deployment.start();
    await deployment.apply(table(`${id}, ${a}`));
    const first = dataOf(deployment);
    await expectRefused(deployment, table(id), 'This would lose the data in c.s.t.a.');
    await expectRefused(deployment, table(`${id}, ${b}`), 'This would lose the data in c.s.t.a.');
    await expectRefused(deployment, table(`${id}, {name: b, type: date}`), 'This would lose the data in c.s.t.a.');
    const mentioning = '{name: ab, type: string, description: "Was\\n`a` string"}';
    await expectRefused(deployment, table(`${id}, ${mentioning}`), 'This would lose the data in c.s.t.a.');

    // A rename, an addition and a comment at once, which the provider alone cannot do.
    await deployment.apply(
      table(`{name: new, type: date}, ${id}, {name: b, type: string, renamed_from: a, description: "B's"}`),
    );
    expect(dataOf(deployment)).toEqual({ new: expect.any(Number), id: first.id, b: first.a });
    await deployment.apply(
      table(`${id}, {name: b, type: string, description: "B's"}, {name: new, type: date}`, 'description: Edited'),
    );
    expect(deployment.table().columns.map(({ name, comment }) => [name, comment])).toEqual([
      ['id', undefined],
      ['b', "B's"],
      ['new', undefined],
    ]);

    await deployment.apply(`${table(`${id}, ${a}`)}drop: [c.s.t.b, c.s.t.new]`);
    expect(Object.keys(dataOf(deployment))).toEqual(['id', 'a']);
    expect(dataOf(deployment).a).not.toBe(first.a);
    await deployment.apply(table(`${id}, ${a}`));
  });

  describe('partition columns', () => {
    const renamed = '{name: b, type: string, renamed_from: a}';
    const partitioned = (column: string, by: string) =>
      table(`${id}, ${column}, {name: n, type: int}`, `partition_by: [${by}]`);
    const partitionsOf = (deployment: Deployment) =>
      deployment
        .table()
        .columns.filter((column) => column.partition_index !== undefined)
        .sort((x, y) => x.partition_index - y.partition_index)
        .map(({ name }) => name);

    test.each([
      ['on', undefined],
      ['off', UNPROTECTED],
    ])('one is renamed and keeps its data, with protection %s', async (_, settings) => {
      const deployment = await Deployment.start();
      await deployment.apply(partitioned(a, 'n, a'), settings);
      const { a: data, ...others } = dataOf(deployment);
      await deployment.apply(partitioned(renamed, 'n, b'), settings);
      await deployment.apply(partitioned(b, 'n, b'), settings);
      expect(dataOf(deployment)).toEqual({ ...others, b: data });
      expect(partitionsOf(deployment)).toEqual(['n', 'b']);
    });

    test('other ones replace the table or are refused, beside renamed_from too', async () => {
      const deployment = await Deployment.start();
      await deployment.apply(partitioned(a, 'a'));
      const first = deployment.table().table_id;
      await expectRefused(deployment, partitioned(renamed, 'b, n'), 'prevent_destroy');
      await deployment.apply(partitioned(renamed, 'b, n'), UNPROTECTED);
      expect(partitionsOf(deployment)).toEqual(['b', 'n']);
      expect(deployment.table().table_id).not.toBe(first);

      await deployment.apply(`${partitioned(renamed, 'n')}drop: [c.s.t]`);
      await expectRefused(deployment, `${partitioned(renamed, 'b')}drop: [c.s.t]`, 'take renamed_from off b');
      await deployment.apply(`${partitioned(b, 'b')}drop: [c.s.t]`);
      expect(partitionsOf(deployment)).toEqual(['b']);

      const outcome = await deployment.attempt(`${table(`${id}, ${b}, {name: n, type: int}`)}drop: [c.s.t]`);
      expect([outcome.code, flat(outcome)]).toEqual([1, expect.stringContaining('c.s.t is partitioned by b.')]);
      await deployment.settle('-replace=databricks_sql_table.c--s--t');
      expect(partitionsOf(deployment)).toEqual([]);
    });
  });

  test('a column added by hand is never dropped', async () => {
    const deployment = await Deployment.start();
    await deployment.apply(table(id));
    deployment.workspace.sql('ALTER TABLE c.s.t ADD COLUMN a string');
    const data = dataOf(deployment);
    await expectRefused(deployment, table(id, 'description: Edited'), 'This would lose the data in c.s.t.a.');
    await deployment.apply(table(`${id}, ${a}`, 'description: Edited'));
    expect(dataOf(deployment)).toEqual(data);
  });

  test('a masked column that is dropped or renamed is never shown bare', async () => {
    const deployment = await Deployment.start();
    const masks = 'column_masks: {m: {type: string, method: redact}}\n';
    await deployment.apply(masks + table(`${id}, {name: a, type: string, mask: m, tags: {pii: }}`));
    const { a: data } = dataOf(deployment);
    const breaches = deployment.watch(() =>
      deployment.table().columns.every((column) => column.data !== data || column.mask),
    );
    await deployment.apply(masks + table(`${id}, {name: b, type: string, mask: m, tags: {pii: }, renamed_from: a}`));
    expect(deployment.workspace.tags('columns', 'c.s.t.b')).toEqual({ pii: '' });
    await deployment.apply(`${table(id)}drop: [c.s.t.b]`);
    expect(breaches).toEqual([]);
    expect(deployment.workspace.state.functions.size).toBe(0);
  });

  test('a new type keeps the data or says how to go on', async () => {
    const deployment = await Deployment.start();
    await deployment.apply(table(`${id}, ${a}`));
    const data = dataOf(deployment);
    await deployment.apply(table(`{name: id, type: bigint}, ${a}`, 'properties: {delta.enableTypeWidening: true}'));
    const retyped = table('{name: id, type: bigint}, {name: a, type: date}');
    expect(flat(await deployment.attempt(retyped))).toMatch(
      /c\.s\.t\.a cannot change from string to date.* under drop/,
    );
    expect(dataOf(deployment)).toEqual(data);
    await deployment.apply(`${retyped}drop: [c.s.t.a]`);
    expect(deployment.table().columns.map((column) => column.type_text)).toEqual(['bigint', 'date']);
  });

  test('what becomes unmanaged stays, and can be adopted again', async () => {
    const deployment = await Deployment.start();
    const spec = (mode: string) =>
      `${table(id, mode)}functions: {f: {returns: int, sql: "1", ${mode}}}\nvolumes: {v: {${mode}}}`;
    const { state } = deployment.workspace;
    await deployment.apply(spec(''));
    const { table_id: tableId } = deployment.table();
    expect((await deployment.attempt(spec('managed: false'))).code).toBe(0);
    await deployment.apply('');
    expect([state.tables.size, state.functions.size, state.volumes.size]).toEqual([1, 1, 1]);

    const refusal = flat(await deployment.attempt(spec('')));
    expect(refusal).toContain('function c.s.f exists already');
    await deployment.apply(spec('adopt: true'));
    expect(deployment.table().table_id).toBe(tableId);
    expect([state.tables.size, state.functions.size, state.volumes.size]).toEqual([1, 1, 1]);
  });

  test('with protection off, columns, tables and a schema with its functions simply go', async () => {
    const deployment = await Deployment.start();
    await deployment.apply(
      `${table(`${id}, ${a}`)}schemas: {c.other: }\nfunctions: {c.other.f: {returns: int, sql: "1"}}`,
    );
    await deployment.apply(table(id), UNPROTECTED);
    expect(Object.keys(dataOf(deployment))).toEqual(['id']);
    expect([...deployment.workspace.state.schemas.keys()]).toEqual(['c.s']);
    await deployment.apply('', UNPROTECTED);
    expect(deployment.table()).toBeUndefined();
  });
});
