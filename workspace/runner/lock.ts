import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { digestOf } from './wanted';

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/**
 * cdktf applies independent stacks at the same time, and a run may hold or revoke in another stack. So the runs of one
 * environment on this machine take turns. Each puts down its process id, and goes on once it finds no other alive.
 */
export async function inTurn(name: string, action: () => Promise<void>): Promise<void> {
  const prefix = `lakeform-${digestOf([name])}-`;
  const own = path.join(os.tmpdir(), `${prefix}${process.pid}`);
  const others = (): number[] =>
    fs
      .readdirSync(os.tmpdir())
      .filter((file) => file.startsWith(prefix))
      .map((file) => Number(file.slice(prefix.length)))
      .filter((pid) => pid !== process.pid && isRunning(pid));
  for (;;) {
    fs.writeFileSync(own, '');
    if (others().length === 0) break;
    fs.rmSync(own);
    await sleep(50 + Math.random() * 200);
  }
  try {
    await action();
  } finally {
    fs.rmSync(own, { force: true });
  }
}
