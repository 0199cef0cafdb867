import * as fs from 'node:fs';
import { join } from 'node:path';
import { DatabricksProvider } from '@cdktf/provider-databricks/lib/provider';
import { SecretScope } from '@cdktf/provider-databricks/lib/secret-scope';
import { SqlEndpoint } from '@cdktf/provider-databricks/lib/sql-endpoint';
import { App, Aspects, TerraformOutput, TerraformResource, TerraformStack } from 'cdktf';
import * as lakeform from '../../index';
import {
  Catalog,
  Grant,
  Group,
  RowFilter,
  Schema,
  Settings,
  SpecError,
  stacksFromSpecs,
  Table,
  Volume,
  Warehouse,
} from '../../index';
import { openWorkspace, succeeded } from '../support/deployment';
import { withProvider } from '../support/needs';
import { project, scratch } from '../support/project';
import { SEES_ALL } from '../support/synth';
import { terraform } from '../support/terraform';

function ownStack(app = new App({ outdir: scratch() }), id = 'own') {
  const stack = new TerraformStack(app, id);
  new DatabricksProvider(stack, 'databricks');
  return { app, stack };
}

function written(app: App, id: string) {
  app.synth();
  return JSON.parse(fs.readFileSync(join(app.outdir, 'stacks', id, 'cdk.tf.json'), 'utf8'));
}

test('the public exports are these', () => {
  expect(Object.keys(lakeform).sort()).toMatchSnapshot();
});

test('props get the checks of a spec, at the line that made the construct', () => {
  const { app, stack } = ownStack();
  new Catalog(stack, 'c', { grants: { nobody: 'read' } });
  expect(() => app.synth()).toThrow(SpecError);
  expect(() => app.synth()).toThrow(
    /library\.test\.ts:\d+:\d+: error unknown-principal: principal "nobody" is not declared/,
  );
});

test('constructs mix with plain resources, aspects, overrides and other stacks', () => {
  const { app, stack: first } = ownStack(undefined, 'first');
  const { stack } = ownStack(app);
  const far = new SecretScope(first, 'far', { name: 'far' });
  const catalog = new Catalog(stack, 'main', { name: 'Sales', description: `\${kept} ${far.id}` });
  catalog.addOverride('isolation_mode', 'ISOLATED');
  new SecretScope(stack, 'near', { name: catalog.attribute('name'), dependsOn: [catalog] });
  const seen: string[] = [];
  Aspects.of(stack).add({
    visit: (node) => void (node instanceof TerraformResource && seen.push(node.terraformResourceType)),
  });
  const { resource } = written(app, 'own');
  expect(resource.databricks_catalog.sales).toMatchObject({
    isolation_mode: 'ISOLATED',
    comment: expect.stringMatching(/^\$\$\{kept\} \$\{data\.terraform_remote_state\./),
  });
  expect(resource.databricks_secret_scope.near).toMatchObject({
    name: '${databricks_catalog.sales.name}',
    depends_on: ['databricks_catalog.sales'],
  });
  expect(seen).toContain('databricks_catalog');
});

test('a construct added to a stack from specs can use what the specs declare', () => {
  const app = new App({ outdir: scratch() });
  const [stack] = stacksFromSpecs(app, { specs: project('') });
  new Volume(stack, 'v', { name: 'c.s.v', grants: { analysts: 'read' } });
  expect(Object.keys(written(app, 'prod').resource.databricks_grants)).toEqual([
    'catalog--c',
    'schema--c--s',
    'volume--c--s--v',
  ]);
});

test('another stack can read the state of a stack with a backend', () => {
  const app = new App({ outdir: scratch() });
  const specs = project('', {
    'lakeform.yaml': 'version: 1\nname: t\nenvironments: {prod: {backend: {gcs: {bucket: b}}}}',
  });
  const [stack] = stacksFromSpecs(app, { specs });
  new TerraformOutput(ownStack(app).stack, 'id', { value: new SecretScope(stack, 'scope', { name: 'n' }).id });
  expect(Object.values(written(app, 'own').data.terraform_remote_state)).toEqual([
    { backend: 'gcs', config: { bucket: 'b' } },
  ]);
});

describe('a stack from specs', () => {
  const outputWith = (change: (stack: TerraformStack, app: App) => void, isStock = false) => {
    const app = new App({ outdir: scratch() });
    const [stack] = stacksFromSpecs(app, { specs: project('volumes: {v: {description: Old}}') });
    change(stack, app);
    if (isStock) Aspects.of(stack).add(SEES_ALL);
    const json = written(app, 'prod');
    return { json, isDirect: !stack.node.findAll().some(({ node }) => node.id === 'databricks_volume.c--s--v') };
  };
  const comment = (json) => json.resource.databricks_volume['c--s--v'].comment;
  const setComment = (node) => node.terraformResourceType === 'databricks_volume' && node.addOverride('comment', 'New');

  test.each<[string, Parameters<typeof outputWith>[0], (json) => unknown, boolean]>([
    ['an aspect', (stack) => Aspects.of(stack).add({ visit: setComment }), comment, false],
    ['an override', (stack) => stack.addOverride('resource.databricks_volume.c--s--v.comment', 'New'), comment, false],
    [
      'a plain resource',
      (stack) => new SecretScope(stack, 'plain', { name: 'New' }),
      (json) => json.resource.databricks_secret_scope.plain.name,
      true,
    ],
    [
      'a reference from another stack',
      (stack, app) =>
        new TerraformOutput(ownStack(app).stack, 'id', { value: new SecretScope(stack, 'New', { name: 'n' }).id }),
      (json) => /New/.exec(JSON.stringify(json.output))[0],
      true,
    ],
  ])('with %s is written as cdktf would', (_, change, read, isDirect) => {
    const output = outputWith(change);
    expect([read(output.json), output.isDirect]).toEqual(['New', isDirect]);
    expect(outputWith(change, true)).toEqual({ json: output.json, isDirect: false });
  });
});

withProvider('a stack of constructs', () => {
  test('applies on a warehouse that a plain resource makes', async () => {
    const workspace = await openWorkspace();
    const { app, stack } = ownStack();
    stack.addOverride('terraform.required_providers.databricks.version', '>= 1.99.0');
    stack.addOverride('terraform.backend.local.path', 'state');
    const plain = new SqlEndpoint(stack, 'plain', { name: 'plain', clusterSize: 'Small' });
    new Settings(stack, 'settings', { protect: false });
    new Warehouse(stack, 'wh', { managed: false, id: plain.id });
    const readers = new Group(stack, 'readers');
    const schema = new Schema(stack, 'schema', { name: `${new Catalog(stack, 'c').name}.s` });
    const filter = new RowFilter(stack, 'c.s.f', { type: 'int', allow: { [readers.name]: [1, 2] } });
    new Table(stack, 't', {
      name: `${schema.name}.t`,
      columns: [{ name: 'id', type: 'int', nullable: false }],
      row_filter: { use: filter.name, columns: ['id'] },
    });
    new Grant(stack, 'read', { principals: [readers.name], tables: ['c.s.*'], privileges: 'read' });
    app.synth();
    const tool = terraform(join(app.outdir, 'stacks', 'own'), workspace);
    for (const step of [tool.init, tool.apply, tool.plan]) succeeded(await step());
    expect(workspace.state.tables.get('c.s.t').row_filter.function_name).toBe('c.s.f');
    expect(workspace.grants('table', 'c.s.t')).toEqual({ readers: ['SELECT'] });
    succeeded(await tool.destroy());
  });
});
