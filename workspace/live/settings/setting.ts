import type { JsonObject } from '../../../model/common/json';
import { compare, isRecord } from '../../../model/common/text';
import { type Client, path, UC } from '../../client/client';
import { WAREHOUSES } from '../content';

/** What a row of the table in `index.ts` says, and how its entries are compared. */

export type SettingName =
  | 'description'
  | 'properties'
  | 'predictive_optimization'
  | 'allowed_ips'
  | 'history'
  | 'as'
  | 'partitions'
  | 'url'
  | 'credential'
  | 'read_only'
  | 'isolated'
  | 'workspaces'
  | 'tags'
  | 'permissions';

/** A setting is read as entries, such as a value for each property. One with a single value has the entry `''`. */
export type Entries = Map<string, string>;

export type WantedSettings = { [Name in SettingName]?: string | Record<string, string> } & {
  /** Those that a resource of the provider has for this object, as when a construct overrides them. */
  left_to_provider?: SettingName[];
};

export interface Target {
  kind: SettingsKind;
  /** Of a warehouse, its id. */
  name: string;
  info: JsonObject;
  wanted: WantedSettings;
  /** The names of the entries that the specs give or gave, by setting. */
  given: Record<string, string[]>;
  client: Client;
}

export interface Write {
  method: 'PATCH' | 'POST' | 'PUT';
  route: string;
  body: JsonObject;
}

export interface Setting {
  kinds: readonly SettingsKind[];
  /** The argument of the provider's resource. */
  argument?: string;
  read(target: Target): Entries | Promise<Entries>;
  /** What becomes of an entry that the specs never gave. `replaced` holds only where they have the key. */
  others: 'replaced' | 'kept' | 'kept, and drift';
  /** The provider adds the tables, and an entry is a detail of one. */
  isOfTables?: true;
  /** How far it goes towards its goal before the provider and the phases change anything. */
  before?(live: Entries, goal: Entries, target: Target): Entries | Promise<Entries>;
  /** The provider sends it, so nothing is left to do after that. */
  isSent?: true;
  /** The provider's state never sees it empty, and its next update would send what was there last. */
  isResent?: true;
  /** It gives access, which goes when the object leaves the specs. */
  isAccess?: true;
  write?(goal: Entries, live: Entries, target: Target): Write | Promise<Write>;
  /** Whether an entry that differs from the specs may expose data. */
  opens?(live: string | undefined, wanted: string | undefined): boolean;
}

export const ROUTES = {
  catalog: (name) => path(`${UC}/catalogs`, name),
  schema: (name) => path(`${UC}/schemas`, name),
  storage_credential: (name) => path(`${UC}/storage-credentials`, name),
  external_location: (name) => path(`${UC}/external-locations`, name),
  recipient: (name) => path(`${UC}/recipients`, name),
  share: (name) => path(`${UC}/shares`, name),
  warehouse: (id) => path(WAREHOUSES, id),
} satisfies Record<string, (name: string) => string>;

export type SettingsKind = keyof typeof ROUTES;

export function readTarget(kind: SettingsKind, name: string, client: Client): Promise<JsonObject> {
  return client.get(ROUTES[kind](name), kind === 'share' ? { include_shared_data: 'true' } : {});
}

export function entriesOf(value: unknown): Entries {
  if (isRecord(value)) return new Map(Object.entries(value as Record<string, string>));
  return new Map(typeof value === 'string' && value !== '' ? [['', value]] : []);
}

/** The names of the entries that differ. */
export function differing(a: Entries, b: Entries): string[] {
  return [...new Set([...a.keys(), ...b.keys()])].filter((name) => a.get(name) !== b.get(name)).sort(compare);
}

/** @param given the entries that earlier specs gave */
export function goalOf(setting: Setting, live: Entries, wanted: unknown, given: readonly string[]): Entries {
  const own = [...entriesOf(wanted)].filter(([name]) => !setting.isOfTables || live.has(name));
  const isReplaced = setting.others === 'replaced' && wanted !== undefined;
  const stays = (name: string): boolean =>
    setting.isOfTables ?? setting.isSent ?? !(isReplaced || given.includes(name));
  return new Map([...[...live].filter(([name]) => stays(name)), ...own]);
}

export const patch = ({ kind, name }: Target, body: JsonObject): Write => ({
  method: 'PATCH',
  route: ROUTES[kind](name),
  body,
});
