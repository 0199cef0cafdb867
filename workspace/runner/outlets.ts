import { unique } from '../../model/common/text';
import { mapLimited } from '../client/limited';
import type { KnownOutlet, Memory } from './memory';
import { OUTLET_KINDS, type OutletKind } from './outlet-kinds';
import { RecordFolder } from './record';
import type { Session } from './session';
import type { OutletsTask } from './task';
import { typeOf, type WantedOutlet, type WantedOutlets } from './wanted';

/**
 * An outlet shows data to people who have no grant on it: a share, a dashboard or an alert. The provider changes outlets
 * after the phases, so until then each is cut down to what the earlier specs and the new both give.
 */

/** In the place of a stack's name, on the note that makes a plan run the tasks of the outlets. */
export const OUTLETS_NOTE = 'shares.dashboards.alerts';

const GONE: WantedOutlet = { readers: [] };

const kindOf = (key: string): OutletKind => OUTLET_KINDS[typeOf(key) as keyof typeof OUTLET_KINDS];

const without = (items: string[], kept: string[] = []): string[] => items.filter((item) => !kept.includes(item));

export class Outlets {
  constructor(
    private readonly wanted: WantedOutlets,
    private readonly memory: Memory,
    private readonly record: RecordFolder,
    private readonly session: Session,
  ) {}

  /**
   * Takes away the readers and the shared tables that have left the specs.
   *
   * @param mayDataChange then it also holds an outlet that would go on to run an earlier query
   */
  async narrow(mayDataChange: boolean): Promise<void> {
    const { memory, session } = this;
    const toHold: [string, KnownOutlet][] = [];
    await mapLimited([...memory.outlets], async ([key, known]) => {
      const [kind, wanted] = [kindOf(key), this.wanted[key] ?? GONE];
      const [readers, tables] = [without(known.readers, wanted.readers), without(known.tables, wanted.tables)];
      const isOutdated = mayDataChange && known.shows.some((digest) => digest !== wanted.shows);
      if (readers.length + tables.length === 0 && !isOutdated) return;
      const live = await kind.find(known.id, session);
      if (!live || live.created_at !== known.since) return void memory.outlets.delete(key);
      await kind.takeAway(known.id, { readers, tables }, session);
      if (isOutdated && (await kind.running?.isOn(known.id, session))) toHold.push([key, known]);
    });
    if (toHold.length === 0) return;
    // No plan shows that a dashboard is held, so the note has to.
    await this.record.markUnfinished(OUTLETS_NOTE);
    await mapLimited(toHold, async ([key, { id }]) => {
      session.log(`${key} is held until it has been changed`);
      await kindOf(key).running?.set(id, false, session);
    });
  }

  /** Adds what the provider is about to give, so that it can be taken back if the apply fails. */
  async expect(): Promise<void> {
    // If this apply is killed and its state lost, nothing else makes the next one settle what is added here.
    await this.record.markUnfinished(OUTLETS_NOTE);
    for (const [key, known] of this.memory.outlets) {
      const { readers, tables = [], shows = [] } = this.wanted[key] ?? GONE;
      known.readers = unique([...known.readers, ...readers]);
      known.tables = unique([...known.tables, ...tables]);
      known.shows = unique(known.shows.concat(shows));
    }
    await this.record.save(this.memory);
  }

  /**
   * The provider has made the outlets as the specs say. It lifts a hold only where it had something to change.
   *
   * @param running as Terraform has it, and so with any override
   */
  async settle(ids: Record<string, string>, running: Record<string, boolean> = {}): Promise<void> {
    const { memory, session } = this;
    const settled = await mapLimited(Object.entries(ids), async ([key, id]): Promise<[string, KnownOutlet]> => {
      const { readers, tables = [], shows } = this.wanted[key] ?? GONE;
      const kind = kindOf(key);
      const live = await kind.find(id, session);
      const isOn = running[key];
      if (live && kind.running && isOn !== undefined) {
        const mayLag = kind.running.isPublished && memory.outlets.get(key)?.shows.some((digest) => digest !== shows);
        if (mayLag || (await kind.running.isOn(id, session)) !== isOn) {
          session.log(`${key} is set to run as the specs say`);
          await kind.running.set(id, isOn, session);
        }
      }
      return [key, { id, since: live?.created_at, readers, tables, shows: shows ? [shows] : [] }];
    });
    memory.outlets = new Map(settled);
    await this.record.save(memory);
    await this.record.markFinished(OUTLETS_NOTE);
  }
}

/** The task before the provider changes the outlets, or the one after. */
export async function runOutletsTask(task: OutletsTask, wanted: WantedOutlets, session: Session): Promise<void> {
  const record = new RecordFolder(session.client, task.record.folder, task.record.key);
  const outlets = new Outlets(wanted, await record.load(), record, session);
  if (task.ids) return outlets.settle(task.ids, task.running);
  await outlets.narrow(false);
  await outlets.expect();
}
