import path from 'node:path';
import { findCycles } from '../../model/common/graph';
import type { Estate } from '../../model/estate';
import { EMAIL } from '../../model/kinds/principal';
import { attachmentsOf } from '../../model/kinds/table';
import { parentName } from '../../model/names';
import { described } from '../parts/described';
import { type Levels, permissionsKey, resolvePermissions } from '../parts/permissions';
import type { Context } from '../resolve/context';
import { defineKind } from '../resolve/kind';
import { environments, flag, folderPath, list, mapOf, oneOrMore, optional, struct, text } from '../schema/builders';
import { readText } from '../sql/source';
import { resolveRunAs } from './principal';

const LEVELS: Levels = { view: 'CAN_VIEW', run: 'CAN_RUN', manage: 'CAN_MANAGE' };

export const runKeys = {
  title: optional(text.trim().min(1), 'Its name in Databricks. Default: its name here.'),
  folder: optional(folderPath, "The workspace folder that its files are uploaded below. Default: the project's."),
  run_as: optional(text, 'The service principal or user whose rights it has. Default: whoever applies.'),
  notify: optional(oneOrMore(text.regex(EMAIL, 'write an e-mail address')), 'Who gets an e-mail when it fails.'),
  environments,
};

export const pipelineSchema = struct({
  ...runKeys,
  schema: optional(text, 'Its default schema. Default: that of its first table.'),
  files: optional(
    list(text.regex(/\.(sql|py)$/, 'name a .sql or .py file')),
    'Source files of your own, relative to this spec. They are uploaded with variables filled in, and not checked. Write $${key} to read its configuration.',
  ),
  configuration: optional(mapOf(text), 'Settings that its source can read.'),
  continuous: optional(flag, 'true: it runs without end. Default: false.'),
  permissions: permissionsKey(LEVELS),
});

/** Terraform orders whole pipelines, so one cannot wait for a view or function that waits for it. */
function checkOrder(estate: Estate, { problems }: Context): void {
  const unitOf = (name: string): string => {
    const flow = estate.tables.get(name)?.flow;
    return flow ? `pipeline ${flow.pipeline}` : name;
  };
  const next = (unit: string): string[] => {
    const tables = estate.pipelines.get(unit.replace(/^pipeline /, ''))?.tables ?? [];
    const infos = [...tables, estate.views.get(unit), estate.functions.get(unit)].flatMap(
      (object) => object?.sql?.info ?? [],
    );
    const reads = [
      ...infos.flatMap((info) => [...info.tables, ...info.functions]),
      ...tables.flatMap(attachmentsOf).map(({ use }) => use),
    ];
    return reads.map(unitOf).filter((other) => other !== unit);
  };
  for (const cycle of findCycles(
    [...estate.pipelines.keys()].map((name) => `pipeline ${name}`),
    next,
  )) {
    const pipeline = cycle.flatMap((unit) => estate.pipelines.get(unit.replace(/^pipeline /, '')) ?? [])[0];
    if (pipeline) {
      problems.add(
        'cycle',
        pipeline.at,
        `these wait for each other: ${cycle.join(' -> ')}`,
        'make the view a table of the pipeline, or split the pipeline',
      );
    }
  }
}

export const pipelines = defineKind({
  key: 'pipelines',
  label: 'pipeline',
  description: 'Serverless declarative pipelines. Their tables stand under tables, each with the key pipeline.',
  namespace: 'pipeline',
  schema: pipelineSchema,
  resolve(entry, context) {
    const { name, spec, at, scope } = entry;
    const { estate, problems } = context;
    const tables = [...estate.tables.values()].filter(({ flow }) => flow?.pipeline === name);
    const read = (spec.files ?? []).flatMap((file, index) => {
      const content = readText(file, at.get('files', index), context);
      return content
        ? [{ name: path.posix.basename(file.replaceAll('\\', '/')), text: content.text, at: at.get('files', index) }]
        : [];
    });
    const files = context.distinct('a file called', read, (file) => file);
    for (const table of tables.filter(({ sql }) => !sql)) {
      if (!spec.files?.length) {
        context.missing({ at: table.at, mended: false }, 'sql is missing', 'add sql, or files to its pipeline');
      }
      for (const mask of table.masks.values()) {
        problems.add(
          'conflicting-keys',
          mask.at,
          'a mask cannot be set without sql',
          "put it in the pipeline's own file, or an update would take it off",
        );
      }
    }
    const schema =
      spec.schema === undefined
        ? parentName(tables[0]?.name ?? '')
        : (context.find('schema', spec.schema, at.get('schema'), scope) ?? '');
    if (tables.length === 0 && !(spec.files?.length && spec.schema !== undefined)) {
      context.missing(entry, 'this pipeline makes nothing', `give a table pipeline: ${name}, or add files and schema`);
    }
    const { title = name, continuous = false, configuration = new Map<string, string>(), notify = [] } = spec;
    const runAs = resolveRunAs(spec.run_as, at.get('run_as'), context);
    const settings = {
      ...{ title, schema, continuous, run_as: runAs?.name, notify },
      ...Object.fromEntries([
        ...[...configuration].map(([key, value]) => [`configuration ${key}`, value] as const),
        ...files.map((file) => [`files ${file.name}`, file.text] as const),
      ]),
    };
    const permissions = resolvePermissions(spec.permissions, LEVELS, at, context);
    estate.pipelines.set(name, {
      kind: 'pipeline',
      ...described(entry, settings),
      title,
      schema,
      folder: spec.folder ?? estate.folder,
      tables,
      files,
      configuration,
      continuous,
      runAs,
      notify,
      permissions,
    });
  },
  finish: (context) => checkOrder(context.estate, context),
});
