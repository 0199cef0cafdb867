import fs from 'node:fs';
import path from 'node:path';
import { createJiti } from 'jiti';
import type { State } from '../constructs/state';
import { table } from '../formats/markdown';
import { PACKAGE_ROOT } from '../package-root';
import { type Shape, writeEstate } from './estate';
import { built, median } from './measure';

/** The real Terraform and provider, against the loopback workspace of the tests. */

interface Workspace {
  close(): Promise<void>;
}

interface Support {
  providerVersion?: string;
  startWorkspace(): Promise<Workspace>;
  terraformEnv(workspace: Workspace): Record<string, string>;
  run(command: string, args: string[], options: object): Promise<{ code: number; output: string }>;
}

const SHAPE: Shape = { tables: 1000, variant: 'plain' };
const PLANS = 3;

async function loadSupport(): Promise<Support> {
  const jiti = createJiti(path.join(PACKAGE_ROOT, '__tests__', 'support', 'index.ts'));
  return { ...(await jiti.import<Support>('./workspace')), ...(await jiti.import<Support>('./terraform')) };
}

export async function plans(scratch: string): Promise<string> {
  const support = await loadSupport();
  if (!support.providerVersion) return 'Skipped: the Databricks provider is not installed; see docs/testing.md.';
  const workspace = await support.startWorkspace();
  const options = { cwd: scratch, env: support.terraformEnv(workspace) };
  const run = async (program: string, args: string[], expected = 0): Promise<string> => {
    const { code, output } = await support.run(program, args, options);
    if (code !== expected) throw new Error(`${args.join(' ')} ended with ${code}: ${output.slice(-3000)}`);
    return output;
  };
  const lakeform = (...args: string[]): Promise<string> => run(process.execPath, [built('cli', 'main.js'), ...args]);
  const stackNames = async (...args: string[]): Promise<string[]> =>
    (await lakeform(...args)).match(/^prod\S*$/gm) ?? [];
  const folderOf = (stack: string): string => `cdktf.out/stacks/${stack}`;
  const write = async (shape: Shape): Promise<void> => {
    const specs = writeEstate(path.join(scratch, 'specs'), shape);
    await lakeform('synth', '--specs', specs);
  };
  /** The median time of planning all these folders. `expected` is 2 for a plan with changes. */
  const time = async (folders: string[], expected: number): Promise<number> => {
    const times: number[] = [];
    for (const folder of folders) await run('terraform', [`-chdir=${folder}`, 'init']);
    while (times.length < PLANS) {
      const start = performance.now();
      for (const folder of folders)
        {await run('terraform', [`-chdir=${folder}`, 'plan', '-detailed-exitcode'], expected);}
      times.push((performance.now() - start) / 1000);
    }
    return median(times);
  };
  const changeOneTable = async (): Promise<void> => {
    const file = path.join(scratch, 'specs', 's7.yaml');
    fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace('description: Table', 'description: The table'));
    await lakeform('synth');
  };

  try {
    const split: Shape = { ...SHAPE, split: 'schema' };
    await write(split);
    for (const stack of await stackNames('stacks')) {
      await run('terraform', [`-chdir=${folderOf(stack)}`, 'init']);
      await run('terraform', [`-chdir=${folderOf(stack)}`, 'apply', '-auto-approve']);
    }
    await changeOneTable();
    const touched = await stackNames(
      'diff',
      '--format',
      'stacks',
      '--base',
      writeEstate(path.join(scratch, 'base'), split),
    );
    const ofSplit = await time(touched.map(folderOf), 2);

    await write(SHAPE);
    await lakeform('restack');
    const unchanged = await time([folderOf('prod')], 0);
    await changeOneTable();
    const ofSingle = await time([folderOf('prod')], 2);

    // The same state, less the helpers.
    await run(process.execPath, [built('bench', 'stock.js'), String(SHAPE.tables), 'stock']);
    const state = JSON.parse(fs.readFileSync(path.join(scratch, 'terraform.prod.tfstate'), 'utf8')) as State;
    state.resources = state.resources.filter(({ type }) => type !== 'terraform_data');
    fs.writeFileSync(path.join(scratch, 'stock/stacks/prod/terraform.tfstate'), JSON.stringify(state));
    const bare = await time(['stock/stacks/prod'], 0);

    const row = (what: string, ours: number, other: string, theirs: number): string[] => [
      what,
      `${ours.toFixed(1)} s`,
      `${other}: ${theirs.toFixed(1)} s`,
      (ours / theirs).toFixed(2),
    ];
    const rows = [
      row(`One table changed, split by schema (${touched.join(', ')})`, ofSplit, 'One stack', ofSingle),
      row('Nothing changed, one stack', unchanged, "The provider's resources alone", bare),
    ];
    const heading = `Provider ${support.providerVersion}, 1,000 tables in 20 schemas, median of ${PLANS}.`;
    return `${heading}\n\n${table(['`terraform plan`', 'Time', 'Against', 'Ratio'], rows)}`;
  } finally {
    await workspace.close();
  }
}
