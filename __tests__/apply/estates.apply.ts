import * as fs from 'node:fs';
import { join } from 'node:path';
import { Deployment, flat, openWorkspace, succeeded } from '../support/deployment';
import { SAMPLES, withProvider, withSamples } from '../support/needs';
import { ROOT, scratch } from '../support/project';
import { run, terraformEnv } from '../support/terraform';
import type { Workspace } from '../support/workspace';

async function deploymentOf(specs: string, env: string) {
  const deployment = await Deployment.start();
  fs.cpSync(specs, deployment.specs, { recursive: true });
  deployment.env = env;
  return deployment;
}

function expectNothingLeft({ state }: Workspace) {
  const { catalogs, schemas, tables, functions, volumes, warehouses, alerts, dashboards, genieSpaces, destinations } =
    state;
  const kinds = [
    catalogs,
    schemas,
    tables,
    functions,
    volumes,
    warehouses,
    alerts,
    dashboards,
    genieSpaces,
    destinations,
  ];
  expect(kinds.flatMap((kind) => [...kind.keys()])).toEqual([]);
}

/** Through the cdktf command, in a project whose app is this repository's main.ts. */
async function throughCdktf(specs: string, workspace: Workspace, extra = {}) {
  const cwd = scratch();
  fs.cpSync(specs, join(cwd, 'specs'), { recursive: true });
  const config = JSON.parse(fs.readFileSync(join(ROOT, 'cdktf.json'), 'utf8'));
  fs.writeFileSync(
    join(cwd, 'cdktf.json'),
    JSON.stringify({ ...config, app: `node ${JSON.stringify(join(ROOT, 'dist', 'main.js'))}` }),
  );
  const cdktf = async (...args: string[]) => {
    const env = terraformEnv(workspace, { CI: '1', ...extra });
    return succeeded(
      await run(join(ROOT, 'node_modules', '.bin', 'cdktf'), [...args, '--skip-provider-lock', '--no-color'], {
        cwd,
        env,
      }),
    );
  };
  await cdktf('apply', 'prod', '--auto-approve');
  expect((await cdktf('plan', 'prod')).output).toContain('No changes.');
}

withProvider('the estate in specs/', () => {
  test('dev can be destroyed, and no table is readable without its filter on the way', async () => {
    const deployment = await deploymentOf(join(ROOT, 'specs'), 'dev');
    await deployment.settle();
    const breaches = deployment.watch(
      () => deployment.table('pedal_dev.rides.trips')?.row_filter ?? !deployment.table('pedal_dev.rides.trips'),
    );
    succeeded(await deployment.terraform.destroy());
    expectNothingLeft(deployment.workspace);
    expect(breaches).toEqual([]);
  });

  test('applies through cdktf itself', async () => {
    const workspace = await openWorkspace();
    await throughCdktf(join(ROOT, 'specs'), workspace);
    expect([...workspace.state.genieSpaces.values()].map(({ title }) => title)).toEqual(['Ask about rides']);
  });
});

withSamples('the example of the spec format', () => {
  const example = join(SAMPLES, 'example');
  const secret = { TF_VAR_slack_oncall_url: 'https://hooks.example.com/secret' };
  const land = (workspace: Workspace, catalog: string) => {
    workspace.sql(`CREATE CATALOG ${catalog}`);
    workspace.sql(`CREATE SCHEMA ${catalog}.shop`);
    workspace.sql(`CREATE TABLE ${catalog}.shop.returns (order_id bigint, region string)`);
  };

  withProvider('with the provider', () => {
    test.each(['dev', 'prod'])('%s applies and settles', async (env) => {
      const deployment = await deploymentOf(example, env);
      const { workspace } = deployment;
      deployment.extraEnv = secret;
      land(workspace, `acme_${env}_landing`);
      const { output } = await deployment.settle();
      expect(output).not.toContain(secret.TF_VAR_slack_oncall_url);
      expect(deployment.table(`acme_${env}_landing.shop.returns`).row_filter.function_name).toBe(
        `acme_${env}.sales.by_region`,
      );
      expect(workspace.tags('columns', `acme_${env}.sales.customers.email`)).toEqual({ pii: 'email' });
      expect(workspace.state.alerts.size).toBe(env === 'prod' ? 1 : 0);
      if (env === 'prod') return;
      // The table stays, so destroy leaves it neither open nor with a filter whose function is gone.
      expect(flat(await deployment.terraform.destroy())).toContain('still guards table acme_dev_landing.shop.returns');
      expect([...workspace.state.functions.keys()]).toContain('acme_dev.sales.by_region');
      workspace.sql('ALTER TABLE acme_dev_landing.shop.returns DROP ROW FILTER');
      succeeded(await deployment.terraform.destroy());
      expect([...workspace.state.tables.keys()]).toEqual(['acme_dev_landing.shop.returns']);
    });

    test('applies through cdktf itself', async () => {
      const workspace = await openWorkspace();
      land(workspace, 'acme_prod_landing');
      await throughCdktf(example, workspace, secret);
      expect(workspace.state.dashboards.size).toBe(1);
    });
  });
});
