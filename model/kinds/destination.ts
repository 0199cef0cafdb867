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

/** Whom an alert notifies. The recipient of a share is in `sharing.ts`. */
export type AlertRecipient = { at: Origin } & ({ user: Principal } | { destination: string });

/** Whom the alerts of one severity notify. */
export interface Route {
  at: Origin;
  recipients: AlertRecipient[];
}

export function recipientName(recipient: AlertRecipient): string {
  return 'user' in recipient ? recipient.user.name : recipient.destination;
}
