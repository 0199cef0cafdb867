import type { Described } from '../parts/described';
import type { Permission } from '../parts/permission';
import type { Principal } from './principal';

export type JobTask = { key: string; dependsOn: string[]; parameters: Map<string, string> } & (
  { notebook: string } | { sql: string; warehouse: string } | { pipeline: string }
);

export interface Job extends Described {
  kind: 'job';
  title: string;
  description?: string;
  folder: string;
  schedule?: { schedule: string; timezone: string; paused: boolean };
  tasks: JobTask[];
  runAs?: Principal;
  notify: string[];
  permissions: Permission[];
}
