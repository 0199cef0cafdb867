import * as fs from 'node:fs';
import { join } from 'node:path';
import { readTree, writeFiles } from './project';
import { run } from './terraform';

/** What must work in a project that has installed the package, however it got there. */

const ENV = {
  // Not the PATH and prefix that `npm test` sets, through which a project would find the checkout's own tools.
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(config_local_prefix|package)/.test(name)),
  ),
  PATH: process.env.PATH?.replace(/[^:]*node_modules\/\.bin:/g, ''),
  CHECKPOINT_DISABLE: '1',
  DISABLE_VERSION_CHECK: 'true',
  npm_config_audit: 'false',
  npm_config_fund: 'false',
  npm_config_update_notifier: 'false',
};

/** Runs a command that must succeed, and gives its output. */
export async function succeed(cwd: string, command: string, ...args: string[]) {
  const { code, output } = await run(command, args, { cwd, env: ENV });
  if (code !== 0) throw new Error(`${[command, ...args].join(' ')} exited with ${code}:\n${output}`);
  return output;
}

const PROGRAM = `
import { DatabricksProvider } from '@cdktf/provider-databricks/lib/provider/index.js';
import { App, TerraformStack } from 'cdktf';
import { Construct } from 'constructs';
import { Catalog, Settings, SpecError, stacksFromSpecs } from 'lakeform';

const app = new App({ outdir: process.argv[2] });
const stack = new TerraformStack(app, 'own');
new DatabricksProvider(stack, 'databricks');
new Settings(stack, 'settings', { name: 'own', protect: false });
const catalog = new Catalog(stack, 'shop');
const [dev] = stacksFromSpecs(app, { env: 'dev' });
app.synth();
console.log('shared', catalog instanceof Construct, dev instanceof TerraformStack, SpecError.name);

export function mistake(): void {
  // @ts-expect-error The props have types.
  new Catalog(stack, 'other', { owner: 1 });
}
`;

export function testInstalled(project: () => string) {
  const tool = (...args: string[]) => succeed(project(), 'npx', '--no', '--', ...args);
  const lakeform = (...args: string[]) => succeed(project(), 'npm', 'run', '-s', 'lakeform', '--', ...args);

  test('the new project validates without a warning, and has the schema that its editor settings name', async () => {
    expect(await lakeform('validate', '--strict')).toBe('0 errors, 0 warnings\n');
    const settings = JSON.parse(fs.readFileSync(join(project(), '.vscode', 'settings.json'), 'utf8'));
    const [schema] = Object.keys(settings['yaml.schemas']);
    expect(fs.readFileSync(join(project(), schema), 'utf8')).toBe(await lakeform('schema'));
  });

  test('synth writes what cdktf synth writes through main.ts', async () => {
    await lakeform('synth', '--out', 'cdktf.out/ours');
    await tool('cdktf', 'synth', '--output', 'cdktf.out/theirs');
    const [ours, theirs] = ['ours', 'theirs'].map((name) => readTree(join(project(), 'cdktf.out', name)));
    const comparable = (tree: typeof ours) => ({ ...tree, 'manifest.json': JSON.parse(tree['manifest.json']) });
    expect(comparable(theirs)).toEqual(comparable(ours));
    for (const env of ['dev', 'prod']) expect(ours[`stacks/${env}/cdk.tf.json`]).toContain('databricks_sql_table');
  });

  test('the audit page finds its script and style', async () => {
    expect(await lakeform('audit')).toMatch(/<style[^]*<script/);
  });

  test.each(['Node16', 'NodeNext'])('under %s, both kinds of module get types and the one cdktf', async (module) => {
    writeFiles(project(), { 'own.cts': PROGRAM, 'own.mts': PROGRAM });
    const built = `cdktf.out/${module}`;
    await tool('tsc', '--module', module, '--moduleResolution', module, '--noEmit', 'false', '--outDir', built);
    for (const name of ['own.cjs', 'own.mjs']) {
      const out = join(built, `${name}.out`);
      expect(await succeed(project(), 'node', join(built, name), out)).toContain('shared true true SpecError');
      const { resource } = JSON.parse(readTree(join(project(), out))['stacks/own/cdk.tf.json']);
      expect(Object.values(resource.databricks_catalog)).toMatchObject([{ name: 'shop' }]);
    }
  });
}
