import fs from 'node:fs';
import path from 'node:path';
import { createJiti } from 'jiti';
import type { State } from '../constructs/stacks/state';
import { table } from '../governance/reports/markdown';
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

/** Runs programs in a folder of the scratch folder, with only the loopback workspace in reach. */
type Run = (folder: string, program: string, args: string[], expected?: number) => Promise<string>;

const CLI = built('cli', 'main.js');
const stackFolder = (project: string, stack: string): string => path.join(project, 'cdktf.out', 'stacks', stack);
const stackNames = (output: string): string[] => output.match(/^prod\S*$/gm) ?? [];

/**
 * Applies the estate once, and gives its state to three projects: `split`, `single` and `stock`. In the first two, one
 * table is then changed. Gives the stacks of `split` that this touches.
 */
async function prepare(scratch: string, run: Run): Promise<string[]> {
  const at = (...parts: string[]): string => path.join(scratch, ...parts);
  const lakeform = (project: string, ...args: string[]): Promise<string> =>
    run(project, process.execPath, [CLI, ...args]);
  const split: Shape = { ...SHAPE, split: 'schema' };
  writeEstate(at('split', 'specs'), split);
  await lakeform('split', 'synth');
  for (const stack of stackNames(await lakeform('split', 'stacks'))) {
    await run(stackFolder('split', stack), 'terraform', ['init']);
    await run(stackFolder('split', stack), 'terraform', ['apply', '-auto-approve']);
  }

  writeEstate(at('single', 'specs'), SHAPE);
  for (const name of fs.readdirSync(at('split')).filter((file) => file.endsWith('.tfstate'))) {
    fs.copyFileSync(at('split', name), at('single', name));
  }
  await lakeform('single', 'synth');
  await lakeform('single', 'restack');

  fs.mkdirSync(at('stock'));
  await run('stock', process.execPath, [built('bench', 'stock.js'), String(SHAPE.tables), 'cdktf.out']);
  const state = JSON.parse(fs.readFileSync(at('single', 'terraform.prod.tfstate'), 'utf8')) as State;
  state.resources = state.resources.filter(({ type }) => type !== 'terraform_data');
  fs.writeFileSync(at(stackFolder('stock', 'prod'), 'terraform.tfstate'), JSON.stringify(state));

  for (const project of ['split', 'single']) {
    const file = at(project, 'specs', 's7.yaml');
    fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace('description: Table', 'description: The table'));
    await lakeform(project, 'synth');
  }
  for (const project of ['single', 'stock']) await run(stackFolder(project, 'prod'), 'terraform', ['init']);
  return stackNames(await lakeform('split', 'diff', '--format', 'stacks', '--base', writeEstate(at('base'), split)));
}

export async function plans(scratch: string): Promise<string> {
  const support = await loadSupport();
  if (!support.providerVersion) {
    return 'Skipped: the Databricks provider is not installed; see docs/contributing/testing.md.';
  }
  const workspace = await support.startWorkspace();
  const env = support.terraformEnv(workspace);
  const run: Run = async (folder, program, args, expected = 0) => {
    const { code, output } = await support.run(program, args, { cwd: path.join(scratch, folder), env });
    if (code !== expected) throw new Error(`${args.join(' ')} ended with ${code}: ${output.slice(-3000)}`);
    return output;
  };
  /** `expected` is 2 for a plan with changes. */
  const time = async (project: string, stacks: string[], expected: number): Promise<number> => {
    const start = performance.now();
    for (const stack of stacks) {
      await run(stackFolder(project, stack), 'terraform', ['plan', '-detailed-exitcode'], expected);
    }
    return (performance.now() - start) / 1000;
  };

  try {
    const touched = await prepare(scratch, run);
    const rounds: Record<'split' | 'single' | 'stock', number>[] = [];
    while (rounds.length < PLANS) {
      rounds.push({
        split: await time('split', touched, 2),
        single: await time('single', ['prod'], 2),
        stock: await time('stock', ['prod'], 0),
      });
    }
    const of = (project: keyof (typeof rounds)[number]): number => median(rounds.map((round) => round[project]));
    const seconds = (value: number): string => `${value.toFixed(1)} s`;
    const rows = [
      ["The provider's resources alone, in one stack", seconds(of('stock')), ''],
      ['With the helpers, in one stack', seconds(of('single')), (of('single') / of('stock')).toFixed(2)],
      [`Split by schema: ${touched.join(', ')}`, seconds(of('split')), (of('split') / of('single')).toFixed(3)],
    ];
    const heading = `Provider ${support.providerVersion}, 1,000 tables in 20 schemas, median of ${PLANS}.`;
    return `${heading}\n\n${table(['`terraform plan`', 'Time', 'Ratio to the row above'], rows)}`;
  } finally {
    await workspace.close();
  }
}
