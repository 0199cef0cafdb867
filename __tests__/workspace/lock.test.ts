import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { inTurn } from '../../workspace/runner/lock';
import { digestOf } from '../../workspace/runner/wanted';
import { atEnd } from '../support/cleanup';
import { RUNNER, startRunner } from '../support/runner';
import { splitBy } from '../support/split';

async function splitStack() {
  const started = await startRunner();
  return {
    ...started,
    task: started.plan('functions: {f: {returns: int, sql: "1"}}', splitBy('schema'), 'prod--c--s'),
  };
}

/** Settles once another process has put down its id and taken it back twice. */
function turnedAway(name: string) {
  return new Promise<string>((resolve) => {
    let events = 0;
    const watcher = fs.watch(tmpdir(), (event, file) => {
      const isTheirs = file?.includes(digestOf([name])) && !file.endsWith(`-${process.pid}`);
      if (event === 'rename' && isTheirs && ++events === 4) resolve('waiting');
    });
    atEnd(() => watcher.close());
  });
}

test('a stack waits, without a request, while another of its environment runs', async () => {
  const { workspace, runner, task } = await splitStack();
  let outcome: ReturnType<typeof runner>;
  await inTurn(task.record.folder, async () => {
    const waiting = turnedAway(task.record.folder);
    outcome = runner(task, { TMPDIR: tmpdir() });
    expect([await Promise.race([waiting, outcome]), workspace.requests]).toEqual(['waiting', []]);
  });
  expect([(await outcome).code, workspace.state.functions.size]).toEqual([0, 1]);
});

test('a stack does not wait for another environment', async () => {
  const { runner, task } = await splitStack();
  await inTurn(`${task.record.folder}-other`, async () => {
    expect((await runner(task, { TMPDIR: tmpdir() })).code).toBe(0);
  });
});

test('a run that was killed in its turn does not block the next', async () => {
  const { workspace, runner, optionsFor, task } = await splitStack();
  const child = spawn(process.execPath, [RUNNER, 'apply'], { ...optionsFor(task), stdio: 'ignore' });
  workspace.onChange(() => void child.kill('SIGKILL'));
  expect([await once(child, 'exit'), workspace.state.functions.size]).toEqual([[null, 'SIGKILL'], 0]);
  expect([(await runner(task)).code, workspace.state.functions.size]).toEqual([0, 1]);
});
