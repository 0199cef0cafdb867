import { Deployment, flat, succeeded } from '../support/deployment';
import { jsonOf, runPrinted } from '../support/live';
import { withProvider } from '../support/needs';
import { ETL } from '../support/project';
import { ReleasedDeployment, withRelease } from '../support/release';
import { splitBy } from '../support/split';
import type { Workspace } from '../support/workspace';
import { asObject, asObjects } from '../support/workspace/json';
import { UC } from '../support/workspace/routing';
import { WORKSPACE_ID } from '../support/workspace/state';

const ROLE = 'aws_role: "arn:aws:iam::123456789012:role/lake"';
const COLUMNS = 'columns: [{name: id, type: int}, {name: n, type: int}]';
const SERVERS = { 'unity.catalog.managed.delta.defaults.delta.enableRowTracking': 'true' };
/** A JavaScript number cannot hold it. */
const LARGE = '9007199254740995';

const shared = ({ state }: Workspace, field: string) =>
  Object.fromEntries(asObjects(state.shares.get('coop').objects).map((object) => [object.name, object[field]]));

function bindings({ state }: Workspace, object: object = state.catalogs.get('farm')) {
  const all = [...state.bindings.get(object)];
  return Object.fromEntries(all.map(([id, { binding_type }]) => [id, String(binding_type).replace(/^.*_/, '')]));
}

function othersWarehouse(workspace: Workspace) {
  const id = workspace.addWarehouse('theirs');
  const access_control_list = [{ user_name: 'ann@example.com', permission_level: 'IS_OWNER' }];
  workspace.call('PUT', `/api/2.0/permissions/warehouses/${id}`, { access_control_list });
  return id;
}

/** With every key set, changed, or removed. */
function estate(step: 0 | 1 | 2) {
  const pick = (...texts: string[]) => texts[step] ?? '';
  const description = pick('description: One', 'description: Two');
  const container = pick('properties: {team: a, cost: b}', 'properties: {team: c}, predictive_optimization: DISABLE');
  const workspaces = pick(
    `${WORKSPACE_ID}: read_only, "${LARGE}": read_write, 7: read_only`,
    `${WORKSPACE_ID}: read_only, "${LARGE}": read_only`,
    '8: read_only',
  );
  return `
warehouses:
  own: {${pick('tags: {team: a, cost: b}', 'tags: {team: c}')}}
  theirs: {managed: false, ${pick('permissions: {analysts: use, etl: use}', 'permissions: {finance: use}')}}
storage_credentials: {key: {${ROLE}, workspaces: {${pick(`${WORKSPACE_ID}: read_write`)}}, ${description}}}
external_locations: {yard: {url: "s3://ranch/yard${pick('/north')}", credential: key, ${description}}}
volumes: {c.s.hay: {location: "s3://ranch/yard/north/hay"}}
catalogs: {farm: {workspaces: {${workspaces}}, description: Step ${step}, ${container}}}
schemas: {c.barn: {${container}}}
tables: {t: {${COLUMNS}}, u: {${COLUMNS}}}
recipients: {dairy: {${pick('allowed_ips: [192.0.2.0/24], ', 'allowed_ips: [198.51.100.0/24], ')}${description}}}
shares:
  coop:
    ${description}
    recipients: dairy
    tables:
      - {name: t, ${pick('history: false', 'history: true')}}
      - {name: u, ${pick('as: pub.one', 'as: pub.two')}}
`;
}

function settingsIn(workspace: Workspace, theirs: string) {
  const { catalogs, schemas, storageCredentials, externalLocations, recipients, shares, warehouses } = workspace.state;
  const containers = [catalogs.get('farm'), schemas.get('c.barn')];
  const described = [storageCredentials, externalLocations, recipients, shares].flatMap((all) => [...all.values()]);
  const own = [...warehouses.values()].find(({ name }) => name === 'own');
  return {
    descriptions: described.map(({ comment }) => comment).join(),
    properties: containers.map(({ properties }) => properties),
    optimization: containers.map((one) => one.enable_predictive_optimization).join(),
    ips: asObject(recipients.get('dairy').ip_access_list).allowed_ip_addresses,
    history: shared(workspace, 'history_data_sharing_status')['c.s.t'],
    alias: shared(workspace, 'shared_as')['c.s.u'],
    url: externalLocations.get('yard').url,
    bindings: bindings(workspace),
    tags: asObjects(asObject(own.tags).custom_tags).map(({ key, value }) => [key, value].join('=')),
    permissions: workspace.acl('warehouses', theirs),
  };
}

/** The call by which the provider isolates a new catalog also replaces its properties. */
const twice = (properties: object) => [properties, { ...SERVERS, ...properties }];

withProvider('settings that the provider does not keep', () => {
  test('each is set, changed, put right after a change by hand, and removed', async () => {
    const deployment = await Deployment.start({ serverProperties: SERVERS });
    const { workspace } = deployment;
    const theirs = othersWarehouse(workspace);
    const keepers = { 'ann@example.com': 'IS_OWNER', [workspace.user]: 'CAN_MANAGE' };
    await deployment.apply(estate(0));
    expect(settingsIn(workspace, theirs)).toEqual({
      descriptions: 'One,One,One,One',
      properties: twice({ team: 'a', cost: 'b' }),
      optimization: ',',
      ips: ['192.0.2.0/24'],
      history: 'DISABLED',
      alias: 'pub.one',
      url: 's3://ranch/yard/north',
      bindings: { [WORKSPACE_ID]: 'ONLY', [LARGE]: 'WRITE', 7: 'ONLY' },
      tags: ['cost=b', 'team=a'],
      permissions: { ...keepers, analysts: 'CAN_USE', [ETL]: 'CAN_USE' },
    });

    const breaches = deployment.watch(
      () =>
        WORKSPACE_ID in bindings(workspace) &&
        WORKSPACE_ID in bindings(workspace, workspace.state.storageCredentials.get('key')) &&
        workspace.acl('warehouses', theirs)['ann@example.com'] === 'IS_OWNER',
    );
    await deployment.apply(estate(1));
    const changed = {
      descriptions: 'Two,Two,Two,Two',
      properties: twice({ team: 'c' }),
      optimization: 'DISABLE,DISABLE',
      ips: ['198.51.100.0/24'],
      history: 'ENABLED',
      alias: 'pub.two',
      url: 's3://ranch/yard',
      bindings: { [WORKSPACE_ID]: 'ONLY', [LARGE]: 'ONLY' },
      tags: ['team=c'],
      permissions: { ...keepers, finance: 'CAN_USE' },
    };
    expect(settingsIn(workspace, theirs)).toEqual(changed);

    const access_control_list = [{ group_name: 'analysts', permission_level: 'CAN_USE' }];
    const data_object = { name: 'c.s.t', data_object_type: 'TABLE', history_data_sharing_status: 'DISABLED' };
    workspace.call('PATCH', `/api/2.0/permissions/warehouses/${theirs}`, { access_control_list });
    workspace.call('PATCH', `${UC}/shares/coop`, { comment: '', updates: [{ action: 'UPDATE', data_object }] });
    workspace.call('PATCH', `${UC}/schemas/c.barn`, { properties: SERVERS });
    workspace.call('PATCH', `${UC}/recipients/dairy`, { ip_access_list: {} });
    workspace.call('PATCH', `${UC}/bindings/catalog/farm`, { remove: [{ workspace_id: LARGE }] });
    const { drift } = await jsonOf(deployment, 'drift');
    expect(drift.map(({ code, securable }) => `${code} ${securable}`).sort()).toEqual([
      'permission-added warehouse:theirs',
      'setting-changed c.barn',
      'setting-changed farm',
      'setting-changed share:coop',
      'setting-changed share:coop',
      'setting-opened recipient:dairy',
    ]);
    for (const repair of new Set<string>(drift.map((item) => item.repair))) await runPrinted(deployment, repair);
    expect(settingsIn(workspace, theirs)).toEqual(changed);

    await deployment.apply(estate(2));
    expect(settingsIn(workspace, theirs)).toEqual({
      descriptions: ',,,',
      properties: twice({}),
      optimization: 'INHERIT,INHERIT',
      ips: [],
      history: 'DISABLED',
      alias: 's.u',
      url: 's3://ranch/yard',
      bindings: { [WORKSPACE_ID]: 'WRITE', 8: 'ONLY' },
      tags: [],
      permissions: keepers,
    });
    expect(breaches).toEqual([]);
    expect((await jsonOf(deployment, 'drift')).drift).toEqual([]);

    const moved = await deployment.attempt(estate(2).replace('"s3://ranch/yard"', '"s3://ranch/yard/south"'));
    expect(flat(moved)).toContain('needs the force option');
  });

  test('history and other workspaces go before a table changes, and come back with the earlier specs', async () => {
    const deployment = await Deployment.start();
    const { workspace } = deployment;
    const theirs = othersWarehouse(workspace);
    const spec = (isNarrow: boolean, owner = '') => `
warehouses: {theirs: {managed: false, permissions: {analysts: use, ${owner}}}}
catalogs: {farm: {workspaces: {${isNarrow ? '8: read_only' : '7: read_only, 8: read_write'}}}}
tables: {t: {${COLUMNS}, description: ${isNarrow ? 'Two' : 'One'}}}
shares: {coop: {tables: [{name: t, history: ${!isNarrow}}]}}`;
    const reach = () => [shared(workspace, 'history_data_sharing_status')['c.s.t'], bindings(workspace)];
    succeeded(await deployment.attempt(spec(false)));
    workspace.failStatement(/Two/);
    expect((await deployment.attempt(spec(true))).code).toBe(1);
    expect(reach()).toEqual(['DISABLED', { [WORKSPACE_ID]: 'WRITE', 8: 'ONLY' }]);

    // Once an owner is named, the provider has the permissions, and the runner does not take them back.
    await deployment.apply(spec(false, 'ann@example.com: owner'));
    expect(reach()).toEqual(['ENABLED', { [WORKSPACE_ID]: 'WRITE', 7: 'ONLY', 8: 'WRITE' }]);
    expect(workspace.acl('warehouses', theirs)).toMatchObject({ analysts: 'CAN_USE', 'ann@example.com': 'IS_OWNER' });
  });

  test('a last property stays away when the provider next updates its schema', async () => {
    const deployment = await Deployment.start();
    for (const keys of ['properties: {team: a}', '', 'description: Barn']) {
      succeeded(await deployment.attempt(`schemas: {c.barn: {${keys}}}`));
      if (!keys.includes('team')) expect(deployment.workspace.state.schemas.get('c.barn').properties).toEqual({});
    }
  });

  test('with Default Storage a catalog is adopted with its root, and a share without its history', async () => {
    const deployment = await Deployment.start({ defaultStorage: true });
    const { workspace } = deployment;
    const { state } = workspace;
    expect(() => workspace.call('POST', `${UC}/catalogs`, { name: 'c' })).toThrow('no storage root');
    workspace.call('POST', `${UC}/catalogs`, { name: 'c', storage_root: 's3://databricks/c' });
    workspace.sql('CREATE TABLE c.default.t (id int)');
    workspace.sql('CREATE MATERIALIZED VIEW c.default.m AS SELECT 1 AS id');
    workspace.call('POST', `${UC}/shares`, { name: 'coop' });
    const updates = [{ action: 'ADD', data_object: { name: 'c.default.t', data_object_type: 'TABLE' } }];
    workspace.call('PATCH', `${UC}/shares/coop`, { updates });
    const history = () => shared(workspace, 'history_data_sharing_status')['c.default.t'];
    const breaches = deployment.watch(() => history() === 'DISABLED' || !workspace.grants('share', 'coop').dairy);
    const catalog = state.catalogs.get('c');
    await deployment.apply({
      'lakeform.yaml': 'version: 1\nname: farm\nenvironments: {prod: {}}',
      'base.yaml': `
groups: {stewards: }
warehouses: {wh: }
catalogs: {c: {adopt: true, owner: stewards}}
schemas: {c.default: {managed: false}, c.s: }
pipelines: {p: }
tables:
  c.default.t: {managed: false}
  c.default.m: {managed: false}
  c.s.stored: {pipeline: p, sql: SELECT id FROM c.default.t}
  c.s.streamed: {pipeline: p, sql: SELECT id FROM STREAM c.default.t}
recipients: {dairy: }
shares: {coop: {adopt: true, recipients: dairy, tables: [c.default.t, c.default.m, c.s.stored, c.s.streamed]}}`,
    });
    expect(state.catalogs.get('c')).toBe(catalog);
    expect([history(), workspace.grants('share', 'coop'), breaches]).toEqual(['DISABLED', { dairy: ['SELECT'] }, []]);
    expect(shared(workspace, 'data_object_type')).toEqual({
      'c.default.t': 'TABLE',
      'c.default.m': 'MATERIALIZED_VIEW',
      'c.s.stored': 'MATERIALIZED_VIEW',
      'c.s.streamed': 'STREAMING_TABLE',
    });
  });

  test.each(['none', 'catalog'])(
    'a shared table is dropped or made again in one change, with split %s',
    async (split) => {
      const deployment = await Deployment.start();
      const { workspace } = deployment;
      const apply = async (spec: string) => {
        for (const tool of (await deployment.write(spec, splitBy(split)).stacks()).values())
          succeeded(await tool.apply());
      };
      await apply(`
tables: {t: {${COLUMNS}}, u: {${COLUMNS}}}
views: {v: {description: One, sql: SELECT 1 AS id}, w: {sql: SELECT 1 AS id}}
shares: {coop: {tables: [t, u, v, w]}}`);
      expect(() => workspace.sql('DROP VIEW c.s.w')).toThrow('cannot be deleted');
      const before = deployment.table();
      await apply(`
tables: {t: {${COLUMNS}, partition_by: n}}
views: {v: {description: Two, sql: SELECT 1 AS id}}
shares: {coop: {tables: [t, v]}}
drop: [c.s.t, c.s.u]`);
      const names = ['c.s.t', 'c.s.v'];
      expect([[...workspace.state.tables.keys()].sort(), Object.keys(shared(workspace, 'name'))]).toEqual([
        names,
        names,
      ]);
      expect(deployment.table()).not.toBe(before);
      expect(deployment.table('c.s.v').comment).toBe('Two');
    },
  );

  withRelease('at the upgrade', () => {
    test('bindings and permissions pass to the runner, and a history that the release left on goes off', async () => {
      const released = await ReleasedDeployment.start();
      const { workspace } = released;
      const theirs = workspace.addWarehouse('theirs');
      const spec = (history: boolean, workspaces = `${WORKSPACE_ID}: read_write, 7: read_only`) => `
warehouses: {theirs: {managed: false, permissions: {analysts: use}}}
catalogs: {farm: {workspaces: {${workspaces}}}}
tables: {t: {${COLUMNS}}}
shares: {coop: {tables: [{name: t, history: ${history}}]}}`;
      for (const history of [true, false]) succeeded(await released.attempt(spec(history)));
      expect(shared(workspace, 'history_data_sharing_status')).toEqual({ 'c.s.t': 'ENABLED' });
      const today = released.upgrade();
      const access = () => JSON.stringify([bindings(workspace), workspace.acl('warehouses', theirs)]);
      const before = access();
      const breaches = today.watch(() => access() === before);
      succeeded(await today.attempt(spec(false)));
      succeeded(await today.terraform.plan());
      expect([shared(workspace, 'history_data_sharing_status'), breaches]).toEqual([{ 'c.s.t': 'DISABLED' }, []]);
      succeeded(await today.attempt(spec(false, '')));
      expect(bindings(workspace)).toEqual({ [WORKSPACE_ID]: 'WRITE' });
    });
  });
});
