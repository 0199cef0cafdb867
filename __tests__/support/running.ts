import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { atEnd } from './cleanup';
import { ROOT } from './project';

export const CLI = join(ROOT, 'dist', 'cli', 'main.js');

/** The built command, for one that keeps running. */
export function start(args: string[], cwd: string, env: Record<string, string> = {}) {
  const child = spawn(process.execPath, [CLI, ...args], { cwd, env: { ...process.env, ...env } });
  const seen = { stdout: '', stderr: '' };
  const ended = once(child, 'close').then(([code]) => code as number | null);
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text: string) => (seen[name] += text));
  }
  atEnd(() => child.kill('SIGKILL'));
  return {
    child,
    seen,
    ended,
    /** Waits for the output to meet a condition, and fails if the command ends first. */
    async until(condition: () => unknown) {
      while (!condition()) {
        if (!child.stdout.readable) throw new Error(`the command ended:\n${seen.stdout}${seen.stderr}`);
        await new Promise((resolve) => setTimeout(resolve, 20));
      }
    },
  };
}
