import { createHash } from 'node:crypto';

/** Terraform addresses. They are part of users' state, so none may ever change without a `moved` block. */

const PLAIN = /^\w+(-\w+)*$/;

/**
 * The parts of a name, joined by `--`. A name that is not plain in Terraform's sense also gets `---` and a hash of the
 * exact parts. No plain part holds `--`, so two different names never share a label.
 */
export function label(...parts: string[]): string {
  const joined = parts.join('--');
  if (
    parts.every((part) => PLAIN.test(part)) &&
    /^[A-Za-z_]/.test(joined) &&
    joined.length <= 200 &&
    joined !== '__proto__'
  ) {
    return joined;
  }
  const readable = parts.map((part) => part.normalize('NFD').replace(/\p{M}/gu, '').replace(/\W+/g, '_')).join('--');
  const hash = createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 10);
  return `${/^\d/.test(readable) ? '_' : ''}${readable.slice(0, 150)}---${hash}`;
}

const RESOURCE_TYPES = {
  catalog: 'databricks_catalog',
  schema: 'databricks_schema',
  volume: 'databricks_volume',
  table: 'databricks_sql_table',
  view: 'databricks_sql_table',
  warehouse: 'databricks_sql_endpoint',
  destination: 'databricks_notification_destination',
  alert: 'databricks_alert_v2',
  dashboard: 'databricks_dashboard',
  model: 'databricks_registered_model',
  index: 'databricks_vector_search_index',
  'storage credential': 'databricks_storage_credential',
  'external location': 'databricks_external_location',
  'metastore assignment': 'databricks_metastore_assignment',
  'governed tag': 'databricks_tag_policy',
  policy: 'databricks_policy_info',
  pipeline: 'databricks_pipeline',
  job: 'databricks_job',
  'anomaly detection': 'databricks_data_quality_monitor',
  'quality checks': 'databricks_workspace_file',
  'vector endpoint': 'databricks_vector_search_endpoint',
  provider: 'databricks_provider',
  recipient: 'databricks_recipient',
  share: 'databricks_share',
};
const DOTTED = [
  'catalog',
  'schema',
  'volume',
  'table',
  'view',
  'function',
  'model',
  'index',
  'anomaly detection',
  'quality checks',
];

export type ObjectKind = keyof typeof RESOURCE_TYPES | 'function' | 'Genie space';

export interface Named {
  kind: ObjectKind;
  name: string;
  /** Of a view. */
  isMetric?: boolean;
  /** Of a table that a pipeline makes. */
  flow?: { pipeline: string };
  /** Of a policy by tag, which the provider cannot move. */
  on?: { name: string };
}

export function partsOf({ kind, name }: Named): string[] {
  return DOTTED.includes(kind) ? name.split('.') : [name];
}

/** Of a `terraform_data` that does something for an object. */
export function taskAddress(purpose: string, object: Named): string {
  return `terraform_data.${label(purpose, ...partsOf(object))}`;
}

/** Of the resource that creates an object. */
export function addressOf(object: Named): string {
  const { kind } = object;
  if (object.isMetric) return taskAddress('metric_view', object);
  if (object.flow) return taskAddress('pipeline_update', { kind: 'pipeline', name: object.flow.pipeline });
  if (object.on) return `${RESOURCE_TYPES.policy}.${label(...object.on.name.split('.'), object.name)}`;
  if (kind === 'function' || kind === 'Genie space') {
    return taskAddress(kind === 'function' ? 'function' : 'genie_space', object);
  }
  return `${RESOURCE_TYPES[kind]}.${label(...partsOf(object))}`;
}
