import type { Described } from '../parts/described';
import type { Origin } from '../source/origin';
import type { Secret } from './destination';
import type { Principal } from './principal';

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
  /** A row is shared when it matches all of one of these. */
  partitions: { column: string; value: string }[][];
}

export interface Share extends Shared {
  kind: 'share';
  tables: SharedTable[];
  recipients: { name: string; at: Origin }[];
}
