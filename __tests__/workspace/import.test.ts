import * as fs from 'node:fs';
import { join } from 'node:path';
import { Deployment, succeeded } from '../support/deployment';
import { importInto, jsonOf } from '../support/live';
import { compileFolder, ETL, readTree } from '../support/project';

async function seeded() {
  const deployment = await Deployment.start({
    pageSize: 1,
    groups: { analysts: ['eu'], eu: ['ann@example.com'], finance: [] },
    servicePrincipals: { loader: ETL },
  });
  const { workspace } = deployment;
  workspace.addWarehouse('Starter');
  [
    'CREATE CATALOG shop',
    'DROP SCHEMA shop.default',
    'CREATE SCHEMA shop.sales',
    'CREATE CATALOG gov',
    'CREATE FUNCTION gov.default.hide(v string) RETURNS string RETURN NULL',
    "CREATE FUNCTION shop.sales.f(r string) RETURNS boolean RETURN is_account_group_member('finance') OR r = 'EU'",
    "CREATE TABLE shop.sales.orders (id BIGINT NOT NULL COMMENT 'NO', region STRING, card STRING MASK gov.default.hide) WITH ROW FILTER shop.sales.f ON (region) COMMENT 'Costs ${x}'",
    'CREATE VIEW shop.sales.v AS SELECT id FROM shop.sales.orders',
  ].forEach(workspace.sql);
  for (const principal of ['analysts', ETL]) workspace.grant('catalog', 'shop', principal, ['USE_CATALOG']);
  workspace.grant('schema', 'shop.sales', 'analysts', ['USE_SCHEMA', 'SELECT', 'EXECUTE', 'READ_VOLUME']);
  workspace.grant('schema', 'shop.sales', ETL, ['USE_SCHEMA']);
  workspace.grant('table', 'shop.sales.orders', ETL, ['SELECT', 'MODIFY', 'APPLY_TAG']);
  workspace.grant('table', 'shop.sales.orders', 'finance', ['SELECT']);
  return deployment;
}

test('the specs are tidy: a file a schema, roles where they fit exactly, and principals declared', async () => {
  const deployment = await seeded();
  deployment.workspace.fail({ match: /tables/, status: 429, headers: { 'retry-after': '0' }, times: 2 });
  deployment.workspace.fail({ match: /permissions/, drop: true, times: 2 });
  succeeded(await importInto(deployment, '--catalog', 'shop', '--var', 'catalog'));
  expect(readTree(deployment.specs)).toMatchSnapshot();
  expect(await jsonOf(deployment, 'drift')).toMatchObject({ code: 0, drift: [] });
});

test('no file is overwritten without --force', async () => {
  const deployment = await seeded();
  succeeded(await importInto(deployment, '--catalog', 'shop'));
  const file = join(deployment.specs, 'shop', 'sales.yaml');
  const imported = readTree(deployment.specs);
  fs.appendFileSync(file, '# mine\n');
  expect(await importInto(deployment, '--catalog', 'shop')).toMatchObject({
    code: 2,
    output: expect.stringContaining('--force'),
  });
  expect(fs.readFileSync(file, 'utf8')).toContain('# mine');
  succeeded(await importInto(deployment, '--catalog', 'shop', '--force'));
  expect(readTree(deployment.specs)).toEqual(imported);
});

test('what cannot be read or expressed is listed, and the specs still validate and revoke nothing', async () => {
  const deployment = await seeded();
  const { workspace } = deployment;
  [
    "CREATE TABLE shop.sales.paths (id int) COMMENT 'C:\\\\data'",
    'CREATE VIEW shop.sales.short AS SELECT id FROM orders',
    "CREATE TABLE shop.sales.fixed (id int) WITH ROW FILTER shop.sales.f ON ('EU')",
    'CREATE TABLE shop.sales.hidden (id int)',
  ].forEach(workspace.sql);
  workspace.fail({ match: /permissions\/schema/, status: 403 });
  workspace.fail({ match: /tables\/shop.sales.hidden/, status: 403 });
  const { code, output } = await importInto(deployment, '--catalog', 'shop', '--managed');
  expect(code).toBe(1);
  for (const line of [
    'shop.sales.paths: it is not taken over, since the description holds a backslash',
    'shop.sales.short: only its name, grants and tags are written',
    'shop.sales.fixed: its row filter is given a constant',
    'not read: the grants on shop.sales',
    'not read: table shop.sales.hidden',
    'The import is partial',
  ]) {
    expect(output).toContain(line);
  }
  const { estates, isComplete } = compileFolder(deployment.specs);
  expect([isComplete, estates[0].tables.get('shop.sales.orders').adopt]).toEqual([true, true]);
  expect(estates[0].schemas.get('shop.sales')).toMatchObject({ grantMode: 'additive', grants: [] });
});

test('a catalog that does not exist writes nothing', async () => {
  const deployment = await seeded();
  expect(await importInto(deployment, '--catalog', 'nope')).toMatchObject({
    code: 2,
    output: expect.stringContaining('there is no catalog nope'),
  });
  expect(fs.existsSync(deployment.specs)).toBe(false);
});
