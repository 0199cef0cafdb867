import type { Sql } from '../parts/lineage';
import type { Securable } from '../parts/securable';
import type { Origin } from '../source/origin';
import type { Mention } from './principal';

export interface Field {
  name: string;
  at: Origin;
  /** Empty when it could not be read. */
  type: string;
  description?: string;
  /** Of a parameter. */
  default?: Sql;
}

export interface SqlFunction extends Securable {
  kind: 'function';
  role: 'function' | 'row filter' | 'column mask';
  /** Undefined when they are unknown. */
  parameters?: Field[];
  /** A type, or the columns of a table function. */
  returns?: string | Field[];
  /** The body as the user wrote it. A policy written as data has none. */
  sql?: Sql;
  policy?: Policy;
}

export type MaskMethod = 'redact' | 'nullify' | 'hash' | 'last4';

export interface Allowance extends Mention {
  /** `null` stands for the rows whose value is NULL. */
  values: (string | null)[];
}

/** A filter or mask written as data, which audits can explain. `exempt` principals see everything as it is. */
export type Policy = { exempt: Mention[] } & (
  { kind: 'row filter'; allow: Allowance[] } | { kind: 'column mask'; method: MaskMethod }
);
