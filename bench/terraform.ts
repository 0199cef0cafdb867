import path from 'node:path';
import { createJiti } from 'jiti';
import { PACKAGE_ROOT } from '../package-root';
import { built } from './measure';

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

export const NO_PROVIDER = 'Skipped: the Databricks provider is not installed; see docs/contributing/testing.md.';

export async function loadSupport(): Promise<Support> {
  const jiti = createJiti(path.join(PACKAGE_ROOT, '__tests__', 'support', 'index.ts'));
  return { ...(await jiti.import<Support>('./workspace')), ...(await jiti.import<Support>('./terraform')) };
}

/** Runs programs in a folder of the scratch folder, with only the loopback workspace in reach. */
export type Run = (folder: string, program: string, args: string[], expected?: number) => Promise<string>;

export async function inNewWorkspace<T>(
  support: Support,
  scratch: string,
  steps: (run: Run) => Promise<T>,
): Promise<T> {
  const workspace = await support.startWorkspace();
  const env = support.terraformEnv(workspace);
  try {
    return await steps(async (folder, program, args, expected = 0) => {
      const { code, output } = await support.run(program, args, { cwd: path.join(scratch, folder), env });
      if (code !== expected) throw new Error(`${args.join(' ')} ended with ${code}: ${output.slice(-3000)}`);
      return output;
    });
  } finally {
    await workspace.close();
  }
}

export const CLI = built('cli', 'main.js');
export const STOCK = built('bench', 'stock.js');
export const stackFolder = (project: string, stack: string): string => path.join(project, 'cdktf.out', 'stacks', stack);

export async function secondsOf(action: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await action();
  return (performance.now() - start) / 1000;
}

export const seconds = (value: number): string => `${value.toFixed(1)} s`;
