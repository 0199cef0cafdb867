import type { z } from 'zod';
import type { Context } from './context';
import type { Entry, Namespace } from './entry';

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
