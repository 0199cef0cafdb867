import type { Attachment } from '../parts/attachment';
import type { Sql } from '../parts/lineage';
import type { Securable, Tag } from '../parts/securable';
import type { Origin } from '../source/origin';

export interface Column {
  /** As typed: Databricks keeps a column's case and matches it in any. */
  name: string;
  at: Origin;
  /** In the server's spelling. Empty when it could not be read. */
  type: string;
  nullable: boolean;
  description?: string;
  identity?: 'always' | 'default';
  renamedFrom?: string;
  tags: Tag[];
  mask?: Attachment;
}

export interface ForeignKey {
  at: Origin;
  columns: string[];
  parent: string;
  parentColumns: string[];
}

export interface Expectation {
  name: string;
  check: Sql;
  onViolation: 'warn' | 'drop' | 'fail';
}

/** How a pipeline makes a table. */
export interface Flow {
  pipeline: string;
  streaming: boolean;
  expectations: Expectation[];
  /** On a quarantine table: the table whose dropped rows it gets. */
  quarantineOf?: string;
}

export interface Table extends Securable {
  kind: 'table';
  /** Undefined when they are unknown. */
  columns?: Column[];
  primaryKey: string[];
  foreignKeys: ForeignKey[];
  clusterBy?: 'auto' | 'none' | string[];
  partitionBy: string[];
  properties: Map<string, string>;
  options: Map<string, string>;
  format: string;
  /** Set on an external table. */
  location?: string;
  rowFilter?: Attachment;
  /** By the name of the masked column. */
  masks: Map<string, Attachment>;
  /** The filters and masks that policies by tag bring. */
  tagged: Attachment[];
  /** Set on a table that a pipeline makes. */
  flow?: Flow;
  sql?: Sql;
}

/** The filter and masks that are set on a table itself. */
export function attachmentsOf(table: Table): Attachment[] {
  return [
    ...(table.rowFilter ? [table.rowFilter] : []),
    ...[...table.masks].map(([column, given]) => ({ ...given, column })),
  ];
}

/** All filters and masks of a table: its own, and those that policies by tag bring. */
export function guardsOf(table: Table): Attachment[] {
  return [...attachmentsOf(table), ...table.tagged];
}

export function isGuarded(table: Table): boolean {
  return table.rowFilter !== undefined || table.masks.size + table.tagged.length > 0;
}
