import { Deployment, flat, succeeded } from '../support/deployment';
import { withTerraform } from '../support/needs';
import { UNPROTECTED } from '../support/project';

/** Runs only the built-in resources of a stack. The provider's part is done by hand, and its ids become plain text. */
async function withoutProvider() {
  const deployment = await Deployment.start();
  const { workspace } = deployment;
  ['CREATE CATALOG c', 'CREATE SCHEMA c.s', 'CREATE TABLE c.s.t (id int, region string)'].forEach(workspace.sql);
  const warehouse = workspace.addWarehouse('wh');
  deployment.rewrite = ({ resource, locals, moved, terraform }) => {
    const text = JSON.stringify(
      {
        resource: { terraform_data: resource.terraform_data },
        locals,
        moved,
        terraform: { backend: terraform.backend },
      },
      (key, value) => {
        if (key === 'postcondition') return undefined;
        return key === 'depends_on' ? value.filter((address: string) => address.startsWith('terraform_data')) : value;
      },
    );
    return JSON.parse(
      text.replaceAll('${databricks_sql_endpoint.wh.id}', warehouse).replace(/\$\{databricks_[^}]*\}/g, 'fixed'),
    );
  };
  return deployment;
}

const spec = (name?: string, value = 'EU') => `
${name ? `row_filters: {${name}: {type: string, allow: {analysts: [${value}]}}}` : ''}
tables:
  t:
    columns: [{name: id, type: int}, {name: region, type: string}]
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
    const removal = ['ALTER TABLE c.s.t DROP ROW FILTER', 'DROP FUNCTION IF EXISTS c.s.g'];
    expect(await apply(spec('f'))).toEqual(set('f'));
    expect(await apply(spec('f', 'US'))).toEqual(set('f'));
    expect(await apply(spec('g'))).toEqual([...set('g'), 'DROP FUNCTION IF EXISTS c.s.f']);
    expect(await apply(spec())).toEqual(removal);
    expect(await apply(spec('g'))).toEqual(set('g'));
    expect(await steps(async () => succeeded(await deployment.terraform.destroy()))).toEqual(removal);
  });

  test('a name that leaves the spec fails the plan, until it is under drop', async () => {
    const deployment = await withoutProvider();
    const name = 'c.s.é"$${v}';
    await deployment.apply(`volumes: {'${name}': }`);
    const plan = await (await deployment.write('').synth()).plan();
    expect([plan.code, flat(plan)]).toEqual([1, expect.stringContaining('lifecycle.prevent_destroy')]);
    await deployment.apply(`drop: ['${name}']`);
    await deployment.apply('');
  });
});
