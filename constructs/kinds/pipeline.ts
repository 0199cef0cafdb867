import { flowStatement } from '../../formats/sql/pipeline';
import { addressOf, label, partsOf, PHASES, taskAddress } from '../../model/addresses';
import { nonEmpty } from '../../model/common/json';
import { unique } from '../../model/common/text';
import { type Estate, parentsOf, relationOf } from '../../model/estate';
import type { Pipeline } from '../../model/kinds/pipeline';
import { attachmentsOf } from '../../model/kinds/table';
import type { Securable } from '../../model/parts/securable';
import { digestOf, keyOf, type WantedObject } from '../../workspace/runner/wanted';
import { emitMarker, keysRead } from '../parts/governance';
import { commonMeta } from '../parts/lifecycle';
import { emitPermissions, principalField } from '../parts/permissions';
import { managedAddress, objectsRead, parentAddress } from '../parts/references';
import { upload } from '../parts/upload';
import { releasedUpdateOf } from '../phases/record';
import { stackOf } from '../stacks/layout';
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

/** The keys of the objects whose grants an update needs when it runs as someone else. */
function neededGrants(pipeline: Pipeline, inputs: Reads, estate: Estate): string[] {
  if (!pipeline.runAs) return [];
  const used: Securable[] = [
    ...inputs.tables.map((name) => relationOf(estate, name)),
    ...inputs.functions.map((name) => estate.functions.get(name)),
  ].filter((object) => object !== undefined);
  const parents = [...used, ...pipeline.tables].flatMap((object) => parentsOf(estate, object));
  const all = unique([...used, ...parents, ...estate.volumes.values(), ...estate.externalLocations.values()]);
  return all.filter(({ grants }) => grants.length > 0).map(({ kind, name }) => keyOf(kind, name));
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
          { after: PHASES.close },
        ),
      ),
    ...pipeline.files.map((file) =>
      upload(['pipeline', name, file.name], `${folder}/${file.name}`, file.text, emitter, { after: PHASES.close }),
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
  // A continuous pipeline starts as soon as it exists. It may read any volume, by its path.
  const volumes = [...estate.volumes.values()].filter(({ managed }) => managed);
  const read = objectsRead(estate, [inputs]).filter(({ kind, flow }) => kind === 'table' && !flow);
  const made = continuous ? [...read, ...volumes].filter((object) => emitter.holds(object)).map(managedAddress) : [];
  for (const volume of volumes) emitter.wishes.add(stackOf(estate, volume));
  emitter.resource(
    PipelineResource,
    address,
    config,
    commonMeta(pipeline, emitter, [...schemas, ...made, PHASES.close]),
  );
  emitPermissions(pipeline, { pipelineId: reference(`${address}.id`) }, emitter);
  if (tables.length === 0) return;
  // Its tables exist, and have their filters and masks, only after an update.
  const object: WantedObject = {
    source: digestOf(sources.map(({ digest }) => digest)),
    configuration: configuration && Object.fromEntries(pipeline.configuration),
    continuous: continuous || undefined,
    run_as: pipeline.runAs?.id,
    reads: keysRead(pipeline, [inputs], emitter),
    needs_grants: nonEmpty(neededGrants(pipeline, inputs, estate)),
  };
  emitter.wanted.set(keyOf('pipeline', name), { unit: label('pipeline', name), object, made: address });
  emitMarker({ kind: 'table', name, flow: { pipeline: name } }, undefined, emitter);
  const to = releasedUpdateOf(name);
  emitter.data(to, {}, { lifecycle: { ignore_changes: ['triggers_replace'] } });
  emitter.fragment(`moved ${to}`, { moved: [{ from: taskAddress('pipeline_update', pipeline), to }] });
}
