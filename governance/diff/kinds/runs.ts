import { listed, quoted } from '../../../model/common/text';
import type { Job, JobTask } from '../../../model/kinds/job';
import type { Pipeline } from '../../../model/kinds/pipeline';
import { type Note, pairs } from '../change';
import { each, harmless, type KindMeaning, unjudged } from '../fields';
import { fileMeaning, type Statement, statementsOf, tablesIn } from '../programs';
import { same } from '../values';
import { DESCRIBED, folder, openFolder, runAs } from './common';

/** Jobs and pipelines, which run with the rights of `run_as` or of whoever applies. */

const RUN = { ...DESCRIBED, title: harmless, runAs, notify: harmless, permissions: 'by effect' } as const;

const runner = (object: Job | Pipeline): string => object.runAs?.name ?? 'whoever applies';

const active = (task: JobTask | undefined): Statement[] =>
  task && 'sql' in task ? statementsOf(task.sql).filter(({ mayWiden, mayDelete }) => mayWiden || mayDelete) : [];

/** What a task does, whatever it is called, wherever it runs and whatever it waits for. */
function work(task: JobTask): unknown {
  if ('pipeline' in task) return task.pipeline;
  return [task.parameters, 'sql' in task ? active(task).map(({ meaning }) => meaning) : task.notebook];
}

function taskRisks(job: Job, was: JobTask | undefined, is: JobTask): Note[] {
  const runs = `task ${is.key} runs`;
  const at = job.at.get('tasks', is.key);
  if ('notebook' in is) {
    const how = was && 'notebook' in was && was.notebook === is.notebook ? ' with other parameters' : '';
    return [
      { change: 'widened', detail: `${runs} notebook ${is.notebook}${how} as ${runner(job)}, and may do anything`, at },
    ];
  }
  const known = same(was?.parameters, is.parameters) ? active(was).map(({ meaning }) => meaning) : [];
  const added = active(is).filter(({ meaning }) => !known.includes(meaning));
  // When one statement goes or moves, the others may do something else.
  const isAppended = same(
    known,
    active(is)
      .slice(0, known.length)
      .map(({ meaning }) => meaning),
  );
  return (isAppended || added.length === active(is).length ? added : active(is)).flatMap(
    ({ text, mayWiden, mayDelete }) => {
      const what = `${runs} ${quoted(text)} as ${runner(job)}`;
      return [
        ...(mayDelete ? [{ change: 'dropped' as const, detail: `${what}, which may delete data`, at }] : []),
        ...(mayWiden ? [{ change: 'widened' as const, detail: `${what}, which may show or copy data`, at }] : []),
      ];
    },
  );
}

function taskNotes(old: readonly JobTask[], job: Job): Note[] {
  const plain = (task?: JobTask): unknown =>
    task && 'sql' in task ? { ...task, sql: statementsOf(task.sql).map(({ meaning }) => meaning) } : task;
  return pairs(old, job.tasks, ({ key }) => key).flatMap(({ old: was, now: is, either: { key } }): Note[] => {
    if (same(plain(was), plain(is))) return [];
    const risks = is && !old.some((task) => same(work(task), work(is))) ? taskRisks(job, was, is) : [];
    const detail = `task ${key} is ${is ? (was ? 'edited' : 'added') : 'removed'}`;
    return risks.length > 0 ? risks : [{ change: 'changed', detail, at: job.at.get('tasks', key) }];
  });
}

/** Only the SQL of its tasks is uploaded to its folder. */
const hasFiles = ({ tasks }: Job): boolean => tasks.some((task) => 'sql' in task);

export const job: KindMeaning<Job> = {
  fields: {
    ...RUN,
    description: harmless,
    folder: (edit) => (hasFiles(edit.now) ? folder : harmless)(edit),
    schedule: harmless,
    tasks: ({ was, old, now }) => [...taskNotes(was, now), ...(hasFiles(now) && !hasFiles(old) ? openFolder(now) : [])],
  },
  added: (now) => [
    ...now.tasks.flatMap((task) => taskRisks(now, undefined, task)),
    ...(hasFiles(now) ? openFolder(now) : []),
  ],
  identity: ({ tasks }) =>
    tasks.map((task) => ('sql' in task ? active(task).map(({ meaning }) => meaning) : work(task))),
};

function fileNotes(old: Pipeline['files'], { files, at }: Pipeline): Note[] {
  const [had, has] = [old.map(fileMeaning), files.map(fileMeaning)];
  const defined = files.flatMap(tablesIn);
  return pairs(old, files, ({ name }) => name).flatMap(({ old: was, now: is, either: { name } }): Note[] => {
    if (was?.text === is?.text) return [];
    const tables = was && !has.includes(fileMeaning(was)) ? tablesIn(was) : undefined;
    // A file that goes may define tables in ways that cannot be seen.
    const lost =
      tables?.length === 0 && !is ? ['any table'] : (tables ?? []).filter((table) => !defined.includes(table));
    const notes: Note[] = [
      ...(lost.length > 0
        ? [
            {
              change: 'dropped' as const,
              detail: `its file ${name} no longer defines ${listed(lost)}, which the next update may delete`,
            },
          ]
        : []),
      ...(is && !had.includes(fileMeaning(is))
        ? [
            {
              change: 'widened' as const,
              detail: `its file ${name} ${was ? 'changes' : 'is added'}, and may copy more`,
            },
          ]
        : []),
    ];
    const harmlessly: Note = {
      change: 'changed',
      detail: `its file ${name} ${was && is ? 'changes only in comments or layout' : 'is renamed'}`,
    };
    return (notes.length > 0 ? notes : [harmlessly]).map((note) => ({ ...note, at: at.get('files') }));
  });
}

export const pipeline: KindMeaning<Pipeline> = {
  fields: {
    ...RUN,
    // It decides where the tables of its files go, and what short names read.
    schema: unjudged,
    folder,
    tables: 'derived',
    files: ({ was, now }) => fileNotes(was, now),
    configuration: each('configuration', unjudged),
    continuous: harmless,
  },
  added: (now) => [...fileNotes([], now), ...openFolder(now)],
};
