import type { Estate } from '../../model/estate';
import { targetName } from '../../model/names';
import { unless } from '../client/errors';
import { mapLimited } from '../client/limited';
import type { Reader } from '../live/reader';
import { settingsOf } from '../live/settings';
import {
  differing,
  entriesOf,
  goalOf,
  readTarget,
  type Setting,
  type SettingName,
  type Target,
} from '../live/settings/setting';
import { settingsTask, unitOf } from '../live/settings/units';
import { objectsWithSettings, settingsKind, wantedSettings, type WithSettings } from '../live/settings/wanted';
import { APPLY, type Finding, type Repair, rerun } from './finding';

/** Drift in the settings of `live/settings`. */

const NOT_OURS: Repair = { edit: 'write it in the spec, or remove it by hand: Lakeform removes only what it set' };

const shown = (value: string | undefined): string => (value === undefined ? 'none' : JSON.stringify(value));

async function settingDrift(
  object: WithSettings,
  [name, setting]: [SettingName, Setting],
  target: Target,
): Promise<Finding[]> {
  const live = await setting.read(target);
  const wanted = target.wanted[name];
  const applied = goalOf(setting, live, wanted, []);
  const expected = setting.others === 'kept' ? applied : entriesOf(wanted);
  return differing(live, expected).map((entry) => {
    const [is, should] = [live.get(entry), expected.get(entry)];
    const opens = wanted !== undefined && setting.opens?.(is, should);
    return {
      code: opens ? 'setting-opened' : 'setting-changed',
      securable: targetName(object),
      message: `${entry ? `${name} of ${entry}` : name}: the workspace has ${shown(is)}, and the spec ${shown(should)}`,
      repair: applied.get(entry) === is ? NOT_OURS : setting.isSent ? APPLY : rerun(settingsTask(unitOf(object))),
      at: object.at,
    };
  });
}

async function objectDrift(object: WithSettings, { client }: Reader): Promise<Finding[]> {
  const [kind, wanted] = [settingsKind(object), wantedSettings(object)];
  // Bindings count only on what is isolated.
  const rows = settingsOf(kind).filter(
    ([name, { others, isAccess }]) => wanted[name] !== undefined || (others !== 'kept' && !isAccess),
  );
  if (rows.length === 0) return [];
  const info = await unless(readTarget(kind, object.name, client), 404);
  if (!info) {
    // The other kinds are found missing where their grants are compared.
    const message = 'this recipient does not exist';
    return kind === 'recipient'
      ? [{ code: 'missing', securable: targetName(object), message, repair: APPLY, at: object.at }]
      : [];
  }
  const given = { workspaces: [...entriesOf(wanted.workspaces).keys()] };
  const target = { kind, name: object.name, info, wanted, given, client };
  return (await mapLimited(rows, (row) => settingDrift(object, row, target))).flat();
}

export async function settingsDrift(estate: Estate, reader: Reader): Promise<Finding[]> {
  // `contentDrift` finds the warehouses, and compares them.
  const objects = objectsWithSettings(estate).filter(({ kind }) => kind !== 'warehouse');
  const lists = await mapLimited(objects, (object) =>
    reader.attempt(`the settings of ${object.kind} ${object.name}`, () => objectDrift(object, reader)),
  );
  return lists.flatMap((findings) => findings ?? []);
}
