import type { JsonObject } from '../common/json';
import type { Sql } from '../parts/lineage';
import type { WorkspaceObject } from '../parts/workspace-object';
import type { Origin } from '../source/origin';

export interface SpaceTable {
  name: string;
  at: Origin;
}

export interface GenieSpace extends WorkspaceObject {
  kind: 'Genie space';
  tables: SpaceTable[];
  functions: SpaceTable[];
  /** Columns that have settings, as column keys. */
  configured: string[];
  queries: { what: string; sql: Sql }[];
  description?: string;
  /** Its `serialized_space`. */
  document: JsonObject;
}
