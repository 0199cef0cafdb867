import type { z } from 'zod';
import { codeTokens } from '../../formats/sql/tokens';
import { findCycles } from '../../model/common/graph';
import { didYouMean, quoted, sortedBy, unique } from '../../model/common/text';
import type { JobTask } from '../../model/kinds/job';
import { described } from '../parts/described';
import { type Levels, permissionsKey, resolvePermissions } from '../parts/permissions';
import { resolveSchedule, timezoneKey } from '../parts/schedule';
import type { Context } from '../resolve/context';
import type { Entry } from '../resolve/entry';
import { defineKind } from '../resolve/kind';
import { flag, mapOf, oneOrMore, optional, required, struct, text } from '../schema/builders';
import { mentions } from '../sql/check';
import { readSql, sqlKeys } from '../sql/source';
import { runKeys } from './pipeline';
import { resolveRunAs } from './principal';

const LEVELS: Levels = { view: 'CAN_VIEW', run: 'CAN_MANAGE_RUN', manage_run: 'CAN_MANAGE_RUN', manage: 'CAN_MANAGE' };

const task = struct({
  notebook: optional(
    text.regex(/^\/./, 'write the absolute workspace path of the notebook'),
    'A notebook in the workspace.',
  ),
  ...sqlKeys('SQL statements, which may write. They are uploaded, and not checked.'),
  pipeline: optional(text, 'A pipeline to update.'),
  warehouse: optional(text, "Runs its sql. Default: the project's."),
  parameters: optional(mapOf(text), 'Given to the notebook, or to the sql as :name.'),
  depends_on: optional(oneOrMore(text), 'Tasks that must succeed first.'),
});

export const jobSchema = struct({
  ...runKeys,
  description: optional(text, 'What it does.'),
  schedule: optional(text, 'Unix cron or Quartz. Without it the job runs only when started.'),
  timezone: timezoneKey,
  paused: optional(flag, 'true: its schedule is off. Default: false.'),
  tasks: required(
    mapOf(task).refine((tasks) => tasks.size > 0, 'give it a task'),
    'Its tasks, by name.',
  ),
  permissions: permissionsKey(LEVELS),
});

function resolveTasks({ spec, at: job, mended }: Entry<z.output<typeof jobSchema>>, context: Context): JobTask[] {
  const { problems } = context;
  for (const cycle of findCycles(spec.tasks.keys(), (key) => spec.tasks.get(key)?.depends_on ?? [])) {
    problems.add(
      'cycle',
      job.get('tasks', cycle[0] ?? '', 'depends_on'),
      `tasks wait for each other: ${cycle.join(' -> ')}`,
    );
  }
  // The server gives tasks and their dependencies back sorted.
  return sortedBy(spec.tasks, ([key]) => key).flatMap(([key, given]): JobTask[] => {
    const at = job.get('tasks', key);
    if (!/^[\w-]{1,100}$/.test(key)) problems.add('invalid-name', at.key, `${quoted(key)} cannot name a task`);
    for (const [index, other] of (given.depends_on ?? []).entries()) {
      if (!spec.tasks.has(other)) {
        problems.add(
          'unknown-reference',
          at.get('depends_on', index),
          `this job has no task ${quoted(other)}`,
          didYouMean(other, spec.tasks.keys()) ?? 'add it',
        );
      }
    }
    const common = {
      key,
      dependsOn: unique(given.depends_on ?? []).sort(),
      parameters: given.parameters ?? new Map<string, string>(),
    };
    if (!context.oneOf(given, at, ['notebook', 'pipeline', given.sql === undefined ? 'sql_file' : 'sql'])) {
      context.missing({ at, mended }, 'a task needs notebook, sql or pipeline');
    }
    if (given.notebook !== undefined) {
      context.forbid(given, at, ['warehouse'], 'on a notebook task');
      return [{ ...common, notebook: given.notebook }];
    }
    if (given.pipeline !== undefined) {
      context.forbid(given, at, ['parameters', 'warehouse'], 'on a pipeline task');
      return [{ ...common, pipeline: context.find('pipeline', given.pipeline, at.get('pipeline')) ?? '' }];
    }
    const sql = readSql({ spec: given, at, mended }, context, false);
    if (sql && codeTokens(sql.text).length === 0) {
      problems.add('sql-syntax', sql.at, 'this SQL is empty', 'write it, or remove the task');
    }
    const warehouse = (): string =>
      given.warehouse === undefined
        ? context.requireWarehouse(at)
        : (context.find('warehouse', given.warehouse, at.get('warehouse')) ?? '');
    return sql ? [{ ...common, sql: sql.text, warehouse: warehouse() }] : [];
  });
}

export const jobs = defineKind({
  key: 'jobs',
  label: 'job',
  description: 'Serverless jobs of notebook, SQL and pipeline tasks.',
  namespace: 'job',
  schema: jobSchema,
  resolve(entry, context) {
    const { name, spec, at } = entry;
    const { title = name, description, notify = [], paused = false } = spec;
    if (spec.schedule === undefined) context.forbid(spec, at, ['timezone', 'paused'], 'without schedule');
    const schedule =
      spec.schedule === undefined
        ? undefined
        : { ...resolveSchedule({ ...spec, schedule: spec.schedule }, at, context), paused };
    const tasks = resolveTasks(entry, context);
    const runAs = resolveRunAs(spec.run_as, at.get('run_as'), context);
    const summary = (item: JobTask): string =>
      [
        'sql' in item ? item.sql : 'notebook' in item ? `notebook ${item.notebook}` : `pipeline ${item.pipeline}`,
        ...item.dependsOn.map((key) => `after ${key}`),
        ...[...item.parameters].map((pair) => pair.join(' = ')),
      ].join(', ');
    const settings = {
      title,
      description,
      ...schedule,
      run_as: runAs?.name,
      notify,
      ...Object.fromEntries(tasks.map((item) => [`tasks ${item.key}`, summary(item)])),
    };
    const named = tasks.flatMap((item) => ('sql' in item ? mentions(codeTokens(item.sql), context) : []));
    const of = (namespace: string): string[] =>
      unique(named.flatMap((mention) => (mention.namespace === namespace ? [mention.name] : [])));
    const common = described(entry, settings, { tables: of('table'), functions: of('function') });
    const permissions = resolvePermissions(spec.permissions, LEVELS, at, context);
    context.estate.jobs.set(name, {
      kind: 'job',
      ...common,
      title,
      description,
      folder: spec.folder ?? context.estate.folder,
      schedule,
      tasks,
      runAs,
      notify,
      permissions,
    });
  },
});
