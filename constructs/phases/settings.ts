import { addressOf, PHASES } from '../../model/addresses';
import { documentText, nonEmpty, objectOf } from '../../model/common/json';
import { groupBy, sortedBy } from '../../model/common/text';
import type { Estate } from '../../model/estate';
import { settingsOf } from '../../workspace/live/settings';
import type { WantedSettings } from '../../workspace/live/settings/setting';
import { EARLY, isEarly, NARROW_SETTINGS, PLATFORM, settingsTask, unitOf } from '../../workspace/live/settings/units';
import {
  objectsWithSettings,
  settingsKind,
  wantedSettings,
  type WithSettings,
} from '../../workspace/live/settings/wanted';
import { settingsNote } from '../../workspace/runner/settings';
import { digestOf, keyOf, placeholder } from '../../workspace/runner/wanted';
import { settingsFile } from '../../workspace/runner/wanted-files';
import { isOverridden } from '../parts/lifecycle';
import { managedAddress, warehouseId } from '../parts/references';
import { runs, whenever } from '../parts/runner-tasks';
import type { Emitter } from '../terraform/emitter';
import { hclString, reference } from '../terraform/escape';
import { emitRecord } from './record';

/** The tasks for the settings that the provider does not keep: see `workspace/runner/settings.ts`. */

const inOrder = (estate: Estate): WithSettings[] =>
  sortedBy(objectsWithSettings(estate), ({ kind, name }) => keyOf(kind, name));

function wantedOf(object: WithSettings, emitter: Emitter): WantedSettings {
  const overridden = settingsOf(settingsKind(object))
    .filter(([, { argument }]) => argument !== undefined && isOverridden(object, argument, emitter))
    .map(([name]) => name);
  const wanted = wantedSettings(object);
  return { ...wanted, left_to_provider: nonEmpty([...(wanted.left_to_provider ?? []), ...overridden]) };
}

interface Written {
  path: string;
  digest: string;
  /** What its placeholders stand for. */
  values: string[];
}

function emitFile(unit: string, objects: WithSettings[], emitter: Emitter): Written {
  const values: string[] = [];
  const placeOf = (value: string): string => placeholder(values.push(value) - 1);
  const entries = objects.map((object) => {
    const name = object.kind === 'warehouse' ? placeOf(warehouseId(emitter, object.name)) : object.name;
    return [keyOf(object.kind, name), wantedOf(object, emitter)] as const;
  });
  const text = emitter.escape.replaceTokens(documentText(objectOf(Object.fromEntries(entries))), placeOf);
  return { path: emitter.file(settingsFile(unit), text), digest: digestOf([text]), values };
}

function provisioner(unit: string, emitter: Emitter): object[] {
  const { split, environment } = emitter.estate;
  const first = split ? `first = ${hclString(environment)}, ` : '';
  const given = 'digest = self.triggers_replace.specs, values = lookup(self.triggers_replace, "values", [])';
  const fields = `unit = ${hclString(unit)}, ${first}${given}, record = ${emitRecord(emitter).place}`;
  return runs(`{ do = "settings", ${fields} }`, emitter);
}

/** For the whole environment. It takes no values, because what they come from may wait for it. */
function emitNarrowing(emitter: Emitter): void {
  const objects = inOrder(emitter.estate).filter((object) => isEarly(settingsKind(object)));
  const { digest } = emitFile(EARLY, objects, emitter);
  emitter.data(
    NARROW_SETTINGS,
    { triggers_replace: { specs: digest }, provisioner: provisioner(EARLY, emitter) },
    { dependsOn: objects.filter(({ kind }) => kind === 'storage credential').map(addressOf) },
  );
  emitter.resources.get(PHASES.close)?.dependsOn.push(NARROW_SETTINGS);
}

function emitUnit(unit: string, objects: WithSettings[], earlier: string[], emitter: Emitter): void {
  const { path, digest, values } = emitFile(unit, objects, emitter);
  const withSettings = objects.filter((object) => {
    const wanted = wantedSettings(object);
    return settingsOf(settingsKind(object)).some(([name]) => wanted[name]);
  });
  // These are unknown while their object is made again.
  const made = withSettings.flatMap((object) =>
    object.managed ? reference(`${addressOf(object)}.${object.kind === 'share' ? 'created_at' : 'id'}`) : [],
  );
  const triggers = {
    specs: digest,
    settings: reference(`file("${path}")`),
    values: nonEmpty(values),
    made: nonEmpty(made),
    to_put_right: whenever(emitRecord(emitter).isUnfinished(settingsNote(unit))),
  };
  const phases = withSettings.length > 0 && emitter.resources.has(PHASES.close) ? [PHASES.close] : [];
  const addresses = objects.flatMap((object) => managedAddress(object) ?? []);
  emitter.data(
    settingsTask(unit),
    { triggers_replace: triggers, provisioner: provisioner(unit, emitter) },
    { dependsOn: [...earlier, ...addresses], lifecycle: { replace_triggered_by: nonEmpty([...phases, ...addresses]) } },
  );
}

/**
 * Each writes the record, so it waits for the one before it. Gives what the next such task has to wait for.
 *
 * @param earlier the tasks that come before those of the units
 */
export function emitSettingsTasks(earlier: string[], emitter: Emitter): string[] {
  const isFirst = emitter.part.name === emitter.estate.environment;
  if (isFirst) emitNarrowing(emitter);
  const units = groupBy(inOrder(emitter.part.own), unitOf);
  // With nothing left in it, it may still have a warehouse's permissions to take back.
  if (isFirst && !units.has(PLATFORM)) units.set(PLATFORM, []);
  let last = earlier;
  for (const [unit, objects] of sortedBy(units, ([name]) => name)) {
    emitUnit(unit, objects, last, emitter);
    last = [settingsTask(unit)];
  }
  return last;
}
