import { Deployment, flat } from '../support/deployment';
import { withProvider } from '../support/needs';
import { UNPROTECTED } from '../support/project';

const filter = (name: string, value = 'EU', type = 'string') =>
  `${name}: {type: ${type}, allow: {analysts: [${value}]}}`;
const mask = (name: string, method = 'redact') => `${name}: {type: string, method: ${method}}`;

function spec({
  filters = [filter('f')],
  masks = [mask('m')],
  use = '{use: f, columns: [region]}',
  masked = 'm',
  more = '',
  grants = 'analysts: read',
} = {}) {
  return `
row_filters: {${filters.join(', ')}}
column_masks: {${masks.join(', ')}}
tables:
  parent:
    columns: [{name: id, type: bigint}]
    primary_key: [id]
  t:
    columns:
      - {name: id, type: bigint}
      - {name: region, type: string}
      - {name: email, type: string, tags: {pii: email}${masked && `, mask: ${masked}`}}
    primary_key: [id]
    foreign_keys: [{columns: [id], references: parent}]
    tags: {gold: }
    grants: {${grants}}
    ${use && `row_filter: ${use}`}
    ${more}
`;
}

/** The table has a filter and a mask, and both functions exist. */
function isGuarded({ workspace }: Deployment, name = 'c.s.t') {
  const table = workspace.state.tables.get(name);
  const used = [table.row_filter, table.columns.find((column) => column.name === 'email').mask];
  return used.every((attachment) => attachment && workspace.state.functions.has(attachment.function_name));
}

const isHeld = (deployment: Deployment) => deployment.table()?.row_filter?.function_name === 'c.s.lakeform_hold';

const functionsOf = ({ workspace }: Deployment) => [...workspace.state.functions.keys()].sort();

function expectWhole(deployment: Deployment) {
  const { workspace } = deployment;
  expect(isGuarded(deployment)).toBe(true);
  expect(
    deployment
      .table()
      .table_constraints.map((key) => Object.keys(key)[0])
      .sort(),
  ).toEqual(['foreign_key_constraint', 'primary_key_constraint']);
  expect(workspace.tags('tables', 'c.s.t')).toEqual({ gold: '' });
  expect(workspace.tags('columns', 'c.s.t.email')).toEqual({ pii: 'email' });
  expect(workspace.grants('table', 'c.s.t')).toEqual({ analysts: ['SELECT'] });
}

withProvider('row filters and masks', () => {
  test('an edit, a swap and a change of parameters never leave the table open; a removal leaves no function', async () => {
    const deployment = await Deployment.start();
    await deployment.apply(spec());
    let mustBeGuarded = true;
    const breaches = deployment.watch(() => !mustBeGuarded || isHeld(deployment) || isGuarded(deployment));

    const edit = await deployment.apply(spec({ filters: [filter('f', 'US')], masks: [mask('m', 'hash')] }));
    expect(deployment.workspace.state.functions.get('c.s.f').routine_definition).toContain("IN ('US')");
    expect(edit.output).toContain("IN ('US')");

    await deployment.apply(
      spec({ filters: [filter('g')], masks: [mask('n')], use: '{use: g, columns: [region]}', masked: 'n' }),
    );
    expect(functionsOf(deployment)).toEqual(['c.s.g', 'c.s.n']);

    const wider = 'n: {parameters: [{name: v, type: string}, {name: r, type: string}], sql: "if(r = \'EU\', NULL, v)"}';
    await deployment.apply(
      spec({
        filters: [filter('g', '7', 'bigint')],
        masks: [wider],
        use: '{use: g, columns: [id]}',
        masked: '{use: n, columns: [region]}',
      }),
    );
    expect(deployment.table().row_filter).toMatchObject({ function_name: 'c.s.g', input_column_names: ['id'] });
    expect(functionsOf(deployment)).toEqual(['c.s.g', 'c.s.n']);
    expect(breaches).toEqual([]);

    mustBeGuarded = false;
    const open = deployment.watch(
      () => isGuarded(deployment) || !deployment.workspace.grants('table', 'c.s.t').analysts,
    );
    await deployment.apply(spec({ filters: [], masks: [], use: '', masked: '', grants: 'finance: read' }));
    expect(open).toEqual([]);
    expect(functionsOf(deployment)).toEqual([]);
    expect(deployment.table().row_filter).toBeUndefined();
    expect(deployment.table().columns[2].mask).toBeUndefined();
  });

  test('a table that is replaced, or dropped by hand, comes back whole in one apply', async () => {
    const deployment = await Deployment.start();
    const { workspace } = deployment;
    const breaches = deployment.watch(
      () => !workspace.grants('table', 'c.s.t').analysts || isHeld(deployment) || isGuarded(deployment),
    );
    await deployment.apply(spec(), UNPROTECTED);
    const first = deployment.table().table_id;

    await deployment.apply(spec({ more: 'partition_by: [region]' }), UNPROTECTED);
    expect(deployment.table().table_id).not.toBe(first);
    expectWhole(deployment);

    workspace.sql('DROP TABLE c.s.t');
    await deployment.settle();
    expectWhole(deployment);

    workspace.sql('DROP TABLE c.s.parent');
    await deployment.settle();
    expectWhole(deployment);
    expect(breaches).toEqual([]);
  });

  test('a grant on the schema waits for a slow filter on a table that has rows', async () => {
    const deployment = await Deployment.start();
    const { workspace } = deployment;
    await deployment.apply(spec({ use: '', grants: '' }));
    const breaches = deployment.watch(() => !workspace.grants('schema', 'c.s').finance || isGuarded(deployment));
    workspace.slowStatement(/SET ROW FILTER/, 4);
    await deployment.apply(`${spec({ grants: '' })}\ngrants: [{principals: finance, schemas: s, privileges: read}]`);
    expect(workspace.grants('schema', 'c.s').finance).toContain('SELECT');
    expect(breaches).toEqual([]);
  });

  test('an external table is held from its first moment until it has its filter and masks', async () => {
    const deployment = await Deployment.start();
    const breaches = deployment.watch(() => !deployment.table() || isHeld(deployment) || isGuarded(deployment));
    const external = (options = {}) => spec({ more: 'location: s3://bucket/t/', ...options });
    await deployment.apply(external());
    const { table_id: id } = deployment.table();
    await deployment.apply(external({ filters: [filter('g')], use: '{use: g, columns: [region]}' }));
    expect(breaches.splice(0)).toEqual([]);
    await deployment.apply(external({ use: '', masked: '' }));
    expect(deployment.table()).toMatchObject({
      table_id: id,
      table_type: 'EXTERNAL',
      storage_location: 's3://bucket/t',
    });
  });

  test('a table that its owner makes again gets its filter back, and so does one that loses it by hand', async () => {
    const deployment = await Deployment.start();
    const { workspace } = deployment;
    const create = 'CREATE TABLE raw.s.t (region string, email string)';
    ['CREATE CATALOG raw', 'CREATE SCHEMA raw.s', create].forEach(workspace.sql);
    await deployment.apply(`
row_filters: {${filter('f')}}
column_masks: {${mask('m')}}
catalogs: {raw: {managed: false}}
schemas: {raw.s: {managed: false}}
tables:
  raw.s.t: {managed: false, row_filter: {use: f, columns: [region]}, masks: {email: m}}`);
    ['DROP TABLE raw.s.t', create].forEach(workspace.sql);
    await deployment.settle();
    expect(isGuarded(deployment, 'raw.s.t')).toBe(true);

    workspace.sql('ALTER TABLE raw.s.t DROP ROW FILTER');
    expect((await deployment.terraform.plan()).output).toContain('not in the workspace yet: filter raw.s.t c.s.f"');
    await deployment.settle();
    expect(isGuarded(deployment, 'raw.s.t')).toBe(true);
  });

  test('a filter may read a table and call a function, and function grants outlive an edit', async () => {
    const deployment = await Deployment.start();
    const withLimit = (limit: number) => `
functions:
  limit_of: {returns: int, sql: "${limit}", owner: finance, grants: {analysts: read}}
  regions:
    parameters: [{name: who, type: string, default: "'nobody'", description: "It's a user"}]
    returns: [{name: region, type: string}]
    sql: SELECT region FROM c.s.mapping WHERE person = who AND level < c.s.limit_of()
row_filters:
  f:
    parameters: [{name: r, type: string}]
    sql: r IN (SELECT region FROM c.s.regions(session_user()))
tables:
  mapping: {columns: [{name: person, type: string}, {name: region, type: string}, {name: level, type: int}]}
  t: {columns: [{name: region, type: string}], row_filter: {use: f, columns: [region]}}`;
    await deployment.apply(withLimit(1));
    await deployment.apply(withLimit(2));
    expect(deployment.workspace.state.functions.get('c.s.limit_of')).toMatchObject({
      routine_definition: '2',
      owner: 'finance',
    });
    expect(deployment.workspace.grants('function', 'c.s.limit_of')).toEqual({ analysts: ['EXECUTE'] });
  });

  test('an apply that fails halfway keeps the old filter, and succeeds when run again', async () => {
    const deployment = await Deployment.start();
    const { workspace } = deployment;
    workspace.failStatement(/SET MASK/, { times: 1, message: 'the warehouse is out of memory' });
    expect(flat(await deployment.attempt(spec()))).toContain('the warehouse is out of memory');
    expect(isHeld(deployment)).toBe(true);
    await deployment.settle();
    expectWhole(deployment);

    const breaches = deployment.watch(() => isGuarded(deployment));
    workspace.failStatement(/SET ROW FILTER/, { times: 2 });
    const swapped = spec({ filters: [filter('g')], use: '{use: g, columns: [region]}' });
    expect((await deployment.attempt(swapped)).code).toBe(1);
    expect((await deployment.attempt(swapped)).code).toBe(1);
    await deployment.settle();
    expect(functionsOf(deployment)).toEqual(['c.s.g', 'c.s.m']);
    expect(breaches).toEqual([]);
  });
});
