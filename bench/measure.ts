import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { PACKAGE_ROOT } from '../package-root';

export interface Measurement {
  /** The median wall time of the whole process. */
  seconds: number;
  /** The highest resident memory of any run. */
  megabytes: number;
}

export type Program = readonly [file: string, ...args: string[]];

export const RUNS = 7;

export const built = (...parts: string[]): string => path.join(PACKAGE_ROOT, 'dist', ...parts);

export function median(values: number[]): number {
  return [...values].sort((a, b) => a - b)[values.length >> 1] ?? NaN;
}

/** The process reports its peak memory on descriptor 3, and has no workspace to reach. */
function once([program, ...args]: Program): Measurement {
  const start = performance.now();
  const { status, output, error } = spawnSync(program, args, {
    cwd: PACKAGE_ROOT,
    stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
    encoding: 'utf8',
    maxBuffer: Infinity,
    env: { ...process.env, CHECKPOINT_DISABLE: '1', DATABRICKS_HOST: 'http://127.0.0.1:9', DATABRICKS_TOKEN: 'none' },
  });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`${args.join(' ')} failed: ${error?.message ?? output[2]?.slice(-2000)}`);
  return { seconds, megabytes: Number(output[3]) / 1024 };
}

/** The programs take turns, so that a machine whose speed drifts slows them all alike. */
export function measure<const T extends readonly Program[]>(
  programs: T,
  count = RUNS,
): { [K in keyof T]: Measurement } {
  const rounds = Array.from({ length: count }, () => programs.map(once));
  return programs.map((_, index) => {
    const runs = rounds.flatMap((round) => round[index] ?? []);
    return {
      seconds: median(runs.map(({ seconds }) => seconds)),
      megabytes: Math.max(...runs.map(({ megabytes }) => megabytes)),
    };
  }) as { [K in keyof T]: Measurement };
}

export const node = (...args: string[]): Program => [process.execPath, '--require', built('bench', 'peak.js'), ...args];

export const lakeform = (...args: string[]): Program => node(built('cli', 'main.js'), ...args);

export function cell({ seconds, megabytes }: Measurement): string {
  return `${seconds.toFixed(2)} s, ${megabytes.toFixed(0)} MB`;
}
