import type { Origin } from '../source/origin';
import type { Principal } from './principal';

/** One privilege of one principal, on the securable that holds it. */
export interface Grant {
  principal: Principal;
  privilege: string;
  at: Origin;
  /** The role that it came from. */
  role?: string;
  /** Set on a USE privilege that a role on this securable needs. */
  impliedBy?: string;
  reason?: string;
  expires?: string;
}

export interface Role {
  at: Origin;
  /** One that is passed on keeps its mark. */
  privileges: string[];
  /** The project's own roles that it includes. */
  roles: string[];
}
