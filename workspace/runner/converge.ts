import { groupBy } from '../../model/common/text';
import { ME } from '../client/api';
import { WorkspaceError } from '../client/errors';
import { mapLimited } from '../client/limited';
import { execute, StatementError } from '../client/statements';
import { Outlets, OUTLETS_NOTE } from './outlets';
import { updatePipeline } from './pipeline';
import { claimAhead, settle } from './plan/claims';
import { nameIsTaken, refusals } from './plan/obstacles';
import { releasedVersionOf } from './plan/pipelines';
import { scopeOf, surveyOf } from './plan/scope';
import { nextStage } from './plan/stages';
import { RANK, type Stage, type Step, textOf } from './plan/step';
import { probes, toleratedDifferences } from './plan/table-obstacles';
import { Work } from './plan/work';
import { homeOf, isPending, type Situation } from './plan/world';
import { WorldReader } from './read';
import { RecordFolder } from './record';
import type { Session } from './session';
import type { PhaseTask } from './task';
import { type Environment, keyOf, typeOf, type WantedOutlets } from './wanted';

/** Runs one phase of an apply: reads the workspace, asks the planner, writes, and reads again until nothing is left. */

/** A write may be due again, such as a grant on a function that was then replaced. Past this, it has no effect. */
const MOST_TRIES = 3;

export async function converge(
  task: PhaseTask,
  wanted: Environment,
  outlets: WantedOutlets,
  session: Session,
): Promise<void> {
  const { client, warehouseId: warehouse } = session;
  const { do: phase, stack } = task;
  const record = new RecordFolder(client, task.record.folder, task.record.key);
  const memory = await record.load();
  const { userName: me } = await client.get<{ userName: string }>(ME);
  const reader = new WorldReader(client, { wanted, memory });
  const sent = new Set<string>();
  const situation: Situation = { stack, phase, wanted, live: reader.live, memory, me, warehouse, sent };

  const scope = scopeOf(situation);
  await reader.read(scope);
  const inherited = task.inherited && !memory.finished.has(stack) ? releasedVersions(task) : undefined;
  stopFor(claimAhead(scope, situation, inherited).map((key) => nameIsTaken(key, memory)));
  const survey = surveyOf(new Work(situation));
  if (survey) await reader.survey(survey);
  await refuse(new Work(situation), session);
  await new Outlets(outlets, memory, record, session).narrow(true);

  /** Comes before every write, so that the next apply knows of it whatever happens to this one. */
  const remember = async (stacks: string[]): Promise<void> => {
    for (const name of stacks) await record.markUnfinished(name);
    await record.save(memory);
  };
  const tries = new Map<string, number>();
  const marked = new Set([stack]);
  for (let stage = planned(situation); stage.steps.length > 0; stage = planned(situation)) {
    for (const text of stage.steps.map(({ write }) => textOf(write))) {
      tries.set(text, (tries.get(text) ?? 0) + 1);
      if ((tries.get(text) ?? 0) > MOST_TRIES) {
        throw new WorkspaceError(`this was accepted, and is not in force: ${text}`);
      }
    }
    for (const step of stage.steps) step.before?.(memory);
    for (const name of stacksWrittenTo(stage, situation)) marked.add(name);
    for (const name of [...marked].filter((other) => other === stack || isPending(other, situation))) {
      for (const unit of wanted.stacks.get(name)?.keys() ?? []) memory.applied.delete(unit);
    }
    await remember([...marked]);
    for (const batch of batchesOf(stage)) await send(batch, task, situation, session);
    await reader.read(
      stage.steps.flatMap(({ key, states, rereads = [] }) => [key, ...states.map(([other]) => other), ...rereads]),
    );
    for (const step of stage.steps) {
      sent.add(textOf(step.write));
      if (reader.live.has(step.key)) delete memory.claims.get(step.key)?.awaited;
      step.after?.(memory, reader.live.get(step.key));
    }
  }

  const work = new Work(situation);
  if (phase !== 'open') return remember(work.isAllMade ? [] : [stack]);
  for (const { key, hold } of reader.live.values()) {
    if (hold) session.log(`${key} stays held until the other stacks are applied`);
  }
  for (const difference of toleratedDifferences(work)) session.log(`warning: ${difference}`);
  const isFirst = memory.finished.size === 0;
  settle(work);
  await record.save(memory);
  for (const name of wanted.stacks.keys()) {
    if (marked.has(name) && !isPending(name, situation)) await record.markFinished(name);
    // Its state may say that it has run, though the record, once deleted, knows nothing of its objects.
    else if (!memory.finished.has(name) && isFirst) await record.markUnfinished(name);
  }
  if (isFirst && Object.keys(outlets).length > 0) await record.markUnfinished(OUTLETS_NOTE);
}

function releasedVersions({ pipelines = [] }: PhaseTask): Map<string, string> {
  return new Map(
    pipelines.flatMap(({ name, released }) =>
      released ? [[keyOf('pipeline', name), releasedVersionOf(released)]] : [],
    ),
  );
}

function planned(situation: Situation): Stage {
  const stage = nextStage(situation);
  if ('problems' in stage) throw new WorkspaceError(stage.problems.join('\n'));
  return stage;
}

async function refuse(work: Work, { client, warehouseId }: Session): Promise<void> {
  const found = refusals(work);
  for (const { sql, refusal } of found.length > 0 ? [] : probes(work)) {
    const rows = await execute(client, warehouseId, sql).catch((error: unknown) => {
      // Whoever applies may not be allowed to read the table. The change itself then decides.
      if (error instanceof StatementError) return [];
      throw error;
    });
    if (rows.length > 0) found.push(refusal);
  }
  stopFor(found);
}

function stopFor(found: string[]): void {
  if (found.length > 0) throw new WorkspaceError(['nothing was changed by this step.', ...found].join('\n'));
}

/** The other stacks that must run their tasks next, even if their specs go back to what they were. */
function stacksWrittenTo({ steps }: Stage, situation: Situation): string[] {
  return steps.flatMap(({ key }) => {
    const home = homeOf(key, situation);
    return home !== undefined && (isPending(home, situation) || situation.memory.suspended.has(key)) ? home : [];
  });
}

/** Steps on different objects go at once where no order between them was planned. */
function batchesOf({ steps }: Stage): Step[][] {
  const isFree = ({ key, states, rank = 0 }: Step): boolean =>
    states.length === 0 ||
    (typeOf(key) === 'table' &&
      rank !== RANK.links &&
      states.every(([, thing]) => thing && thing.definition === undefined));
  const batches: Step[][] = [];
  for (const [index, step] of steps.entries()) {
    const previous = steps[index - 1];
    if (previous && isFree(previous) && isFree(step)) batches.at(-1)?.push(step);
    else batches.push([step]);
  }
  return batches;
}

async function send(batch: Step[], task: PhaseTask, { wanted }: Situation, session: Session): Promise<void> {
  const sendOne = async ({ key, write, warning }: Step): Promise<void> => {
    if (warning) session.log(warning);
    if ('sql' in write) await session.sql(write.sql);
    else if ('pipeline' in write) {
      const id = task.pipelines?.find(({ name }) => name === write.pipeline)?.id ?? '';
      await updatePipeline(write.pipeline, id, wanted.objects.get(key)?.continuous === true, session);
    } else await session.send(write);
  };
  await mapLimited([...groupBy(batch, ({ key }) => key).values()], async (steps) => {
    for (const step of steps) {
      await sendOne(step).catch((error: unknown) => {
        if (step.advice && error instanceof WorkspaceError) error.message += `\n${step.advice}`;
        throw error;
      });
    }
  });
}
