import { listed, unique } from '../../model/common/text';
import { unless, WorkspaceError } from '../client/errors';
import { mapLimited } from '../client/limited';
import { settingsOf } from '../live/settings';
import {
  differing,
  entriesOf,
  goalOf,
  readTarget,
  type Setting,
  type SettingName,
  type SettingsKind,
  type Target,
  type WantedSettings,
  type Write,
} from '../live/settings/setting';
import { EARLY, isEarly } from '../live/settings/units';
import type { KnownSettings } from './memory';
import { RecordFolder } from './record';
import type { Session } from './session';
import type { SettingsTask } from './task';
import { nameOf, typeOf } from './wanted';

/**
 * Brings about the settings of `live/settings`. The task before the provider touches only objects that the task after it
 * has seen, since until then a name may be someone else's. An entry is removed only if the specs once gave it.
 */

/** In the place of a stack's name, on the note that makes a plan run the task of a unit. */
export const settingsNote = (unit: string): string => `settings.${unit}`;

type When = 'before' | 'after';
type Given = KnownSettings['given'];

const kindOf = (key: string): SettingsKind => typeOf(key) as SettingsKind;

/** @param keeps whether what earlier specs gave a setting is still to be remembered */
function givenBy(
  key: string,
  wanted: WantedSettings,
  earlier: Given,
  keeps: (setting: Setting, names: string[]) => boolean,
): Given {
  const all = settingsOf(kindOf(key)).map(([name, setting]): [string, string[]] => {
    // The provider removes these entries.
    if (setting.isOfTables ?? setting.isSent ?? wanted.left_to_provider?.includes(name)) return [name, []];
    const names = [...entriesOf(wanted[name]).keys()];
    return [name, unique([...names, ...(keeps(setting, names) ? (earlier[name] ?? []) : [])])];
  });
  return Object.fromEntries(all.filter(([, names]) => names.length > 0));
}

/** The write that a setting needs, and the entries that it is for. */
async function changeOf(
  [name, setting]: [SettingName, Setting],
  target: Target,
  when: When,
): Promise<{ write: Write; entries: string[] } | undefined> {
  const live = await setting.read(target);
  const last = goalOf(setting, live, target.wanted[name], target.given[name] ?? []);
  const goal = when === 'after' ? last : ((await setting.before?.(live, last, target)) ?? live);
  const entries = differing(live, goal);
  const write = entries.length > 0 ? await setting.write?.(goal, live, target) : undefined;
  return write && { write, entries };
}

/** @param wanted undefined for an object that has left the specs, or has been let go */
async function bringAbout(
  key: string,
  wanted: WantedSettings | undefined,
  given: Given,
  when: When,
  { client }: Session,
  send: (write: Write) => Promise<void>,
): Promise<void> {
  const [kind, name] = [kindOf(key), nameOf(key)];
  const rows = settingsOf(kind).filter(
    ([own, setting]) =>
      (wanted ? !wanted.left_to_provider?.includes(own) : setting.isAccess) &&
      (wanted?.[own] ?? given[own]) !== undefined &&
      (when === 'before' ? 'before' in setting : !setting.isSent),
  );
  if (rows.length === 0) return;
  const read = async (): Promise<Target> => {
    return { kind, name, info: await readTarget(kind, name, client), wanted: wanted ?? {}, given, client };
  };
  let target = await read();
  for (const row of rows) {
    const change = await changeOf(row, target, when);
    if (!change) continue;
    await send(change.write);
    target = await read();
    const left = await changeOf(row, target, when);
    if (!left) continue;
    const which = left.entries.some(Boolean) ? ` for ${listed(left.entries)}` : '';
    throw new WorkspaceError(
      `a change of ${row[0]}${which} on ${key} was accepted, and is not in force. Make it by hand, or take it back in the specs.`,
    );
  }
}

export async function runSettingsTask(
  { unit, record: place }: SettingsTask,
  wanted: Map<string, WantedSettings>,
  session: Session,
): Promise<void> {
  const when = unit === EARLY ? 'before' : 'after';
  const record = new RecordFolder(session.client, place.folder, place.key);
  const memory = await record.load();
  const known = memory.settings;
  const remember = (keeps: Parameters<typeof givenBy>[3]): void => {
    for (const [key, settings] of wanted) {
      const had = known.get(key) ?? (when === 'after' ? { unit, given: {} } : undefined);
      if (had) known.set(key, { ...had, given: givenBy(key, settings, had.given, keeps) });
    }
  };
  remember(() => true);
  const own = [...known].filter(([key, object]) => (when === 'before' ? isEarly(kindOf(key)) : object.unit === unit));

  let saved: Promise<void> | undefined;
  const notes = new Map<string, Promise<void>>();
  await mapLimited(own, async ([key, { unit: home, given }]) => {
    /** The next apply knows of a write, whatever happens to this one. */
    const send = async (write: Write): Promise<void> => {
      if (!notes.has(home)) notes.set(home, record.markUnfinished(settingsNote(home)));
      await notes.get(home);
      await (saved ??= record.save(memory));
      await session.send(write);
    };
    const work = bringAbout(key, wanted.get(key), given, when, session, send);
    // The provider may be deleting it, or has yet to make it again.
    await (when === 'after' && wanted.has(key) ? work : unless(work, 404));
  });

  if (when === 'after') remember(({ isResent }, names) => isResent === true && names.length === 0);
  for (const [key] of own) if (!wanted.has(key)) known.delete(key);
  await record.save(memory);
  if (when === 'after') await record.markFinished(settingsNote(unit));
}
