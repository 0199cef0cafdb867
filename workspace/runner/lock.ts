import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { digestOf } from './wanted';

/** The tries after which a run says what it waits for. */
const PATIENCE = 100;

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    // It is another user's.
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/**
 * cdktf applies independent stacks at the same time, and a run may hold or revoke in another stack. So the runs of one
 * environment on this machine take turns. Each puts down its process id, and goes on once it finds no other alive.
 */
export async function inTurn(name: string, action: () => Promise<void>, log?: (line: string) => void): Promise<void> {
  const prefix = `lakeform-${digestOf([name])}-`;
  const fileOf = (pid: number): string => path.join(os.tmpdir(), `${prefix}${pid}`);
  const own = fileOf(process.pid);
  const others = (): number[] =>
    fs
      .readdirSync(os.tmpdir())
      .filter((file) => file.startsWith(prefix))
      .map((file) => Number(file.slice(prefix.length)))
      .filter((pid) => pid !== process.pid);
  // What a killed run has left would block all others once its process id is given out again.
  for (const pid of others()) if (!isRunning(pid)) await fs.promises.rm(fileOf(pid)).catch(() => undefined);
  for (let tries = 0; ; tries++) {
    fs.writeFileSync(own, '');
    const other = others().find(isRunning);
    if (other === undefined) break;
    fs.rmSync(own);
    if (tries === PATIENCE) log?.(`waiting for process ${other}. If it is no Lakeform apply, delete ${fileOf(other)}`);
    await sleep(50 + Math.random() * 200);
  }
  try {
    await action();
  } finally {
    fs.rmSync(own, { force: true });
  }
}
