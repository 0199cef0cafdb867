import type { Described } from '../parts/described';
import type { Origin } from '../source/origin';
import type { Secret } from './destination';
import type { Principal } from './principal';

/** What recipients, providers and shares have in common. */
export interface Shared extends Described {
  managed: boolean;
  adopt: boolean;
  description?: string;
  owner?: Principal;
}

export interface Recipient extends Shared {
  kind: 'recipient';
  /** Set for a recipient on Databricks. Others get a token. */
  sharingId?: string;
  allowedIps?: string[];
}

export interface Provider extends Shared {
  kind: 'provider';
  profile?: Secret;
}

export interface SharedTable {
  name: string;
  at: Origin;
  isView: boolean;
  /** `schema.table`, as recipients see it. */
  alias?: string;
  history: boolean;
  /** A row is shared when it is in one of these partitions. Each lists the values that its columns must all have. */
  partitions: { column: string; value: string }[][];
}

export interface Share extends Shared {
  kind: 'share';
  tables: SharedTable[];
  recipients: { name: string; at: Origin }[];
}
