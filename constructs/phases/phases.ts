import { addressOf, PHASES } from '../../model/addresses';
import { nonEmpty } from '../../model/common/json';
import { parentsOf } from '../../model/estate';
import type { Phase } from '../../workspace/runner/plan/world';
import { digestOf, nameOf, typeOf, type WantedObject } from '../../workspace/runner/wanted';
import { WANTED_FOLDER } from '../../workspace/runner/wanted-files';
import { warehouseId } from '../parts/references';
import { LIFETIMES, runs, whenever } from '../parts/runner-tasks';
import { contentStack, isContainer, stackOf } from '../stacks/layout';
import type { Emitter } from '../terraform/emitter';
import { hclString, reference } from '../terraform/escape';
import { expectedOf } from './expected';
import { emitMadeChecks } from './made';
import { emitRecord, emitStateFormat, IS_INHERITED, type RecordValues, releasedUpdateOf, STATE_FORMAT } from './record';
import { emitSensors } from './sensors';
import { wantedTexts } from './wanted-text';

/**
 * The tasks that run the runner's phases, and all that makes a plan run them: a change of the specs, a change by hand, or
 * an apply that did not finish. No other order between objects is written into the Terraform.
 */

/** It does nothing. It holds the runner's files, so that a plan shows what has changed in them. */
export const WANTED = 'terraform_data.wanted';

const IS_OFF = 'length(local.to_do) > 0';
/** The start of that list, as one line for the reader of a plan. A task shows it only when it is replaced. */
const TO_DO =
  `${IS_OFF} ? format("not in the workspace yet: %s%s", join("; ", slice(local.to_do, 0, min(10, length(local.to_do)))), ` +
  'length(local.to_do) > 10 ? "; and more" : "") : null';

/** What reaches a stack's tables and grants from other stacks. */
function addWishes({ estate, part, wishes }: Emitter): void {
  const containers = new Set(part.granted.filter(isContainer));
  const reached = new Set(
    [...containers, ...part.own.tables.values()].flatMap((own) => [own, ...parentsOf(estate, own)]),
  );
  for (const policy of estate.policies.values()) if (reached.has(policy.on)) wishes.add(stackOf(estate, policy));
  // A grant on a catalog or schema reaches all that is in it.
  const granting = new Set([...containers].filter(({ grants, owner }) => grants.length > 0 || owner));
  const holdsCatalog = [...granting].some(({ kind }) => kind === 'catalog');
  const below = holdsCatalog
    ? [estate.tables, estate.views, estate.functions].flatMap((all) => [...all.values()])
    : [...estate.pipelines.values()].flatMap(({ tables }) => tables);
  for (const object of below) {
    if (parentsOf(estate, object).some((parent) => granting.has(parent))) wishes.add(stackOf(estate, object));
  }
}

/** The expression for a `PhaseTask`. */
function taskOf(phase: Phase, record: RecordValues, emitter: Emitter): string {
  const { estate, part, wanted } = emitter;
  const pipelines = [...wanted]
    .filter(([entry]) => typeOf(entry) === 'pipeline')
    .map(([entry, { made }]) => {
      const more =
        phase === 'close' ? `released = ${releasedUpdateOf(nameOf(entry))}.triggers_replace` : `id = ${made}.id`;
      return `{ name = ${hclString(nameOf(entry))}, ${more} }`;
    });
  const fields = {
    do: hclString(phase),
    stack: hclString(part.name),
    first: estate.split && hclString(estate.environment),
    digest: 'self.triggers_replace.specs',
    values: 'lookup(self.triggers_replace, "values", [])',
    record: record.place,
    inherited: IS_INHERITED,
    pipelines: nonEmpty(pipelines) && `[${pipelines.join(', ')}]`,
  };
  const given = Object.entries(fields).flatMap(([name, value]) => (value ? `${name} = ${value}` : []));
  return `{ ${given.join(', ')} }`;
}

export function emitPhases(emitter: Emitter): void {
  const { estate, part, wanted, beforeClose } = emitter;
  if (part.isEmptied || (estate.split && part.name === contentStack(estate))) return;
  if (estate.split) addWishes(emitter);
  const { texts, values, unknown } = wantedTexts(emitter);
  const files = [...texts].map(([unit, text]) => [
    unit,
    reference(`file("${emitter.file(`${WANTED_FOLDER}/${unit}.json`, text)}")`),
  ]);
  const locals = { wanted_files: Object.fromEntries(files) as object, wanted_digest: digestOf([...texts.values()]) };
  emitter.fragment('local.wanted', { locals });
  emitter.data(WANTED, { for_each: reference('local.wanted_files'), triggers_replace: reference('each.value') });

  const record = emitRecord(emitter);
  emitStateFormat(emitter);
  const known = [...wanted].filter(([entry]) => !unknown.has(entry));
  const expected = expectedOf(known.map(([entry, { object }]): [string, WantedObject] => [entry, object]));
  const missing = emitSensors(expected, record.exists, emitter);
  const reasons = `concat(${record.isUnfinished(part.name)} ? ["the rest of an unfinished apply"] : [], ${missing})`;
  emitter.fragment('local.to_do', { locals: { to_do: reference(reasons) } });
  const { differs, precondition } = emitMadeChecks(unknown, emitter);
  const warehouse = warehouseId(emitter);

  const emitPhase = (
    phase: Phase,
    condition: string,
    dependsOn: Iterable<string>,
    lifecycle?: Record<string, unknown>,
  ): void => {
    const triggers = {
      specs: reference('local.wanted_digest'),
      warehouse,
      values: nonEmpty(values),
      to_put_right: whenever(condition),
    };
    const provisioner = runs(taskOf(phase, record, emitter), emitter, { LAKEFORM_WAREHOUSE_ID: warehouse });
    const input = phase === 'close' ? reference(`${record.exists} && ${TO_DO}`) : undefined;
    emitter.data(
      PHASES[phase],
      { input, triggers_replace: triggers, provisioner },
      { dependsOn: [...dependsOn], lifecycle },
    );
  };
  const first = [
    WANTED,
    STATE_FORMAT,
    LIFETIMES.functions,
    LIFETIMES.metricViews,
    LIFETIMES.governedTags,
    ...beforeClose,
  ];
  emitPhase('close', IS_OFF, first, { ignore_changes: ['input'] });

  const containers = [...part.own.catalogs.values(), ...part.own.schemas.values()].filter(({ managed }) => managed);
  const made = [...[...wanted.values()].flatMap(({ made: address }) => address ?? []), ...containers.map(addressOf)];
  const indexes = [...part.own.vectorIndexes.values()].map(addressOf);
  const after = { replace_triggered_by: [PHASES.close] };
  const condition = `${IS_OFF} || ${differs}`;
  if (indexes.length > 0) {
    emitPhase('change', condition, [PHASES.close, ...made.filter((address) => !indexes.includes(address))], after);
  }
  emitPhase('open', condition, [PHASES.close, ...made], { ...after, precondition });
}
