import type { AccessEntry } from '../client/api';

/**
 * What Terraform asks of the runner. Tasks stand in plans, so they are written to be read. Those of a removal are
 * read back from state, so a later runner must still take them as they are here.
 */

export interface TableTask {
  do: 'table';
  table: string;
  /** As in CREATE TABLE. Absent for a table that something else creates. */
  columns?: string[];
  /** From the new name to the old. */
  renamed?: { name: string; from: string }[];
  /** Columns that the spec lists under `drop`. */
  drop?: string[];
  /** Whether a column that is not under `drop` must be kept. */
  protect?: boolean;
  format?: string;
  primary_key?: string[];
  /** Foreign keys to keep, by their columns. */
  foreign_keys?: string[][];
  /** ALTER TABLE clauses that set its filter and masks. */
  policies?: string[];
}

export interface ForeignKeysTask {
  do: 'foreign keys';
  table: string;
  keys: { name: string; columns: string[]; parent: string; parent_columns: string[] }[];
}

export interface FunctionTask {
  do: 'function';
  function: string;
  parameter_types: string[];
  sql: string[];
  owner?: string;
  /** Where tables may use it as a filter or mask. */
  catalogs: string[];
}

export interface GenieTask {
  do: 'genie space';
  /** project/environment/name */
  key: string;
  title: string;
  description?: string;
  folder: string;
  adopt_id?: string;
  /** Absent for an adopted space whose spec lists none: it keeps its own. */
  permissions?: AccessEntry[];
  space: unknown;
}

export interface MetricViewTask {
  do: 'metric view';
  view: string;
  sql: string[];
  owner?: string;
}

export interface PipelineTask {
  do: 'pipeline update';
  pipeline: string;
  id?: string;
  continuous: boolean;
}

export interface FolderTask {
  do: 'folder';
  folder: string;
}

/** These stand for an object's lifetime. They are run once when it is first declared, and once when it no longer is. */
export type LifetimeTask =
  | { do: 'own function'; function: string; managed: boolean; adopt?: boolean; catalogs: string[] }
  | { do: 'own metric view'; view: string; managed: boolean; adopt?: boolean }
  | { do: 'own attachment'; table: string; column?: string }
  | { do: 'own genie space'; key: string; folder: string };

export type Task =
  TableTask | ForeignKeysTask | FunctionTask | GenieTask | MetricViewTask | PipelineTask | FolderTask | LifetimeTask;
