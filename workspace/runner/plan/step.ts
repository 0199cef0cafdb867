import type { JsonObject } from '../../../model/common/json';
import type { Memory } from '../memory';
import type { Thing } from './world';

/** One write to the workspace, and what it does. */

export interface Call {
  method: string;
  route: string;
  body?: JsonObject;
}

export type Write = { sql: string } | Call | { pipeline: string };

/** Steps that can only take access away come first, and those that can only give it last. */
export const RANK = { narrows: 0, swaps: 1, changes: 2, links: 3, widens: 4 } as const;

export interface Step {
  /** The object that it writes to. */
  key: string;
  write: Write;
  /** The states that objects go through, in order. `undefined` is an object that is gone. */
  states: [key: string, thing: Thing | undefined][];
  rank?: number;
  /** The keys of the objects whose steps come first. */
  needs?: string[];
  /** It gives someone access to the object and to all below it. */
  opens?: boolean;
  /** The keys of other objects that it may change. */
  rereads?: string[];
  /** Something that the user should know of it. */
  warning?: string;
  /** What to tell the user when it fails. */
  advice?: string;
  /** What to remember before it is sent, and once it has succeeded and its object has been read again. */
  before?: (memory: Memory) => void;
  after?: (memory: Memory, stored: Thing | undefined) => void;
}

/** Steps that are sent together. The workspace is read again before the next stage is planned. */
export interface Stage {
  name: string;
  steps: Step[];
}

export function textOf(write: Write): string {
  if ('sql' in write) return write.sql;
  if ('pipeline' in write) return `update pipeline ${write.pipeline}`;
  return [write.method, write.route, ...(write.body ? [JSON.stringify(write.body)] : [])].join(' ');
}
