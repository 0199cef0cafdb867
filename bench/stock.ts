import { Catalog } from '@cdktf/provider-databricks/lib/catalog';
import { Grants } from '@cdktf/provider-databricks/lib/grants';
import { Permissions } from '@cdktf/provider-databricks/lib/permissions';
import { DatabricksProvider } from '@cdktf/provider-databricks/lib/provider';
import { Schema } from '@cdktf/provider-databricks/lib/schema';
import { SqlEndpoint } from '@cdktf/provider-databricks/lib/sql-endpoint';
import { SqlTable } from '@cdktf/provider-databricks/lib/sql-table';
import { App, LocalBackend, TerraformStack } from 'cdktf';
import { COLUMNS, GRANTS, OWNER, tablesBySchema } from './names';

// The provider's resources of the plain estate, at the same addresses, in stock cdktf: no checks and no helpers.
const [count = '', outdir] = process.argv.slice(2);
const app = new App({ outdir });
const stack = new TerraformStack(app, 'prod');
new LocalBackend(stack, { path: 'terraform.tfstate' });
new DatabricksProvider(stack, 'databricks');
stack.addOverride('terraform.required_providers.databricks.version', '>= 1.99.0');

const warehouse = new SqlEndpoint(stack, 'shared', {
  name: 'shared',
  enablePhoton: true,
  minNumClusters: 1,
  maxNumClusters: 1,
  clusterSize: '2X-Small',
  warehouseType: 'PRO',
  enableServerlessCompute: true,
  autoStopMins: 10,
});
new Permissions(stack, 'warehouse--shared', {
  sqlEndpointId: warehouse.id,
  accessControl: [{ groupName: 'account users', permissionLevel: 'CAN_USE' }],
});
const schemas = tablesBySchema(Number(count));
const catalog = new Catalog(stack, 'lake', { name: 'lake', owner: OWNER });
new Grants(stack, 'catalog--lake', { catalog: catalog.id, grant: GRANTS.catalog(schemas) });
for (const [number, tables] of schemas.entries()) {
  const id = `lake--s${number}`;
  const schema = new Schema(stack, id, { catalogName: catalog.name, name: `s${number}`, owner: OWNER });
  new Grants(stack, `schema--${id}`, { schema: schema.id, grant: GRANTS.schema(number, tables) });
  for (const index of tables) {
    const table = new SqlTable(stack, `${id}--t${index}`, {
      catalogName: 'lake',
      schemaName: schema.name,
      name: `t${index}`,
      comment: `Table ${index} of schema ${number}`,
      tableType: 'MANAGED',
      warehouseId: warehouse.id,
      column: COLUMNS,
    });
    new Grants(stack, `table--${id}--t${index}`, { table: table.id, grant: GRANTS.table(index) });
  }
}
app.synth();
