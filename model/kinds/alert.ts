import type { Sql } from '../parts/lineage';
import type { WorkspaceObject } from '../parts/workspace-object';
import type { Recipient } from './destination';
import type { Principal } from './principal';

export interface Alert extends WorkspaceObject {
  kind: 'alert';
  sql: Sql;
  /** The condition as written. */
  when: string;
  condition: Condition;
  severity: string;
  schedule: string;
  timezone: string;
  paused: boolean;
  /** 0 notifies once, 1 at every evaluation. */
  retriggerSeconds: number;
  notifyOnRecovery: boolean;
  onEmpty: 'OK' | 'TRIGGERED' | 'ERROR';
  subject?: string;
  body?: string;
  recipients: Recipient[];
  runAs?: Principal;
}

export interface Operand {
  column: string;
  /** Undefined means the first row. */
  aggregation?: string;
  /** Of the column's name within the condition. */
  offset: number;
}

export interface Condition {
  source: Operand;
  operator: string;
  threshold?: { value: string | number | boolean } | Operand;
}
