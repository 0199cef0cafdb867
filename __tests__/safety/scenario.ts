import type { Files } from '../support/project';
import type { Workspace } from '../support/workspace';
import { GROUPS, WAREHOUSE } from './estate';
import { generate, type Pair } from './generate';
import { differences, type Goal, goalOf, holdsLeft } from './goal';
import { peopleOf } from './judge';
import { Watch } from './watch';

/** Takes one pair of specs through a change, with writes refused, and judges every moment of it. */

export interface Applier {
  /** Empty at first. The scenario adds the warehouse and the unmanaged objects, and closes it at the end. */
  workspace: Workspace;
  /** Applies every stack in order, and stops at the first that fails. */
  apply(files: Files): Promise<{ ok: boolean; output: string }>;
  /** What is wrong once all is applied, such as a plan that is not empty. */
  unsettled?(): Promise<string[]>;
  close?(): unknown;
}

export type Recovery = 'rerun' | 'revert';

export interface Options {
  /** The writes to refuse, each in a run of its own and counted from 1. The run that refuses none always comes first. */
  refuse?: 'none' | 'each' | number | ((writes: number) => number[]);
  /** @default both */
  recover?: Recovery[];
  /** No write after the refused one arrives either, as when the apply is killed. */
  kill?: boolean;
}

const PEOPLE = peopleOf(GROUPS);

function changedLines({ before, after }: Pair) {
  const [old, now] = [before, after].map((files) => String(files['a.yaml']).split('\n'));
  const only = (sign: string, lines: string[], other: string[]) =>
    lines.filter((line) => !other.includes(line)).map((line) => `${sign} ${line}`);
  return [...only('-', old, now), ...only('+', now, old)];
}

/** One workspace, from empty to closed. */
class Run {
  watch: Watch;
  private readonly warehouse: string;

  constructor(
    private readonly pair: Pair,
    private readonly applier: Applier,
    private readonly title: string,
  ) {
    this.warehouse = applier.workspace.addWarehouse('wh');
    for (const statement of pair.byHand) applier.workspace.sql(statement);
  }

  require(faults: string[]) {
    if (faults.length === 0) return;
    const { seed, edits, plain, before } = this.pair;
    const split = /split: \w+/.exec(String(before['lakeform.yaml']));
    const report = [
      `Seed ${seed} (${edits.join(', ')}; ${plain ? 'plain; ' : ''}${split}), ${this.title}:`,
      ...faults.slice(0, 6),
      `\nBefore:\n${before['a.yaml']}\nAfter:`,
      ...changedLines(this.pair),
      '\nWrites:',
      ...this.watch.writes(),
    ];
    throw new Error(report.join('\n'));
  }

  attempt(files: Files) {
    return this.applier.apply({ ...files, 'base.yaml': String(files['base.yaml']).replace(WAREHOUSE, this.warehouse) });
  }

  private failure({ ok, output }: { ok: boolean; output: string }) {
    return ok ? [] : [`the apply failed, though nothing was refused:\n${output.slice(-2500)}`];
  }

  private observe() {
    this.watch?.stop();
    this.watch = new Watch(this.applier.workspace, PEOPLE);
    return this.watch;
  }

  /** A first apply, which shows what the specs ask for. On its way it may show nothing that they do not give. */
  async learn(files: Files) {
    const { workspace } = this.applier;
    const watch = this.observe();
    this.require(this.failure(await this.attempt(files)));
    const goal = goalOf(workspace, files, PEOPLE);
    this.require([...watch.toward({ ...goal, drop: [], renamedFrom: new Map() }).breaches(), ...holdsLeft(workspace)]);
    return goal;
  }

  async repeat(files: Files) {
    const outcome = await this.attempt(files);
    this.observe().stop();
    this.require(this.failure(outcome));
  }

  toward(goal: Goal) {
    return this.observe().toward(goal);
  }

  judge(goal: Goal | undefined, isPlain: boolean, more: string[] = []) {
    const wrong = goal ? differences(this.applier.workspace, goal) : [];
    this.require([...this.watch.breaches(), ...more, ...wrong, ...(isPlain ? this.watch.blocked() : [])]);
  }

  async finish(files: Files, goal: Goal, isPlain: boolean) {
    const outcome = await this.attempt(files);
    this.judge(outcome.ok ? goal : undefined, isPlain, this.failure(outcome));
    this.require((await this.applier.unsettled?.()) ?? []);
  }
}

/** Throws a report on the first fault. Gives the number of changes that it ran, and the writes of the whole one. */
export async function scenario(seed: number | Pair, start: () => Promise<Applier>, options: Options = {}) {
  const { refuse = 'none', recover = ['rerun', 'revert'], kill = false } = options;
  const pair = typeof seed === 'number' ? generate(seed) : seed;
  const { before, after, revert, plain } = pair;

  async function inWorkspace<T>(title: string, steps: (run: Run, workspace: Workspace) => Promise<T>) {
    const applier = await start();
    try {
      return await steps(new Run(pair, applier, title), applier.workspace);
    } finally {
      await applier.close?.();
      await applier.workspace.close();
    }
  }

  const goal = await inWorkspace('first apply of the new specs', (run) => run.learn(after));
  const { back, writes } = await inWorkspace('nothing refused', async (run, workspace) => {
    await run.learn(before);
    const back = goalOf(workspace, revert, PEOPLE);
    const watch = run.toward(goal);
    await run.finish(after, goal, plain);
    return { back, writes: watch.writes().length };
  });

  const choices = { none: [], each: Array.from({ length: writes }, (_, index) => index + 1) };
  const numbers = typeof refuse === 'function' ? refuse(writes) : (choices[refuse] ?? [refuse]);
  for (const number of numbers) {
    for (const recovery of recover) {
      const title = `write ${number} refused${kill ? ' with all after it' : ''}, then a ${recovery}`;
      await inWorkspace(title, async (run, workspace) => {
        await run.repeat(before);
        const watch = run.toward(goal).refuse(number, kill);
        const { ok } = await run.attempt(after);
        workspace.clearFaults();
        if (ok) run.judge(goal, plain);
        if (recovery === 'rerun') return run.finish(after, goal, plain);
        watch.toward(back);
        return run.finish(revert, back, false);
      });
    }
  }
  return { runs: 1 + numbers.length * recover.length, writes, pair };
}
