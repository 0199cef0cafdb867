import type { Origin } from '../source/origin';
import type { Principal } from './principal';

/** The name of a sensitive Terraform variable. */
export interface Secret {
  secret: string;
}

export type Channel =
  | { type: 'email'; addresses: string[] }
  | { type: 'slack' | 'teams'; url: Secret }
  | { type: 'pagerduty'; integrationKey: Secret }
  | { type: 'webhook'; url: Secret | string; username?: Secret | string; password?: Secret };

export interface Destination {
  kind: 'destination';
  name: string;
  at: Origin;
  title: string;
  /** Undefined when something else creates it; then `id` is set. */
  channel?: Channel;
  id?: string;
}

export type Recipient = { at: Origin } & ({ user: Principal } | { destination: string });

export interface Route {
  at: Origin;
  recipients: Recipient[];
}

export function recipientName(recipient: Recipient): string {
  return 'user' in recipient ? recipient.user.name : recipient.destination;
}
