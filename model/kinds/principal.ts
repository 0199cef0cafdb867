import type { Origin } from '../source/origin';

export interface Principal {
  kind: 'group' | 'user' | 'service principal';
  /** What the specs call it. */
  name: string;
  /** What Databricks calls it: the same, but for a service principal's application id. */
  id: string;
}

/** A principal, and where it was named. */
export interface Mention {
  principal: Principal;
  at: Origin;
}

export interface Group extends Principal {
  at: Origin;
  /** Undefined when the specs do not list them. */
  members?: Mention[];
}

export const EVERYONE: Principal = { kind: 'group', name: 'account users', id: 'account users' };

export const EMAIL = /^[^\s@]+@[^\s@.]+(\.[^\s@.]+)+$/;

export const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

/** The groups that each workspace has for itself. They are no groups of the account. */
export const WORKSPACE_LOCAL = ['users', 'admins'];

export function user(address: string): Principal {
  return { kind: 'user', name: address.toLowerCase(), id: address.toLowerCase() };
}
