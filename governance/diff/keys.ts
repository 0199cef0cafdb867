import type { z } from 'zod';
import type * as compiler from '../../compiler';
import type { ObjectKind, ObjectOf } from '../../model/kinds';
import type { Assertion } from '../../model/kinds/assertion';
import type { Field } from '../../model/kinds/function';
import type { Grant } from '../../model/kinds/grant';
import type { JobTask } from '../../model/kinds/job';
import type { Group, Principal } from '../../model/kinds/principal';
import type { SharedTable } from '../../model/kinds/sharing';
import type { Column, Expectation, ForeignKey } from '../../model/kinds/table';
import type { Waiver } from '../../model/kinds/waiver';
import type { Settings } from '../../model/settings';

/**
 * Ties each key of a spec to the field of the model whose meaning it has. A key needs a row here unless a field has its
 * name, so a new key does not compile until it has a meaning. `environments` only decides whether an entry exists,
 * and `vars` shows wherever a variable is used.
 */

type Snake<Name> = Name extends `${infer First}${infer Rest}`
  ? `${First extends Lowercase<First> ? First : `_${Lowercase<First>}`}${Snake<Rest>}`
  : '';
type KeysOf<T> = T extends string ? never : T extends unknown ? keyof T : never;
type ItemOf<T> = T extends readonly (infer Item)[] ? Item : T extends Map<string, infer Item> ? Item : never;

/** `comment`: it is for those who read the specs, and goes nowhere. */
type Rows<Spec, Model> = Record<
  Exclude<KeysOf<Spec>, Snake<KeysOf<Model>> | 'environments' | 'vars'>,
  KeysOf<Model> | 'comment'
>;

type Compiler = typeof compiler;
type Spec<Name extends keyof Compiler> = NonNullable<z.output<Compiler[Name]>>;
type Of<Name extends keyof Compiler, Kind extends ObjectKind> = Rows<Spec<Name>, ObjectOf<Kind>>;
type Selector = Exclude<keyof Spec<'grantSchema'>, keyof Grant | 'principals' | 'privileges'>;
type Project = { [Key in keyof Compiler['projectKeys']]: unknown } & ItemOf<
  z.output<Compiler['projectKeys']['environments']>
>;

const CONTENT = { adopt: 'adoptId', id: 'adoptId' } as const;
const SQL = { sql_file: 'sql' } as const;
const SCHEDULE = { timezone: 'schedule', paused: 'schedule' } as const;

function rows<T>(given: T): T {
  return given;
}

/** By top-level key, and for the entries of a list or map, by their path. */
// prettier-ignore
export const KEYS = {
  project: rows<Rows<Project, Settings>>({ version: 'comment', name: 'project', rules: 'configuredRules', }),
  service_principals: rows<Rows<Spec<'servicePrincipalSchema'>, Principal>>({ application_id: 'id', description: 'comment' }),
  groups: rows<Rows<Spec<'groupSchema'>, Group>>({ description: 'comment' }),
  warehouses: rows<Of<'warehouseSchema', 'warehouse'>>({ adopt: 'id' }),
  destinations: rows<Of<'destinationSchema', 'destination'>>({ email: 'channel', slack: 'channel', teams: 'channel', pagerduty: 'channel', webhook: 'channel' }),
  layers: rows<Record<keyof Spec<'layerSchema'>, keyof ObjectOf<'table'> | keyof ObjectOf<'schema'>>>({ cluster_by: 'clusterBy', predictive_optimization: 'predictiveOptimization', properties: 'properties' }),
  metastore_assignments: rows<Of<'metastoreAssignmentSchema', 'metastore assignment'>>({}),
  storage_credentials: rows<Of<'storageCredentialSchema', 'storage credential'>>({ aws_role: 'identity', azure_access_connector: 'identity', azure_managed_identity: 'identity', gcp_service_account: 'identity', workspaces: 'bindings' }),
  external_locations: rows<Of<'externalLocationSchema', 'external location'>>({ workspaces: 'bindings' }),
  providers: rows<Of<'providerSchema', 'provider'>>({}),
  governed_tags: rows<Of<'governedTagSchema', 'governed tag'>>({}),
  catalogs: rows<Of<'catalogSchema', 'catalog'>>({ workspaces: 'bindings' }),
  schemas: rows<Of<'schemaSchema', 'schema'>>({}),
  volumes: rows<Of<'volumeSchema', 'volume'>>({}),
  functions: rows<Of<'functionSchema', 'function'>>(SQL),
  'functions.parameters': rows<Rows<ItemOf<Spec<'functionSchema'>['parameters']>, Field>>({}),
  row_filters: rows<Of<'rowFilterSchema', 'function'>>({ ...SQL, type: 'parameters', unrestricted: 'policy', allow: 'policy' }),
  column_masks: rows<Of<'columnMaskSchema', 'function'>>({ ...SQL, type: 'parameters', unmasked: 'policy', method: 'policy' }),
  tables: rows<Of<'tableSchema', 'table'>>({ ...SQL, layer: 'properties', pipeline: 'flow', type: 'flow', expectations: 'flow', quarantine: 'flow' }),
  'tables.columns': rows<Rows<ItemOf<Spec<'tableSchema'>['columns']>, Column>>({}),
  'tables.foreign_keys': rows<Rows<ItemOf<Spec<'tableSchema'>['foreign_keys']>, ForeignKey>>({ references: 'parent', referenced_columns: 'parentColumns' }),
  'tables.expectations': rows<Rows<ItemOf<Spec<'tableSchema'>['expectations']>, Expectation>>({}),
  models: rows<Of<'modelSchema', 'model'>>({}),
  metric_views: rows<Of<'metricViewSchema', 'view'>>({ version: 'metric', source: 'metric', filter: 'metric', parameters: 'metric', joins: 'metric', dimensions: 'metric', fields: 'metric', measures: 'metric', materialization: 'metric', file: 'metric' }),
  views: rows<Of<'viewSchema', 'view'>>(SQL),
  policies: rows<Of<'tagPolicySchema', 'policy'>>({ mask: 'use', row_filter: 'use' }),
  pipelines: rows<Of<'pipelineSchema', 'pipeline'>>({}),
  jobs: rows<Of<'jobSchema', 'job'>>(SCHEDULE),
  'jobs.tasks': rows<Rows<ItemOf<Spec<'jobSchema'>['tasks']>, JobTask>>(SQL),
  vector_endpoints: rows<Of<'vectorEndpointSchema', 'vector endpoint'>>({}),
  vector_indexes: rows<Of<'vectorIndexSchema', 'index'>>({ text: 'embedding', model: 'embedding', vector: 'embedding', dimensions: 'embedding', sync: 'continuous' }),
  recipients: rows<Of<'recipientSchema', 'recipient'>>({}),
  shares: rows<Of<'shareSchema', 'share'>>({}),
  'shares.tables': rows<Rows<ItemOf<Spec<'shareSchema'>['tables']>, SharedTable>>({ as: 'alias' }),
  quality_checks: rows<Of<'qualityChecksSchema', 'quality checks'>>({ file: 'checks', custom_functions: 'comment' }),
  // Its `alert` makes an alert.
  anomaly_detection: rows<Rows<Omit<Spec<'monitorSchema'>, 'alert'>, ObjectOf<'anomaly detection'>>>({ exclude: 'excluded' }),
  alerts: rows<Of<'alertSchema', 'alert'>>({ ...CONTENT, ...SQL, description: 'comment', notify: 'recipients', retrigger: 'retriggerSeconds' }),
  dashboards: rows<Of<'dashboardSchema', 'dashboard'>>({ ...CONTENT, description: 'comment', file: 'document', filters: 'document', pages: 'document', settings: 'document', raw: 'document' }),
  genie_spaces: rows<Of<'genieSpaceSchema', 'Genie space'>>({ ...CONTENT, file: 'document', instructions: 'document', sample_questions: 'document', examples: 'document', joins: 'document', strict: 'comment', foreign_key_joins: 'document', measures: 'document', filters: 'document', expressions: 'document', benchmarks: 'document' }),
  // The selectors, which grants and assertions share, choose the objects.
  grants: rows<Record<Selector, 'grants'>>({ catalogs: 'grants', schemas: 'grants', tables: 'grants', views: 'grants', volumes: 'grants', functions: 'grants', models: 'grants', vector_indexes: 'grants', external_locations: 'grants', storage_credentials: 'grants', environments: 'grants' }),
  assertions: rows<Rows<Omit<Spec<'assertionSchema'>, Selector>, Assertion>>({ principal: 'principals', cannot: 'can' }),
  waivers: rows<Rows<Spec<'waiverSchema'>, Waiver>>({}),
};
