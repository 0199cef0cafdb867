import type { JsonObject } from '../common/json';
import type { QueryInfo, Sql } from '../parts/lineage';
import type { Securable, Tag } from '../parts/securable';
import type { Origin } from '../source/origin';

export interface ViewColumn {
  name: string;
  at: Origin;
  type?: string;
  tags: Tag[];
}

export interface View extends Securable {
  kind: 'view';
  /** Undefined for an unmanaged view whose query the specs do not hold. */
  sql?: Sql;
  /** The query in the form that the provider stores. */
  definition?: string;
  isMetric?: boolean;
  /** Of a metric view, whose `sql` is then its YAML. */
  metric?: MetricView;
  /** Only of an unmanaged view with no query. */
  columns?: ViewColumn[];
  properties: Map<string, string>;
}

export interface MetricView {
  /** What stands between the `$$` of the statement. */
  document: JsonObject;
  at: Origin;
  /** The full names of the tables, views and functions that it reads. */
  mentions: string[];
  /** Checks its SQL, once the columns of what it reads are known. */
  check(): QueryInfo;
}
