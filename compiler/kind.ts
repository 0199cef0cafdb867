import type { z } from 'zod';
import type { Context } from './context';
import type { Parts } from './names';
import type { Origin } from './source/origin';

/** Where something was written, and what completes the short names there. */
export interface Site {
  at: Origin;
  scope: readonly string[];
}

export interface Entry<Spec> extends Site {
  /** Complete and canonical. Empty for the items of a list. */
  name: string;
  spec: Spec;
  /** Faulty keys were reported and set aside, so their absence is no news. */
  mended: boolean;
}

/** Names that must differ from each other, and that references are looked up in. */
export type Namespace =
  | 'principal'
  | 'role'
  | 'warehouse'
  | 'destination'
  | 'route'
  | 'catalog'
  | 'schema'
  | 'volume'
  | 'function'
  | 'table'
  | 'alert'
  | 'dashboard'
  | 'Genie space'
  | 'layer'
  | 'metastore assignment'
  | 'storage credential'
  | 'external location'
  | 'governed tag'
  | 'policy'
  | 'pipeline'
  | 'job'
  | 'anomaly detection'
  | 'quality checks'
  | 'vector endpoint'
  | 'provider'
  | 'recipient'
  | 'share';

/** One top-level key of a spec. */
export interface Kind<Spec = unknown> {
  key: string;
  label: string;
  description: string;
  /** Absent for a list of unnamed items. */
  namespace?: Namespace;
  schema: z.ZodType<Spec>;
  /** Checks one entry and adds it to the estate. Every kind earlier in the list is complete by then. */
  resolve(entry: Entry<Spec>, context: Context): void;
  /** Runs once, after the last entry. */
  finish?(context: Context): void;
}

export function defineKind<Spec>(kind: Kind<Spec>): Kind<Spec> {
  return kind;
}

/** How many parts the names of Unity Catalog objects have. Other names are plain words. */
export const NAME_PARTS: Partial<Record<Namespace, Parts>> = {
  catalog: 1,
  schema: 2,
  volume: 3,
  function: 3,
  table: 3,
  'storage credential': 1,
  'external location': 1,
  provider: 1,
  recipient: 1,
  share: 1,
  policy: 1,
  'anomaly detection': 2,
  'quality checks': 3,
};

/** Group names and tag keys keep their case; all others ignore it. */
export function nameKey(namespace: Namespace, name: string): string {
  return namespace === 'principal' || namespace === 'governed tag' ? name : name.toLowerCase();
}
