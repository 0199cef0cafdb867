import { Deployment, succeeded } from '../support/deployment';
import { importInto, jsonOf } from '../support/live';
import { compileFolder, readTree, writeFiles } from '../support/project';
import { addPrivilege } from '../support/workspace/grants';
import { DEPLOYER } from '../support/workspace/state';

const UC = '/api/2.1/unity-catalog';

async function seeded() {
  const deployment = await Deployment.start({
    groups: { analysts: [], stewards: [], platform: ['ci'], ci: [DEPLOYER] },
  });
  const { workspace } = deployment;
  workspace.addWarehouse('Starter');
  [
    'CREATE CATALOG shop',
    'DROP SCHEMA shop.default',
    'CREATE SCHEMA shop.sales',
    'CREATE TABLE shop.sales.orders (id int)',
  ].forEach(workspace.sql);
  for (const principal of ['analysts', DEPLOYER]) {
    workspace.grant('catalog', 'shop', principal, ['USE_CATALOG']);
    workspace.grant('schema', 'shop.sales', principal, ['USE_SCHEMA']);
    workspace.grant('table', 'shop.sales.orders', principal, ['SELECT']);
  }
  return deployment;
}

/** Everything belongs to `stewards`, but for what is given. */
async function foreign(owners: Record<string, string> = {}) {
  const deployment = await seeded();
  for (const route of ['metastores/m', 'catalogs/shop', 'schemas/shop.sales', 'tables/shop.sales.orders']) {
    deployment.workspace.call('PATCH', `${UC}/${route}`, { owner: owners[route] ?? 'stewards' });
  }
  return deployment;
}

function modesOf({ specs }: Deployment) {
  const [{ catalogs, schemas, tables }] = compileFolder(specs).estates;
  return [...catalogs.values(), ...schemas.values(), ...tables.values()].map(({ grantMode }) => grantMode);
}

test('what a caller imports who sees only their own grants revokes nobody when an admin applies it', async () => {
  const deployment = await foreign();
  const { workspace } = deployment;
  const imported = await importInto(deployment, '--catalog', 'shop');
  workspace.call('PATCH', `${UC}/metastores/m`, { owner: DEPLOYER });
  await deployment.settle();
  expect(workspace.grants('catalog', 'shop').analysts).toEqual(['USE_CATALOG']);
  expect(workspace.grants('schema', 'shop.sales').analysts).toEqual(['USE_SCHEMA']);
  expect(workspace.grants('table', 'shop.sales.orders').analysts).toEqual(['SELECT']);
  expect(imported).toMatchObject({
    code: 1,
    output: expect.stringContaining('not read: the grants of others on shop, shop.sales and shop.sales.orders'),
  });
});

test.each([
  ['a metastore admin by a nested group', { 'metastores/m': 'platform' }, 0, ['exclusive', 'exclusive', 'exclusive']],
  [
    "the catalog's owner by a nested group",
    { 'catalogs/shop': 'platform' },
    0,
    ['exclusive', 'exclusive', 'exclusive'],
  ],
  ["the schema's owner", { 'schemas/shop.sales': DEPLOYER }, 1, ['additive', 'exclusive', 'exclusive']],
])('%s', async (_, owners, code, modes) => {
  const deployment = await foreign(owners);
  expect(await importInto(deployment, '--catalog', 'shop')).toMatchObject({ code });
  expect(modesOf(deployment)).toEqual(modes);
});

test('MANAGE shows all grants, unless the group that holds it cannot be read', async () => {
  const deployment = await foreign();
  deployment.workspace.grant('catalog', 'shop', 'ci', ['MANAGE']);
  succeeded(await importInto(deployment, '--catalog', 'shop'));
  expect(modesOf(deployment)).toEqual(['exclusive', 'exclusive', 'exclusive']);
  deployment.workspace.fail({ match: /Groups/, status: 403 });
  expect(await importInto(deployment, '--catalog', 'shop', '--force')).toMatchObject({ code: 1 });
  expect(modesOf(deployment)).toEqual(['additive', 'additive', 'additive']);
});

test("a pipeline's internal tables are left out, and a table with a like name is not", async () => {
  const deployment = await seeded();
  const id = '96ea77da_1111_4222_8333_444455556666';
  for (const name of [`__materialization_mat_${id}_orders_1`, `event_log_${id}`, 'event_log_2024']) {
    deployment.workspace.sql(`CREATE TABLE shop.sales.${name} (id int)`);
  }
  const { output } = succeeded(await importInto(deployment, '--catalog', 'shop', '--managed'));
  expect([...compileFolder(deployment.specs).estates[0].tables.keys()]).toEqual([
    'shop.sales.event_log_2024',
    'shop.sales.orders',
  ]);
  expect(output).toContain('2 tables that pipelines keep for themselves');
});

test('a privilege and a type that Lakeform does not know are imported, kept, watched, granted and revoked', async () => {
  const deployment = await seeded();
  const { workspace } = deployment;
  addPrivilege(workspace.state, 'READ_AGENT');
  workspace.grant('catalog', 'shop', 'stewards', ['CREATE_CONNECTION', 'CREATE_MODEL_VERSION']);
  workspace.grant('table', 'shop.sales.orders', 'analysts', ['READ_AGENT']);
  workspace.state.tables.get('shop.sales.orders').columns[0].type_text = 'time(6)';
  succeeded(await importInto(deployment, '--catalog', 'shop', '--managed'));
  const files = readTree(deployment.specs);
  expect(files['shop/sales.yaml']).toMatch(/unchecked time\(6\)[^]*unchecked READ_AGENT/);
  await deployment.settle();
  const held = () => workspace.grants('table', 'shop.sales.orders').analysts;
  expect(held()).toEqual(['READ_AGENT', 'SELECT']);
  expect(workspace.grants('catalog', 'shop').stewards).toEqual(['CREATE_CONNECTION', 'CREATE_MODEL_VERSION']);
  expect(await jsonOf(deployment, 'drift')).toMatchObject({ code: 0, drift: [] });

  const changes = [{ principal: 'analysts', remove: ['READ_AGENT'] }];
  workspace.call('PATCH', `${UC}/permissions/table/shop.sales.orders`, { changes });
  expect((await jsonOf(deployment, 'drift')).drift).toMatchObject([{ message: 'analysts lacks READ_AGENT' }]);
  await deployment.settle();
  expect(held()).toEqual(['READ_AGENT', 'SELECT']);

  writeFiles(deployment.specs, {
    'shop/sales.yaml': files['shop/sales.yaml'].replace('unchecked READ_AGENT', 'APPLY_TAG'),
  });
  await deployment.settle();
  expect(held()).toEqual(['APPLY_TAG', 'SELECT']);
});
