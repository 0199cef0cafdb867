import type { Securable } from '../parts/securable';
import type { Origin } from '../source/origin';
import type { Principal } from './principal';

export const ACTIONS = ['read', 'write', 'create', 'manage'] as const;

export type Action = (typeof ACTIONS)[number];

export interface Assertion {
  at: Origin;
  principals: Principal[];
  can: boolean;
  actions: Action[];
  securables: Securable[];
  /** The patterns among the names that chose them, completed by the scope. */
  patterns: { kind: Securable['kind']; pattern: string }[];
  indirect: boolean;
  reason?: string;
}
