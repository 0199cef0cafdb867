import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { PACKAGE_ROOT } from '../package-root';

export interface Measurement {
  /** The median wall time of the whole process. */
  seconds: number;
  /** The highest resident memory of any run. */
  megabytes: number;
}

export const RUNS = 3;

const built = (...parts: string[]): string => path.join(PACKAGE_ROOT, 'dist', ...parts);

function once(args: readonly string[]): Measurement {
  const start = performance.now();
  const { status, output, error } = spawnSync(process.execPath, ['--require', built('bench', 'peak.js'), ...args], {
    stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
    encoding: 'utf8',
    maxBuffer: Infinity,
    env: { ...process.env, CHECKPOINT_DISABLE: '1' },
  });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`${args.join(' ')} failed: ${error?.message ?? output[2]?.slice(-2000)}`);
  return { seconds, megabytes: Number(output[3]) / 1024 };
}

/** @param args those of `node` */
export function measure(args: readonly string[]): Measurement {
  const runs = Array.from({ length: RUNS }, () => once(args)).sort((a, b) => a.seconds - b.seconds);
  return { seconds: runs[RUNS >> 1]?.seconds ?? NaN, megabytes: Math.max(...runs.map(({ megabytes }) => megabytes)) };
}

export function measureLakeform(args: readonly string[]): Measurement {
  return measure([built('cli', 'main.js'), ...args]);
}
