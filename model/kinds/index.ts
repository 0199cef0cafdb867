import type { Alert } from './alert';
import type { Dashboard } from './dashboard';
import type { Destination } from './destination';
import type { SqlFunction } from './function';
import type { GenieSpace } from './genie-space';
import type { Job } from './job';
import type { Catalog, Schema, Volume } from './namespace';
import type { Pipeline } from './pipeline';
import type { Monitor, QualityChecks } from './quality';
import type { Provider, Recipient, Share } from './sharing';
import type { ExternalLocation, MetastoreAssignment, Model, StorageCredential } from './storage';
import type { Table } from './table';
import type { GovernedTag, TagPolicy } from './tag-policy';
import type { VectorEndpoint, VectorIndex } from './vector';
import type { View } from './view';
import type { Warehouse } from './warehouse';

/** Whatever a spec declares that exists in a workspace. A type added here must get a row in each stage's table. */
export type EstateObject =
  | Alert
  | Catalog
  | Dashboard
  | Destination
  | ExternalLocation
  | GenieSpace
  | GovernedTag
  | Job
  | MetastoreAssignment
  | Model
  | Monitor
  | Pipeline
  | Provider
  | QualityChecks
  | Recipient
  | Schema
  | Share
  | SqlFunction
  | StorageCredential
  | Table
  | TagPolicy
  | VectorEndpoint
  | VectorIndex
  | View
  | Volume
  | Warehouse;

export type ObjectKind = EstateObject['kind'];

export type ObjectOf<Kind extends ObjectKind> = Extract<EstateObject, { kind: Kind }>;

export type Trait =
  /** It holds Unity Catalog grants. */
  | 'securable'
  /** It shows data to people: an alert, a dashboard or a Genie space. */
  | 'content'
  /** It holds no grants, and describes its own settings to `explain`. */
  | 'service'
  /** It is a catalog, or stands below one. */
  | 'in the tree'
  /** It holds data, or others depend on it and cannot get it back, so an apply deletes it only when `drop` lists it. */
  | 'protected'
  /** It has workspace permissions, such as CAN_VIEW. */
  | 'has permissions';

export interface KindFacts {
  /** The field of the Estate that holds it. */
  collection: string;
  /** The provider's resource that makes it. Absent where the runner does. It is part of users' state. */
  resource?: string;
  /** How many parts its Unity Catalog name has. Absent where its name is any text. */
  nameParts?: 1 | 2 | 3;
  traits: readonly Trait[];
}

/** Reports list objects in this order, in which parents come before their children. */
// prettier-ignore
const FACTS = {
  catalog: { collection: 'catalogs', resource: 'databricks_catalog', nameParts: 1, traits: ['securable', 'in the tree', 'protected'] },
  schema: { collection: 'schemas', resource: 'databricks_schema', nameParts: 2, traits: ['securable', 'in the tree', 'protected'] },
  table: { collection: 'tables', resource: 'databricks_sql_table', nameParts: 3, traits: ['securable', 'in the tree', 'protected'] },
  view: { collection: 'views', resource: 'databricks_sql_table', nameParts: 3, traits: ['securable', 'in the tree'] },
  volume: { collection: 'volumes', resource: 'databricks_volume', nameParts: 3, traits: ['securable', 'in the tree', 'protected'] },
  function: { collection: 'functions', nameParts: 3, traits: ['securable', 'in the tree'] },
  model: { collection: 'models', resource: 'databricks_registered_model', nameParts: 3, traits: ['securable', 'in the tree', 'protected'] },
  index: { collection: 'vectorIndexes', resource: 'databricks_vector_search_index', nameParts: 3, traits: ['securable', 'in the tree', 'protected'] },
  'storage credential': { collection: 'storageCredentials', resource: 'databricks_storage_credential', nameParts: 1, traits: ['securable', 'protected'] },
  'external location': { collection: 'externalLocations', resource: 'databricks_external_location', nameParts: 1, traits: ['securable', 'protected'] },
  alert: { collection: 'alerts', resource: 'databricks_alert_v2', traits: ['content', 'has permissions'] },
  dashboard: { collection: 'dashboards', resource: 'databricks_dashboard', traits: ['content', 'has permissions'] },
  'Genie space': { collection: 'genieSpaces', traits: ['content', 'has permissions'] },
  warehouse: { collection: 'warehouses', resource: 'databricks_sql_endpoint', traits: ['has permissions'] },
  destination: { collection: 'destinations', resource: 'databricks_notification_destination', traits: [] },
  'metastore assignment': { collection: 'metastoreAssignments', resource: 'databricks_metastore_assignment', traits: ['service', 'protected'] },
  'governed tag': { collection: 'governedTags', resource: 'databricks_tag_policy', traits: ['service', 'protected'] },
  policy: { collection: 'policies', nameParts: 1, traits: ['service', 'protected'] },
  pipeline: { collection: 'pipelines', resource: 'databricks_pipeline', traits: ['service', 'protected', 'has permissions'] },
  job: { collection: 'jobs', resource: 'databricks_job', traits: ['service', 'has permissions'] },
  'anomaly detection': { collection: 'monitors', resource: 'databricks_data_quality_monitor', nameParts: 2, traits: ['service'] },
  'quality checks': { collection: 'qualityChecks', resource: 'databricks_workspace_file', nameParts: 3, traits: ['service'] },
  'vector endpoint': { collection: 'vectorEndpoints', resource: 'databricks_vector_search_endpoint', traits: ['service', 'protected', 'has permissions'] },
  provider: { collection: 'providers', resource: 'databricks_provider', nameParts: 1, traits: ['service', 'protected'] },
  recipient: { collection: 'recipients', resource: 'databricks_recipient', nameParts: 1, traits: ['service', 'protected'] },
  share: { collection: 'shares', resource: 'databricks_share', nameParts: 1, traits: ['service', 'protected'] },
} as const satisfies Record<ObjectKind, KindFacts>;

export const OBJECT_KINDS = Object.keys(FACTS) as ObjectKind[];

/** The objects of each kind, by name. */
export type Collections = { [Kind in ObjectKind as (typeof FACTS)[Kind]['collection']]: Map<string, ObjectOf<Kind>> };

export type ObjectWith<T extends Trait> = ObjectOf<
  { [Kind in ObjectKind]: T extends (typeof FACTS)[Kind]['traits'][number] ? Kind : never }[ObjectKind]
>;

export function factsOfKind(kind: ObjectKind): KindFacts {
  return FACTS[kind];
}

export function isObjectKind(word: string): word is ObjectKind {
  return Object.hasOwn(FACTS, word);
}

export function hasTrait(kind: string, trait: Trait): boolean {
  return isObjectKind(kind) && factsOfKind(kind).traits.includes(trait);
}

export function collectionOf<Kind extends ObjectKind>(
  collections: Collections,
  kind: Kind,
): Map<string, ObjectOf<Kind>> {
  return collections[FACTS[kind].collection] as Map<string, ObjectOf<Kind>>;
}

export function emptyCollections(): Collections {
  return Object.fromEntries(OBJECT_KINDS.map((kind) => [FACTS[kind].collection, new Map()])) as Collections;
}
