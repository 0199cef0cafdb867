import { Deployment, flat, succeeded } from '../support/deployment';
import { EXTRA, METRICS, PIPELINE, POLICIES, QUALITY, SHARING, STORAGE } from '../support/lakehouse';
import { withProvider } from '../support/needs';
import { ETL, UNPROTECTED } from '../support/project';

const keys = (map: Map<string, unknown>) => [...map.keys()].sort();
const sent = ({ workspace }: Deployment) => JSON.stringify(workspace.requests);

async function expectRefused(deployment: Deployment, spec: string, ...names: string[]) {
  const outcome = await deployment.attempt(spec);
  expect(outcome.code).toBe(1);
  const refused = [...flat(outcome).matchAll(/protected_unless_listed_under_drop_\d+\["(.+?)"\]/g)];
  expect(refused.map(([, name]) => name)).toEqual(expect.arrayContaining(names));
}

withProvider('the rest of the lakehouse', () => {
  test('storage and placement settle, and go only when listed under drop', async () => {
    const deployment = await Deployment.start();
    const { state } = deployment.workspace;
    await deployment.apply(STORAGE);
    expect(keys(state.storageCredentials)).toEqual(['aws', 'azure', 'gcp']);
    expect(state.externalLocations.get('lake')).toMatchObject({ credential_name: 'aws' });
    expect(state.catalogs.get('bound')).toMatchObject({ isolation_mode: 'ISOLATED' });
    expect(sent(deployment)).toContain('/workspaces/9007199254740993/metastore');
    expect(keys(state.models)).toEqual(['c.s.churn']);
    const without = STORAGE.replace(/ {2}gcp:.*\n/, '').replace(/models:[^]*/, '');
    await expectRefused(deployment, without, 'storage_credential:gcp', 'model c.s.churn');
    const unbound = without.replace(', workspaces: {"9007199254740995": read_only}', '');
    await deployment.apply(`${unbound}drop: ["storage_credential:gcp", c.s.churn]`);
    expect(state.catalogs.get('bound')).toMatchObject({ isolation_mode: 'ISOLATED' });
    expect([keys(state.storageCredentials), keys(state.models)]).toEqual([['aws', 'azure'], []]);
  });

  test('shares, recipients and a catalog from a share settle', async () => {
    const deployment = await Deployment.start();
    const { state } = deployment.workspace;
    deployment.extraEnv.TF_VAR_weather_profile =
      '{"shareCredentialsVersion":1,"endpoint":"http://127.0.0.1/","bearerToken":"t"}';
    await deployment.apply(SHARING);
    expect(keys(state.recipients)).toEqual(['acme', 'sister']);
    expect(state.shares.get('partners').objects).toMatchObject([
      { name: 'c.s.t', shared_as: 'sales.orders', partitions: [{}, {}], history_data_sharing_status: 'DISABLED' },
      { name: 'c.s.u', history_data_sharing_status: 'ENABLED' },
      { name: 'c.s.v', data_object_type: 'VIEW' },
    ]);
    expect(state.catalogs.get('forecasts')).toMatchObject({ provider_name: 'weather', share_name: 'daily' });
    await expectRefused(deployment, SHARING.replace(/shares:[^]*?(?=providers:)/, ''), 'share:partners');
  });

  test('a grant waits for the policies by tag and their tags, and a policy is protected', async () => {
    const deployment = await Deployment.start();
    const { state } = deployment.workspace;
    const order: string[] = [];
    deployment.workspace.onChange(({ path }) => order.push(path));
    await deployment.apply(POLICIES);
    expect([...state.policies.values()].find(({ name }) => name === 'emails')).toMatchObject({
      to_principals: ['account users'],
      except_principals: ['finance'],
      match_columns: [{ condition: "hasTagValue('pii', 'email')" }],
    });
    const firstGrant = order.findIndex((path) => path.includes('/permissions/'));
    expect(firstGrant).toBeGreaterThan(order.findLastIndex((path) => /policies|tag-assignments/.test(path)));
    await deployment.apply(POLICIES.replace('on: c,', 'on: c.s,'));
    expect([...state.policies.values()].map((policy) => policy.on_securable_fullname)).toEqual(['c.s', 'c.s']);
    await expectRefused(deployment, POLICIES.replace(/ {2}emails:.*\n/, ''), 'policy:emails');
  });

  test('a metric view is made, changed and dropped', async () => {
    const deployment = await Deployment.start();
    await deployment.apply(METRICS);
    expect(deployment.table('c.s.sales')).toMatchObject({ table_type: 'METRIC_VIEW', comment: 'Sales by city' });
    await deployment.apply(METRICS.replace('SUM', 'AVG'));
    expect(deployment.table('c.s.sales').view_definition).toContain('AVG(amount)');
    await deployment.apply(METRICS.replace(/metric_views:[^]*/, ''));
    expect(deployment.table('c.s.sales')).toBeUndefined();
  });

  test('a pipeline makes its tables before they are granted on, and its job settles', async () => {
    const deployment = await Deployment.start();
    const { state } = deployment.workspace;
    await deployment.apply(PIPELINE, EXTRA);
    expect([...state.pipelines.values()]).toHaveLength(1);
    expect(sent(deployment)).toContain(`"run_as":{"service_principal_name":"${ETL}"}`);
    expect(['c.s.t', 'c.s.rejected'].map((name) => deployment.table(name).columns[1].mask.function_name)).toEqual([
      'c.s.hide',
      'c.s.hide',
    ]);
    expect(JSON.stringify([...state.jobs.values()])).toMatch(/notebook_task.*pipeline_task.*sql_task/);
    expect([...state.files.values()].map(({ content }) => content)).toContain('print("${not_terraform}")\n');
    const again = await deployment.apply(PIPELINE.replace('id > 0', 'id > 1'), EXTRA);
    expect(again.output).toContain('of pipeline load has started');
    const outcome = await deployment.attempt(PIPELINE.replace(/ {4}quarantine.*\n/, ''), EXTRA);
    expect(flat(outcome)).toContain('protected_unless_listed_under_drop_13["table c.s.rejected of pipeline:load"]');
  });

  test('a table cannot move into a pipeline unnoticed', async () => {
    const deployment = await Deployment.start();
    await deployment.apply('tables: {c.s.t: {columns: [{name: id, type: int}]}}');
    await expectRefused(
      deployment,
      'pipelines: {p: }\ntables: {c.s.t: {pipeline: p, sql: SELECT 1 AS id}}',
      'table c.s.t',
    );
  });

  test('a table moves between pipelines only when listed under drop', async () => {
    const deployment = await Deployment.start();
    const spec = (pipeline: string) => `
pipelines: {p: , q: }
tables:
  c.s.t: {pipeline: ${pipeline}, sql: SELECT 1 AS id, grants: {analysts: read}}
  c.s.p: {pipeline: p, sql: SELECT 1 AS id}
  c.s.q: {pipeline: q, sql: SELECT 1 AS id}
`;
    await deployment.apply(spec('p'));
    await expectRefused(deployment, spec('q'), 'table c.s.t of pipeline:p');
    await deployment.apply(`${spec('p').replace(/ {2}c.s.t:.*\n/, '')}drop: [c.s.t]`);
    expect(deployment.table()).toBeUndefined();
    await deployment.apply(spec('q'));
    expect(deployment.workspace.grants('table', 'c.s.t')).toEqual({ analysts: ['SELECT'] });
  });

  test('a failed update fails the apply, in the words of the pipeline', async () => {
    const deployment = await Deployment.start();
    const outcome = await deployment.attempt(
      'pipelines: {p: }\ntables: {c.s.t: {pipeline: p, sql: SELECT * FROM c.s.u}, c.s.u: {managed: false}}',
    );
    expect(flat(outcome)).toMatch(/ended as FAILED.*c\.s\.u cannot be found/);
  });

  test('data quality and vector search settle, and are destroyed when unprotected', async () => {
    const deployment = await Deployment.start();
    const { state } = deployment.workspace;
    await deployment.apply(QUALITY, UNPROTECTED);
    expect([state.monitors.size, state.alerts.size]).toEqual([1, 1]);
    expect(keys(state.vectorIndexes)).toEqual(['c.s.by_meaning']);
    expect(keys(state.files)).toEqual([
      expect.stringMatching(/\.lakeform\/\w+\/memory$/),
      expect.stringMatching(/dqx\/c\.s\.t\.json$/),
    ]);
    expect(deployment.table().properties).toMatchObject({ 'delta.enableRowTracking': 'true' });
    await deployment.apply(QUALITY.replace('{alert: {}}', '{exclude: [t]}'), UNPROTECTED);
    expect(JSON.stringify([...state.monitors.values()])).toContain('"excluded_table_full_names":["c.s.t"]');
    succeeded(await deployment.terraform.destroy());
    expect([state.monitors.size, state.vectorEndpoints.size, state.files.size]).toEqual([0, 0, 0]);
  });
});
