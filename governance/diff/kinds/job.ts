import { reachable } from '../../../model/common/graph';
import { quoted } from '../../../model/common/text';
import type { Job, JobTask } from '../../../model/kinds/job';
import { type Note, pairs } from '../change';
import { each, harmless, type KindMeaning, seenAs } from '../fields';
import { removal } from '../loss';
import { type Effects, statementsOf } from '../programs';
import { same } from '../values';
import { folder, openFolder, RUN } from './common';

/** A job is judged as the steps that it takes, whatever its tasks are called and however they are cut. */

interface Step extends Effects {
  id: string;
  task: string;
  /** What it runs, in words. */
  words: string;
  /** The ids of the steps that must succeed first. */
  after: string[];
}

function ownSteps(task: JobTask): Omit<Step, 'after'>[] {
  const step = (meaning: string, words: string, effects: Effects): Omit<Step, 'after'> => ({
    id: JSON.stringify([meaning, [...task.parameters].sort()]),
    task: task.key,
    words,
    ...effects,
  });
  if ('pipeline' in task) return [step(`pipeline ${task.pipeline}`, `pipeline ${task.pipeline}`, {})];
  if ('notebook' in task) return [step(`notebook ${task.notebook}`, `notebook ${task.notebook}`, { mayWiden: true })];
  return statementsOf(task.sql)
    .filter(({ effects }) => Object.values(effects).some(Boolean))
    .map(({ meaning, text, effects }) => step(meaning, quoted(text), effects));
}

function stepsOf(job: Job | undefined): Step[] {
  const tasks = new Map(job?.tasks.map((task) => [task.key, { ...task, steps: ownSteps(task) }]));
  return [...tasks.values()].flatMap(({ dependsOn, steps }) => {
    const earlier = [...reachable(dependsOn, (key) => tasks.get(key)?.dependsOn ?? [])].flatMap(
      (key) => tasks.get(key)?.steps ?? [],
    );
    return steps.map((step, index) => ({ ...step, after: [...earlier, ...steps.slice(0, index)].map(({ id }) => id) }));
  });
}

const isScheduled = (job: Job | undefined): boolean => job?.schedule?.paused === false;

/** A step is known to be harmless only if it ran before, and still waits for all that it waited for. */
function stepNotes(old: Job | undefined, now: Job | undefined): Note[] {
  const [had, has] = [stepsOf(old), stepsOf(now)];
  const [starts, stops] = [!isScheduled(old) && isScheduled(now), isScheduled(old) && !isScheduled(now)];
  const risks = has.flatMap(({ id, task, words, after, mayWiden, mayDelete }): Note[] => {
    const earlier = had.filter((step) => step.id === id);
    if (!starts && earlier.some((step) => step.after.every((other) => after.includes(other)))) return [];
    const how = earlier.length === 0 ? '' : starts ? ', now on a schedule' : ', without all that ran before it';
    const what = `task ${task} runs ${words} as ${now?.runAs?.name ?? 'whoever applies'}${how}`;
    const at = now?.at.get('tasks', task);
    return [
      ...(mayDelete ? [{ change: 'dropped' as const, detail: `${what}, which may delete data`, at }] : []),
      ...(mayWiden ? [{ change: 'widened' as const, detail: `${what}, which may show or copy data`, at }] : []),
    ];
  });
  const ended = had.filter(({ id, takesAway }) => takesAway && (stops || !has.some((step) => step.id === id)));
  return [
    ...risks,
    ...ended.map(({ words }): Note => ({
      change: 'widened',
      detail: `it no longer runs ${words}, so what that took away stays`,
    })),
  ];
}

/** Only the SQL of its tasks is uploaded to its folder. */
const hasFiles = ({ tasks }: Job): boolean => tasks.some((task) => 'sql' in task);

const plain = (task?: JobTask): unknown =>
  task && 'sql' in task ? { ...task, sql: statementsOf(task.sql).map(({ meaning }) => meaning) } : task;

export const job: KindMeaning<Job> = {
  // The last two only put the edit in words. `effects` judges it.
  fields: {
    ...RUN,
    description: harmless,
    folder: (edit) => (hasFiles(edit.now) ? folder : harmless)(edit),
    schedule: seenAs((schedule) => Object.entries(schedule ?? {}), each('', harmless)),
    tasks: ({ was, is, at }) =>
      pairs(was, is, ({ key }) => key)
        .filter(({ old, now }) => !same(plain(old), plain(now)))
        .map(({ old, now, either: { key } }) => ({
          change: 'changed',
          detail: `task ${key} is ${now ? (old ? 'edited' : 'added') : 'removed'}`,
          at: at?.get(key),
        })),
  },
  effects: ({ old, now }) => [...stepNotes(old, now), ...(hasFiles(now) && !hasFiles(old) ? openFolder(now) : [])],
  added: (now) => [...stepNotes(undefined, now), ...(hasFiles(now) ? openFolder(now) : [])],
  removed: (old, sides) => [removal(sides.after.estate, old), ...stepNotes(old, undefined)],
  identity: (object) =>
    stepsOf(object)
      .map(({ id }) => id)
      .sort(),
};
