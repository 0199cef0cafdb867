import type { Sql } from '../parts/lineage';
import type { WorkspaceObject } from '../parts/workspace-object';
import type { AlertRecipient } from './destination';
import type { Principal } from './principal';

export interface Operand {
  column: string;
  /** Undefined means the first row. */
  aggregation?: string;
  /** Where the column's name starts in the text of the condition. */
  offset: number;
}

export interface Condition {
  source: Operand;
  operator: string;
  threshold?: { value: string | number | boolean } | Operand;
}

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
  /** `OK`, `TRIGGERED`, `ERROR`, or a state that is passed on. */
  onEmpty: string;
  subject?: string;
  body?: string;
  recipients: AlertRecipient[];
  runAs?: Principal;
}
