import { PHASES } from '../../model/addresses';
import { Deployment, flat, succeeded } from '../support/deployment';
import { withTerraform } from '../support/needs';
import { UNPROTECTED } from '../support/project';

/** What a plan would learn from the provider: that nothing was changed by hand. */
const NOTHING_IS_OFF = { to_do: [], made_differs: false, undeclared_columns: [], planned_auth_type: 'pat' };

/** Runs only the built-in resources of a stack. The provider's part is done by hand, and its ids become plain text. */
async function withoutProvider() {
  const deployment = await Deployment.start();
  const { workspace } = deployment;
  ['CREATE CATALOG c', 'CREATE SCHEMA c.s', 'CREATE TABLE c.s.t (id int, region string)'].forEach(workspace.sql);
  const folder = '/Shared/.lakeform';
  workspace.call('POST', '/api/2.0/workspace/mkdirs', { path: folder });
  const warehouse = workspace.addWarehouse('wh');
  deployment.rewrite = ({ resource, locals, moved, terraform }) => {
    resource.terraform_data.record.input.folder = folder;
    // These tasks follow the provider's resources.
    const isKept = (address: string) => address.startsWith('terraform_data') && !address.includes('_settings');
    for (const name of Object.keys(resource.terraform_data)) {
      if (!isKept(`terraform_data.${name}`)) delete resource.terraform_data[name];
    }
    const own = Object.entries(locals).filter(([name]) => /^(wanted|protected)_/.test(name));
    const text = JSON.stringify(
      {
        resource: { terraform_data: resource.terraform_data },
        locals: { ...Object.fromEntries(own), ...NOTHING_IS_OFF },
        moved,
        terraform: { backend: terraform.backend },
      },
      (key, value) => {
        if (key === 'postcondition') return undefined;
        return key === 'depends_on' ? value.filter(isKept) : value;
      },
    );
    return JSON.parse(
      text.replaceAll('${databricks_sql_endpoint.wh.id}', warehouse).replace(/\$\{databricks_[^}]*\}/g, 'fixed'),
    );
  };
  return deployment;
}

const spec = (name?: string, value = 'EU', reader = 'analysts') => `
${name ? `row_filters: {${name}: {type: string, allow: {analysts: [${value}]}}}` : ''}
tables:
  t:
    adopt: true
    columns: [{name: id, type: int}, {name: region, type: string}]
    grants: {${reader}: SELECT}
    ${name ? `row_filter: {use: ${name}, columns: [region]}` : ''}`;

withTerraform('with Terraform alone', () => {
  test('create, edit, swap, removal and destroy each run in a safe order', async () => {
    const deployment = await withoutProvider();
    const steps = async (action: () => Promise<unknown>) =>
      (await deployment.statementsOf(action)).map((statement) => statement.split(/\(| ON /)[0]);
    const apply = (text: string) => steps(() => deployment.apply(text, UNPROTECTED));
    const set = (name: string) => [
      `CREATE OR REPLACE FUNCTION c.s.${name}`,
      `ALTER TABLE c.s.t SET ROW FILTER c.s.${name}`,
    ];
    const drop = (name: string) => `DROP FUNCTION IF EXISTS c.s.${name}`;
    expect(await apply(spec())).toEqual([]);
    expect(await apply(spec('f'))).toEqual(set('f'));
    expect(await apply(spec('f', 'US'))).toEqual(['CREATE OR REPLACE FUNCTION c.s.f']);
    expect(await apply(spec('g'))).toEqual([...set('g'), drop('f')]);
    expect(await apply(spec())).toEqual(['ALTER TABLE c.s.t DROP ROW FILTER', drop('g')]);
    expect(await apply(spec('g'))).toEqual(set('g'));

    // The provider would have dropped the table. While it is there, it keeps its filter.
    expect(flat(await deployment.terraform.destroy())).toContain('c.s.g is kept, because it still guards table c.s.t');
    expect(deployment.table().row_filter.function_name).toBe('c.s.g');
    deployment.workspace.sql('DROP TABLE c.s.t');
    expect(await steps(async () => succeeded(await deployment.terraform.destroy()))).toEqual([drop('g')]);
  });

  test('access is revoked before a change, and given only once the change has succeeded', async () => {
    const deployment = await withoutProvider();
    const { workspace } = deployment;
    const readers = () => Object.keys(workspace.grants('table', 'c.s.t'));
    await deployment.apply(spec());
    expect(readers()).toEqual(['analysts']);

    workspace.failStatement(/SET ROW FILTER/);
    const failed = await deployment.attempt(spec('f', 'EU', 'finance'));
    expect([failed.code, readers()]).toEqual([1, []]);
    expect(failed.output).toContain(`${PHASES.close}: Creating`);
    expect(failed.output).not.toContain(`${PHASES.open}: Creating`);

    workspace.clearFaults();
    const breaches = deployment.watch(() => readers().length === 0 || deployment.table().row_filter);
    const { output } = await deployment.settle();
    expect(output).toMatch(new RegExp(`${PHASES.close}: Creation complete.*${PHASES.open}: Creating`, 's'));
    expect([readers(), breaches]).toEqual([['finance'], []]);
  });

  test('a name that leaves the spec fails the plan, until it is under drop', async () => {
    const deployment = await withoutProvider();
    const name = 'c.s.é"$${v}';
    deployment.workspace.call('POST', '/api/2.1/unity-catalog/volumes', {
      catalog_name: 'c',
      schema_name: 's',
      name: 'é"${v}',
      volume_type: 'MANAGED',
    });
    await deployment.apply(`volumes: {'${name}': }`);
    const plan = await (await deployment.write('').synth()).plan();
    expect([plan.code, flat(plan)]).toEqual([1, expect.stringContaining('lifecycle.prevent_destroy')]);
    await deployment.apply(`drop: ['${name}']`);
    await deployment.apply('');
  });
});
