import type { FunctionField } from '../../../formats/sql/clauses';
import type { JsonObject } from '../../../model/common/json';
import type { Memory } from '../memory';
import type { Environment, ForeignKey, Guard } from '../wanted';

/** Unity Catalog as the planner sees it: as it is, as it should be, or as it would be after a step. */

export type Grants = ReadonlyMap<string, readonly string[]>;
export type Tags = ReadonlyMap<string, string>;

export interface Column {
  /** Stands for its values: the name that it had when it was read, in lower case. Guards and keys refer to it by this. */
  id: string;
  name: string;
  type: string;
  nullable: boolean;
  comment?: string;
  isPartition?: boolean;
  /** False where the server may report `varchar(n)` as `string`. */
  isTypeExact?: boolean;
  /** These two are known only where `isTypeExact` is true. */
  isIdentity?: boolean;
  generatedAs?: string;
  mask?: Guard;
  tags: Tags;
}

export interface Thing {
  key: string;
  owner?: string;
  comment?: string;
  /** With those that are suspended. */
  grants: Grants;
  grantsInForce?: Grants;
  tags: Tags;
  properties: Tags;

  /** The `table_type` of a table or view. */
  form?: string;
  columns: readonly Column[];
  /** Under a hold, the filter that the hold replaced. */
  filter?: Guard;
  /** The function that holds it. */
  hold?: string;
  primaryKey?: { name: string; columns: string[] };
  foreignKeys: readonly ForeignKey[];
  clustering?: 'auto' | string[];
  location?: string;
  format?: string;
  /** Its pipeline has not yet run the source that the specs have. */
  isStale?: boolean;

  /** What a view, function or policy does, as text to compare. */
  definition?: string;
  routine?: { parameters: FunctionField[]; returns: string | FunctionField[]; body: string };
  policy?: JsonObject;
}

/** By key. What is absent does not exist, or has nothing to do with this apply. */
export type World = ReadonlyMap<string, Thing>;

/**
 * Terraform runs `close` before the provider creates tables, views and pipelines, and `open` after. A stack with vector
 * indexes also runs `change`, between its tables and its indexes.
 */
export type Phase = 'close' | 'change' | 'open';

/** All that the planner knows. */
export interface Situation {
  stack: string;
  phase: Phase;
  wanted: Environment;
  live: World;
  memory: Memory;
  /** Whoever applies. */
  me: string;
  warehouse: string;
  /** The writes that this run has made: see `textOf`. */
  sent: ReadonlySet<string>;
}

export function blank(key: string): Thing {
  return { key, grants: new Map(), tags: new Map(), properties: new Map(), columns: [], foreignKeys: [] };
}

export const isView = ({ form }: { form?: string }): boolean => form === 'VIEW' || form === 'METRIC_VIEW';

/** It stores rows, and can have a filter and masks. */
export const isTable = (thing: Thing): boolean => thing.key.startsWith('table ') && !isView(thing);

/** It shows what it reads from others: a view or a function. */
export const isDerived = (thing: Thing): boolean => thing.key.startsWith('function ') || isView(thing);

export const isPolicy = ({ key }: { key: string }): boolean => key.startsWith('policy ');

export function sameList(a: readonly string[] = [], b: readonly string[] = []): boolean {
  return a.length === b.length && a.every((item, index) => item === b[index]);
}

export function sameGuard(a: Guard | undefined, b: Guard | undefined): boolean {
  return a?.use === b?.use && sameList(a?.columns, b?.columns);
}

export function guardsOn({ filter, columns }: Thing): Guard[] {
  return [filter, ...columns.map(({ mask }) => mask)].filter((guard) => guard !== undefined);
}

/** Whether a stack has changes that no apply has finished. */
export function isPending(stack: string, { wanted, memory }: Pick<Situation, 'wanted' | 'memory'>): boolean {
  return [...(wanted.stacks.get(stack) ?? [])].some(([unit, digest]) => memory.applied.get(unit) !== digest);
}

/** The stack that changes an object. What is left of a file that is gone falls to whichever runs. */
export function homeOf(key: string, { wanted, memory, stack }: Omit<Situation, 'live'>): string | undefined {
  const unit = (wanted.objects.get(key) ?? memory.claims.get(key))?.unit;
  return unit === undefined ? undefined : (wanted.homes.get(unit) ?? stack);
}
