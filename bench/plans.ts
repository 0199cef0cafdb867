import fs from 'node:fs';
import path from 'node:path';
import type { State } from '../constructs/stacks/state';
import { table } from '../governance/reports/markdown';
import { type Shape, writeEstate } from './estate';
import { median } from './measure';
import { HELPERS } from './names';
import {
  CLI,
  inNewWorkspace,
  loadSupport,
  NO_PROVIDER,
  type Run,
  seconds,
  secondsOf,
  stackFolder,
  STOCK,
} from './terraform';

const SHAPE: Shape = { tables: 1000, variant: 'plain' };
const PLANS = 3;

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
  await run('stock', process.execPath, [STOCK, String(SHAPE.tables), 'cdktf.out']);
  const state = JSON.parse(fs.readFileSync(at('single', 'terraform.prod.tfstate'), 'utf8')) as State;
  state.resources = state.resources.filter(({ type }) => !HELPERS.includes(type));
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
  if (!support.providerVersion) return NO_PROVIDER;
  return inNewWorkspace(support, scratch, async (run) => {
    /** `expected` is 2 for a plan with changes. */
    const time = (project: string, stacks: string[], expected: number): Promise<number> =>
      secondsOf(async () => {
        for (const stack of stacks) {
          await run(stackFolder(project, stack), 'terraform', ['plan', '-detailed-exitcode'], expected);
        }
      });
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
    const rows = [
      ["The provider's resources alone, in one stack", seconds(of('stock')), ''],
      ['With the helpers, in one stack', seconds(of('single')), (of('single') / of('stock')).toFixed(2)],
      [`Split by schema: ${touched.join(', ')}`, seconds(of('split')), (of('split') / of('single')).toFixed(3)],
    ];
    const heading = `Provider ${support.providerVersion}, 1,000 tables in 20 schemas, median of ${PLANS}.`;
    return `${heading}\n\n${table(['`terraform plan`', 'Time', 'Ratio to the row above'], rows)}`;
  });
}
