import type { Described } from '../parts/described';
import type { Permission } from '../parts/permission';
import type { Principal } from './principal';
import type { Table } from './table';

export interface Pipeline extends Described {
  kind: 'pipeline';
  title: string;
  /** Where a table goes whose name is short. */
  schema: string;
  folder: string;
  tables: Table[];
  files: { name: string; text: string }[];
  configuration: Map<string, string>;
  continuous: boolean;
  runAs?: Principal;
  notify: string[];
  permissions: Permission[];
}

const INTERNAL = /^[^.]+\.[^.]+\.(__materialization_mat_|event_log_[\da-f]{8}(_[\da-f]{4}){3}_[\da-f]{12}$)/i;

/**
 * Whether a table, by its full name, is one that a pipeline keeps for itself: the rows behind one of its tables, or its
 * event log, which is named after the pipeline's id. No spec declares these.
 */
export function isPipelineInternal(name: string): boolean {
  return INTERNAL.test(name);
}
