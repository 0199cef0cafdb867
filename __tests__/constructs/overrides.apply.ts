import { join } from 'node:path';
import { DatabricksProvider } from '@cdktf/provider-databricks/lib/provider';
import { App, TerraformStack } from 'cdktf';
import { Catalog, Schema, Table, View, Warehouse } from '../../index';
import { openWorkspace, succeeded } from '../support/deployment';
import { withProvider } from '../support/needs';
import { scratch } from '../support/project';
import { terraform } from '../support/terraform';

withProvider('overrides', () => {
  test("an override of a table's description or column, or of a view's query, reaches the workspace, also when it changes", async () => {
    const workspace = await openWorkspace();
    const [id, outdir] = [workspace.addWarehouse('wh'), scratch()];
    const tool = terraform(join(outdir, 'stacks', 'own'), workspace);
    for (const text of ['First', 'Second']) {
      const app = new App({ outdir });
      const stack = new TerraformStack(app, 'own');
      new DatabricksProvider(stack, 'databricks');
      stack.addOverride('terraform.required_providers.databricks.version', '>= 1.99.0');
      stack.addOverride('terraform.backend.local.path', 'state');
      new Warehouse(stack, 'wh', { managed: false, id });
      new Catalog(stack, 'c');
      new Schema(stack, 'c.s');
      const table = new Table(stack, 'c.s.t', { columns: [{ name: 'id', type: 'int' }] });
      table.addOverride('comment', text);
      table.addOverride('column.0.comment', text);
      const query = `SELECT id AS ${text} FROM c.s.t`;
      new View(stack, 'c.s.v', { sql: 'SELECT id FROM c.s.t' }).addOverride('view_definition', query);
      app.synth();
      for (const step of [tool.init, tool.apply, tool.plan]) succeeded(await step());
      expect(workspace.state.tables.get('c.s.t')).toMatchObject({ comment: text, columns: [{ comment: text }] });
      expect(workspace.state.tables.get('c.s.v').view_definition.trim()).toBe(query);
    }
    // The provider makes the view held, and only the runner gives it a query.
    expect(workspace.statements.find((sql) => /^CREATE.* VIEW/.test(sql))).toContain('lakeform_hold');
  });
});
