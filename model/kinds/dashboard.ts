import type { JsonObject } from '../common/json';
import type { OutputColumn, QueryInfo, Sql } from '../parts/lineage';
import type { WorkspaceObject } from '../parts/workspace-object';
import type { Origin } from '../source/origin';

export interface Dataset {
  name: string;
  at: Origin;
  sql?: Sql;
  /** False when its mistakes are only warnings. */
  strict: boolean;
  /** Its calculated columns are among `info.columns`. */
  info: QueryInfo;
  /** The type of each parameter, by name. */
  parameters: Map<string, string>;
  /** The columns that widgets and filters use, with who uses them. */
  uses: { widget: string; column: OutputColumn }[];
}

export interface Dashboard extends WorkspaceObject {
  kind: 'dashboard';
  embedCredentials: boolean;
  datasets: Dataset[];
  /** The Lakeview document. */
  document: JsonObject;
}
