import { groupBy, sortedBy } from '../../../model/common/text';
import type { Memory } from '../memory';
import { digestOf, nameOf, typeOf, type WantedObject } from '../wanted';
import type { Step } from './step';
import type { Situation, Thing, World } from './world';

/** Which pipelines need an update, and what an update does to their tables. */

/** Changes whenever a pipeline needs another update. */
export function versionOf({ source, configuration = {}, continuous }: WantedObject): string {
  return digestOf([JSON.stringify([source, sortedBy(Object.entries(configuration), ([key]) => key), continuous])]);
}

/** The triggers of the task by which the release that kept no memory updated a pipeline. */
export interface ReleasedUpdate {
  sources: string[];
  configuration?: Record<string, string>;
  task: { continuous?: boolean };
}

export function releasedVersionOf({ sources, configuration, task }: ReleasedUpdate): string {
  return versionOf({ source: digestOf(sources), configuration, continuous: task.continuous || undefined });
}

/** By the key of each pipeline that needs an update, the keys of the tables that it makes or drops. */
export function stalePipelines({ wanted, memory, live, stack: own }: Situation): Map<string, string[]> {
  const keys = new Set([...wanted.objects.keys(), ...memory.claims.keys()]);
  const tables = groupBy(keys, (key) => (wanted.objects.get(key) ?? memory.claims.get(key))?.pipeline);
  const stale = new Map<string, string[]>();
  for (const [key, object] of wanted.objects) {
    if (typeOf(key) !== 'pipeline') continue;
    const made = tables.get(nameOf(key)) ?? [];
    const lacksTable = object.stack === own && made.some((table) => wanted.objects.has(table) && !live.has(table));
    if (lacksTable || memory.claims.get(key)?.source !== versionOf(object)) stale.set(key, made);
  }
  return stale;
}

export function withStaleTables(live: World, stale: ReadonlyMap<string, string[]>): World {
  const things = [...stale.values()].flat().flatMap((key) => live.get(key) ?? []);
  return new Map([...live, ...things.map((thing): [string, Thing] => [thing.key, { ...thing, isStale: true }])]);
}

/** An update gives each table the columns, filter and masks of its definition. It sets no tags, and undoes a hold. */
export function update(key: string, tables: string[], goal: World, { live, wanted }: Situation): Step {
  const states = tables.map((table): Step['states'][0] => {
    const [had, made] = [live.get(table), goal.get(table)];
    const tagsOf = (id: string): Thing['tags'] => had?.columns.find((column) => column.id === id)?.tags ?? new Map();
    const columns = made?.columns.map((column) => ({ ...column, tags: tagsOf(column.id) })) ?? [];
    return [table, made && { ...made, columns, tags: had?.tags ?? new Map() }];
  });
  const after = ({ claims }: Memory): void => {
    const claim = claims.get(key);
    if (claim) claim.source = versionOf(wanted.objects.get(key) ?? {});
  };
  // An update may take hours, so everything is read again.
  return { key, write: { pipeline: nameOf(key) }, states, after, rereads: [...live.keys()] };
}
