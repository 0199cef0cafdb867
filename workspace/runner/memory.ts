import type { Guard, Wanted } from './wanted';

/**
 * What the runner remembers between applies. The workspace says what is there, and the specs what should be. This says
 * which of it Lakeform put there, and so may take away. It is stored in the workspace, so a later runner must read it
 * as it is here.
 */

/** What Lakeform has set on one object, or was about to. It is saved before the write that it stands for. */
export interface Claim {
  /** The file that declared it. */
  unit: string;
  /** What Lakeform made it as. Absent where something else makes it. */
  made?: 'VIEW' | 'METRIC_VIEW' | 'OBJECT';
  /** Who was about to make it. It did not exist yet, so what has its name later may be someone else's. */
  awaited?: string;
  pipeline?: string;
  /** The warehouse that Terraform's state has for a table or view. */
  warehouse?: string;
  /** See `mark`. */
  marks: string[];
  /** What was there before an apply that has not finished: others' filters, masks and tags, and the owner. */
  displaced?: [slot: string, guard: Guard][];
  displacedTags?: [slot: string, key: string, value: string][];
  formerOwner?: string;
  /** See `lastingDifferences`. */
  tolerated?: string[];
  /** Digests of the definition that was last written, and of the form in which the server stored it. */
  written?: [sent: string, stored: string];
  /** The `versionOf` a pipeline's last finished update. */
  source?: string;
}

export interface Hold {
  /** The row filter that the hold replaced. */
  filter?: Guard;
  /** A function of its masks was made again, so they are set again. */
  resetsMasks?: true;
}

/** Grants that are taken away for the time of a pipeline's update. */
export interface Suspension {
  stack: string;
  grants: [principal: string, privileges: string[]][];
}

/** A share, dashboard or alert that the provider has made, with all that the specs gave it and that it may still have. */
export interface KnownOutlet {
  id: string;
  /** When a share was made. One of its name from another time is someone else's. */
  since?: number;
  readers: string[];
  tables: string[];
  shows: string[];
}

/** An object that the provider has made, with the entries that the specs gave each of its settings. */
export interface KnownSettings {
  /** Of the task that completes them. */
  unit: string;
  given: Record<string, string[]>;
}

export interface Memory {
  /** The digest that each file was last applied with. An apply takes out those of its stack until it has finished. */
  applied: Map<string, string>;
  /** The stacks that have ever finished an apply. */
  finished: Set<string>;
  /** These three are by the object's key. */
  claims: Map<string, Claim>;
  holds: Map<string, Hold>;
  suspended: Map<string, Suspension>;
  holdFunctions: Set<string>;
  /** These two are by kind and name. */
  outlets: Map<string, KnownOutlet>;
  settings: Map<string, KnownSettings>;
}

export function memoryText(memory: Memory): string {
  const collections = Object.entries(memory) as [string, Iterable<unknown>][];
  return JSON.stringify(Object.fromEntries(collections.map(([name, items]) => [name, [...items]])));
}

export function parseMemory(text = '{}'): Memory {
  const stored = JSON.parse(text) as {
    [Name in keyof Memory]?: Memory[Name] extends Iterable<infer Item> ? Item[] : never;
  };
  return {
    applied: new Map(stored.applied),
    finished: new Set(stored.finished),
    claims: new Map(stored.claims),
    holds: new Map(stored.holds),
    suspended: new Map(stored.suspended),
    holdFunctions: new Set(stored.holdFunctions),
    outlets: new Map(stored.outlets),
    settings: new Map(stored.settings),
  };
}

/** The slot of what is set on the object itself. A column's slot is its name in lower case. */
export const ITSELF = '';

type Sort = 'guard' | 'tag' | 'grants' | 'column';

/** One thing that Lakeform set: a guard by its function, a tag by its key, the grants of a principal, or a column. */
export function mark(sort: Sort, slot: string, name: string): string {
  return JSON.stringify([sort, slot, name]);
}

/** Claims the grants of every principal. */
export const ALL_GRANTS = mark('grants', 'all', '');

export function marksOf(claim: Pick<Claim, 'marks'> | undefined, sort: Sort): [slot: string, name: string][] {
  const all = (claim?.marks ?? []).map((text) => JSON.parse(text) as [string, string, string]);
  return all.filter(([other]) => other === sort).map(([, slot, name]) => [slot, name]);
}

/** What the specs set on an object, apart from its own tags, which another stack may apply. */
export function wantedMarks({ grants = {}, additive, row_filter, columns = [], managed }: Wanted): string[] {
  const principals = Object.keys(grants);
  const isExclusive = !additive && principals.length > 0;
  return [
    ...(isExclusive ? [ALL_GRANTS] : principals.map((principal) => mark('grants', ITSELF, principal))),
    ...(row_filter ? [mark('guard', ITSELF, row_filter.use)] : []),
    ...columns.flatMap(({ name }) => (managed === false ? [] : mark('column', name.toLowerCase(), ''))),
    // A column that is renamed may get its mask and tags while it has its old name.
    ...columns.flatMap(({ name, renamed_from = name, mask, tags = {} }) =>
      [...new Set([name.toLowerCase(), renamed_from.toLowerCase()])].flatMap((slot) => [
        ...(mask ? [mark('guard', slot, mask.use)] : []),
        ...Object.keys(tags).map((key) => mark('tag', slot, key)),
      ]),
    ),
  ];
}

export function wantedTagMarks({ tags = {} }: Wanted): string[] {
  return Object.keys(tags).map((key) => mark('tag', ITSELF, key));
}
