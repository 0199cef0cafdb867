import { Deployment } from '../support/deployment';
import { withProvider } from '../support/needs';
import { ETL } from '../support/project';

const table = (keys: string) => `tables: {t: {columns: [{name: id, type: int}], ${keys}}}`;

withProvider('grants and permissions', () => {
  test('an exclusive grant revokes what is not listed, and removing the last grant revokes it', async () => {
    const deployment = await Deployment.start();
    const { workspace } = deployment;
    await deployment.apply(table('grants: {analysts: read, etl: write}'));
    workspace.grant('table', 'c.s.t', 'finance', ['SELECT']);
    await deployment.settle();
    expect(workspace.grants('table', 'c.s.t')).toEqual({ analysts: ['SELECT'], [ETL]: ['MODIFY', 'SELECT'] });
    await deployment.apply(table(''));
    expect([
      workspace.grants('table', 'c.s.t'),
      workspace.grants('schema', 'c.s'),
      workspace.grants('catalog', 'c'),
    ]).toEqual([{}, {}, {}]);
  });

  test('grants made elsewhere on an unmanaged object stay', async () => {
    const deployment = await Deployment.start();
    const { workspace } = deployment;
    workspace.sql('CREATE CATALOG raw');
    workspace.grant('catalog', 'raw', 'finance', ['USE_CATALOG']);
    await deployment.apply('catalogs: {raw: {managed: false, grants: {analysts: [BROWSE]}}}');
    expect(workspace.grants('catalog', 'raw')).toEqual({ analysts: ['BROWSE'], finance: ['USE_CATALOG'] });
    await deployment.apply('catalogs: {raw: {managed: false}}');
    expect(workspace.grants('catalog', 'raw')).toEqual({ finance: ['USE_CATALOG'] });
  });

  test('a change of mode, either way, ends with the listed grants in place', async () => {
    const deployment = await Deployment.start();
    for (const mode of ['exclusive', 'additive', 'exclusive']) {
      await deployment.apply(table(`grant_mode: ${mode}, grants: {analysts: read, finance: read}`));
      expect(deployment.workspace.grants('table', 'c.s.t')).toEqual({ analysts: ['SELECT'], finance: ['SELECT'] });
    }
  });

  test('a view that is made again for a new description keeps its grants and tags', async () => {
    const deployment = await Deployment.start();
    const view = (description: string) =>
      `views: {v: {sql: SELECT 1 AS one, description: ${description}, tags: {a: b}, grants: {analysts: read}}}`;
    await deployment.apply(view('First'));
    await deployment.apply(view('Second'));
    expect(deployment.workspace.grants('table', 'c.s.v')).toEqual({ analysts: ['SELECT'] });
    expect(deployment.workspace.tags('tables', 'c.s.v')).toEqual({ a: 'b' });
  });

  test('a warehouse that exists is found by name, and gets its permissions', async () => {
    const deployment = await Deployment.start();
    const id = deployment.workspace.addWarehouse('Starter');
    await deployment.apply(
      'warehouses: {other: {managed: false, title: Starter, permissions: {analysts: use, etl: CAN_MONITOR}}}',
    );
    expect(deployment.workspace.acl('warehouses', id)).toMatchObject({ analysts: 'CAN_USE', [ETL]: 'CAN_MONITOR' });
  });
});
