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
