import { flowStatement } from '../../formats/sql/pipeline';
import { addressOf, label, partsOf, taskAddress } from '../../model/addresses';
import { reachable } from '../../model/common/graph';
import { nonEmpty } from '../../model/common/json';
import { unique } from '../../model/common/text';
import { type Estate, parentsOf, relationOf } from '../../model/estate';
import type { Pipeline } from '../../model/kinds/pipeline';
import { attachmentsOf, guardsOf } from '../../model/kinds/table';
import type { Securable } from '../../model/parts/securable';
import { grantAddresses } from '../parts/grants';
import { commonMeta } from '../parts/lifecycle';
import { emitPermissions, principalField } from '../parts/permissions';
import { managedAddress, parentAddress, readsOf } from '../parts/references';
import { emitTask, LIFETIMES } from '../parts/runner-tasks';
import { upload } from '../parts/upload';
import { PipelineResource } from '../terraform/bindings';
import type { Emitter } from '../terraform/emitter';
import { reference } from '../terraform/escape';

interface Reads {
  tables: string[];
  functions: string[];
}

function inputsOf({ name, tables }: Pipeline, estate: Estate): Reads {
  const read = tables.flatMap(({ sql }) => sql?.info.tables ?? []);
  const checks = tables.flatMap(({ sql, flow }) => [sql, ...(flow?.expectations ?? []).map(({ check }) => check)]);
  return {
    tables: unique(read).filter((table) => estate.tables.get(table)?.flow?.pipeline !== name),
    functions: unique([
      ...checks.flatMap((sql) => sql?.info.functions ?? []),
      ...tables.flatMap(attachmentsOf).map(({ use }) => use),
    ]),
  };
}

/** Grants on catalogs and schemas wait for filters and masks, so where one of those reads a pipeline's table, no pipeline can wait for them. */
function guardsReadPipelines(estate: Estate): boolean {
  const guards = [...estate.tables.values()].flatMap(guardsOf).map(({ use }) => use);
  const read = reachable(guards, (name) => {
    const info = (estate.functions.get(name) ?? estate.views.get(name))?.sql?.info;
    return [...(info?.tables ?? []), ...(info?.functions ?? [])];
  });
  return [...read].some((name) => estate.tables.get(name)?.flow);
}

/** The grants that an update needs when it runs as someone else. */
function neededGrants(pipeline: Pipeline, inputs: Reads, estate: Estate): string[] {
  if (!pipeline.runAs || guardsReadPipelines(estate)) return [];
  const used: Securable[] = [
    ...inputs.tables.map((name) => relationOf(estate, name)),
    ...inputs.functions.map((name) => estate.functions.get(name)),
  ].filter((object) => object !== undefined);
  const parents = [...used, ...pipeline.tables].flatMap((object) => parentsOf(estate, object));
  return unique([...used, ...parents, ...estate.volumes.values(), ...estate.externalLocations.values()]).flatMap(
    grantAddresses,
  );
}

export function emitPipeline(pipeline: Pipeline, emitter: Emitter): void {
  const { escape, estate } = emitter;
  const { name, tables, continuous } = pipeline;
  const address = addressOf(pipeline);
  const folder = `${pipeline.folder}/pipelines/${label(name)}`;
  const sources = [
    ...tables
      .filter(({ sql }) => sql)
      .map((table) =>
        upload(
          ['flow', ...partsOf(table)],
          `${folder}/tables/${label(...partsOf(table))}.sql`,
          flowStatement(table),
          emitter,
        ),
      ),
    ...pipeline.files.map((file) =>
      upload(['pipeline', name, file.name], `${folder}/${file.name}`, file.text, emitter),
    ),
  ];
  const [catalog, schema] = escape.deep(pipeline.schema.split('.'));
  const configuration = escape.map(pipeline.configuration);
  const config = {
    name: escape.text(pipeline.title),
    catalog,
    schema,
    serverless: true,
    continuous,
    configuration,
    library: sources.map(({ path }) => ({ file: { path } })),
    runAs: pipeline.runAs && principalField(pipeline.runAs, emitter),
    notification: nonEmpty(pipeline.notify) && [
      { emailRecipients: escape.deep(pipeline.notify), alerts: ['on-update-failure', 'on-flow-failure'] },
    ],
  };
  const schemas = [
    managedAddress(estate.schemas.get(pipeline.schema)),
    ...tables.map((table) => parentAddress(estate, table)),
  ];
  const inputs = inputsOf(pipeline, estate);
  const ready = [LIFETIMES.functions, ...readsOf(estate, [inputs])];
  // It may read any volume, by its path.
  const after = [...[...estate.volumes.values()].map(managedAddress), ...neededGrants(pipeline, inputs, estate)];
  // A continuous pipeline starts as soon as it exists.
  emitter.resource(
    PipelineResource,
    address,
    config,
    continuous
      ? { ...commonMeta(pipeline, emitter, [...schemas, ...ready]), after }
      : commonMeta(pipeline, emitter, schemas),
  );
  emitPermissions(pipeline, { pipelineId: reference(`${address}.id`) }, emitter);
  if (tables.length === 0) return;
  // Its tables exist, and have their filters and masks, only after an update.
  emitTask(
    emitter,
    taskAddress('pipeline_update', pipeline),
    { do: 'pipeline update', pipeline: name, continuous },
    {
      target: reference(`${address}.id`),
      triggers: { sources: sources.map(({ digest }) => digest), configuration },
      dependsOn: ready,
      after,
    },
  );
}
