import type { Json } from './json';

export const WORKSPACE_ID = 1234567890;
export const METASTORE_ID = '11111111-1111-4111-8111-111111111111';
/** The caller of every request, and so the first owner of everything. */
export const DEPLOYER = 'deployer@example.com';
export const HOME = `/Users/${DEPLOYER}`;

export interface Options {
  /** Account groups and their members: e-mail addresses, groups, service principals. Without it every name exists. */
  groups?: Record<string, string[]>;
  /** Display name to application id. */
  servicePrincipals?: Record<string, string>;
  /** E-mail addresses, besides the members of groups. */
  users?: string[];
  /** Cuts lists into pages of this size, after a first page that is empty. */
  pageSize?: number;
  /** With `false` no socket is opened: `url` is empty, and only `handle` reaches the workspace. */
  listen?: boolean;
  /** As in Free Edition: the metastore has no root, so a catalog that is made through the API needs its own. */
  defaultStorage?: boolean;
  /** What the server adds to the properties of each new catalog and schema. */
  serverProperties?: Record<string, string>;
}

export interface Securable {
  name: string;
  full_name: string;
  owner: string;
  metastore_id: string;
  comment?: string;
}

export interface Catalog extends Securable, Json {
  isolation_mode: string;
}

export interface Schema extends Securable, Json {
  catalog_name: string;
  schema_id: string;
}

export interface SchemaObject extends Securable {
  catalog_name: string;
  schema_name: string;
}

export interface Volume extends SchemaObject, Json {
  volume_id: string;
  volume_type: string;
}

export type PolicyArgument = { column?: string; constant?: string };

export interface RowFilter {
  function_name: string;
  input_column_names: string[];
  input_arguments: PolicyArgument[];
}

export interface Mask {
  function_name: string;
  using_column_names: string[];
  using_arguments: PolicyArgument[];
}

export interface Column {
  name: string;
  type_text: string;
  type_name: string;
  type_json?: string;
  nullable: boolean;
  position: number;
  comment?: string;
  partition_index?: number;
  mask?: Mask;
  /** Stands for the values in the column: a rename keeps it, a new column gets another. Never sent over REST. */
  data: number;
}

export interface Key {
  name: string;
  child_columns: string[];
}

export interface ForeignKey extends Key {
  parent_table: string;
  parent_columns: string[];
}

export interface Constraint {
  primary_key_constraint?: Key;
  foreign_key_constraint?: ForeignKey;
}

export interface Table extends SchemaObject {
  table_id: string;
  table_type: 'MANAGED' | 'EXTERNAL' | 'VIEW' | 'METRIC_VIEW' | 'STREAMING_TABLE' | 'MATERIALIZED_VIEW';
  pipeline_id?: string;
  /** Queries are not analysed, so a view has only the columns that its statement lists. */
  columns: Column[];
  properties: Record<string, string>;
  table_constraints: Constraint[];
  row_filter?: RowFilter;
  data_source_format?: string;
  storage_location?: string;
  storage_credential_name?: string;
  view_definition?: string;
}

export interface Parameter {
  name: string;
  type_text: string;
  type_name: string;
  position: number;
  parameter_default?: string;
  comment?: string;
}

export interface SqlFunction extends SchemaObject {
  function_id: string;
  input_params: { parameters: Parameter[] };
  return_params?: { parameters: Parameter[] };
  data_type: string;
  full_data_type: string;
  routine_body: 'SQL';
  routine_definition: string;
}

export interface Warehouse extends Json {
  id: string;
  name: string;
}

export interface Alert extends Json {
  id: string;
  display_name: string;
  parent_path?: string;
}

export interface Destination {
  id: string;
  display_name: string;
  destination_type: string;
  /** As it was sent, secrets included. REST replies hide them. */
  config: Json;
}

export interface Dashboard {
  dashboard_id: string;
  display_name: string;
  parent_path: string;
  path: string;
  warehouse_id?: string;
  serialized_dashboard: string;
  etag: string;
  lifecycle_state: 'ACTIVE' | 'TRASHED';
  /** What viewers see. */
  published?: { display_name: string; embed_credentials: boolean; warehouse_id?: string };
  /** The document as it was last published. Never sent over REST. */
  shown?: string;
}

export interface GenieSpace {
  space_id: string;
  title: string;
  description?: string;
  warehouse_id: string;
  parent_path: string;
  serialized_space: string;
  etag: string;
}

export interface Pipeline {
  pipeline_id: string;
  spec: Json;
  /** The newest first. */
  updates: { update_id: string; state: string; error?: string }[];
}

export interface AclEntry {
  field: string;
  principal: string;
  level: string;
}

export class State {
  // By lower-case full name.
  readonly catalogs = new Map<string, Catalog>();
  readonly schemas = new Map<string, Schema>();
  readonly volumes = new Map<string, Volume>();
  readonly tables = new Map<string, Table>();
  readonly functions = new Map<string, SqlFunction>();
  readonly models = new Map<string, Securable & Json>();
  readonly vectorIndexes = new Map<string, Securable & Json>();
  readonly storageCredentials = new Map<string, Securable & Json>();
  readonly externalLocations = new Map<string, Securable & Json>();
  readonly shares = new Map<string, Securable & Json>();
  readonly recipients = new Map<string, Securable & Json>();
  readonly providers = new Map<string, Securable & Json>();

  // By the end of their URL.
  readonly governedTags = new Map<string, Json>();
  readonly policies = new Map<string, Json>();
  readonly monitors = new Map<string, Json>();
  readonly vectorEndpoints = new Map<string, Json>();
  readonly pipelines = new Map<string, Pipeline>();
  readonly jobs = new Map<string, Json>();
  /** By path, without `/Workspace`. One with a language is a notebook. */
  readonly files = new Map<string, { object_id: number; content: string; language?: string }>();
  metastoreId = METASTORE_ID;

  // By id. What is trashed moves to `trash`.
  readonly warehouses = new Map<string, Warehouse>();
  readonly alerts = new Map<string, Alert>();
  readonly destinations = new Map<string, Destination>();
  readonly dashboards = new Map<string, Dashboard>();
  readonly genieSpaces = new Map<string, GenieSpace>();
  readonly trash = { alerts: new Map<string, Alert>(), dashboards: new Map<string, Dashboard>() };

  /** Path, without `/Workspace`, to object id. */
  readonly folders = new Map(['/', '/Shared', '/Users', HOME].map((path, index) => [path, index + 1]));

  // Keyed by the object itself, so that they follow a rename and die with it.
  readonly grants = new WeakMap<object, Map<string, Set<string>>>();
  readonly tags = new WeakMap<object, Map<string, string>>();
  readonly bindings = new WeakMap<object, Map<string, Json>>();
  readonly withRows = new WeakSet<Table>();
  readonly withNulls = new WeakSet<Column>();
  /** By `kind/id`; ids are never used twice. */
  readonly acls = new Map<string, AclEntry[]>();

  private counter = 100;

  constructor(readonly options: Options) {}

  nextNumber(): number {
    return ++this.counter;
  }

  nextHex(digits: number): string {
    return `01f${this.nextNumber()
      .toString(16)
      .padStart(digits - 3, '0')}`;
  }

  nextUuid(): string {
    return `00000000-0000-4000-8000-${this.nextHex(12)}`;
  }
}
