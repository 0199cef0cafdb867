import type { Alert } from './kinds/alert';
import type { Assertion } from './kinds/assertion';
import type { Dashboard } from './kinds/dashboard';
import type { Destination, Route } from './kinds/destination';
import type { SqlFunction } from './kinds/function';
import type { GenieSpace } from './kinds/genie-space';
import type { Role } from './kinds/grant';
import type { Job } from './kinds/job';
import type { Layer } from './kinds/layer';
import type { Catalog, Schema, Volume } from './kinds/namespace';
import type { Pipeline } from './kinds/pipeline';
import type { Group, Principal } from './kinds/principal';
import type { Monitor, QualityChecks } from './kinds/quality';
import type { Provider, Recipient, Share } from './kinds/sharing';
import type { ExternalLocation, MetastoreAssignment, Model, StorageCredential } from './kinds/storage';
import type { Table } from './kinds/table';
import type { GovernedTag, TagPolicy } from './kinds/tag-policy';
import type { VectorEndpoint, VectorIndex } from './kinds/vector';
import type { View } from './kinds/view';
import type { Waiver } from './kinds/waiver';
import type { Warehouse } from './kinds/warehouse';
import type { Settings } from './project';
import type { Securable } from './securable';
import type { Origin } from './source/origin';

export interface Declaration {
  /** The top-level key that it stands under. */
  kind: string;
  /** One of its kind, in words. */
  label: string;
  name: string;
  at: Origin;
}

/** One environment, fully resolved: names are complete and canonical, and roles and patterns are expanded. */
export interface Estate extends Settings {
  declarations: Declaration[];
  /** Full names listed under `drop`. */
  drops: Map<string, Origin>;
  groups: Map<string, Group>;
  servicePrincipals: Map<string, Principal>;
  roles: Map<string, Role>;
  warehouses: Map<string, Warehouse>;
  destinations: Map<string, Destination>;
  routes: Map<string, Route>;
  catalogs: Map<string, Catalog>;
  schemas: Map<string, Schema>;
  volumes: Map<string, Volume>;
  /** Row filters and column masks too. */
  functions: Map<string, SqlFunction>;
  tables: Map<string, Table>;
  views: Map<string, View>;
  alerts: Map<string, Alert>;
  dashboards: Map<string, Dashboard>;
  genieSpaces: Map<string, GenieSpace>;
  layers: Map<string, Layer>;
  metastoreAssignments: Map<string, MetastoreAssignment>;
  storageCredentials: Map<string, StorageCredential>;
  externalLocations: Map<string, ExternalLocation>;
  models: Map<string, Model>;
  governedTags: Map<string, GovernedTag>;
  policies: Map<string, TagPolicy>;
  pipelines: Map<string, Pipeline>;
  jobs: Map<string, Job>;
  monitors: Map<string, Monitor>;
  qualityChecks: Map<string, QualityChecks>;
  vectorEndpoints: Map<string, VectorEndpoint>;
  vectorIndexes: Map<string, VectorIndex>;
  providers: Map<string, Provider>;
  recipients: Map<string, Recipient>;
  shares: Map<string, Share>;
  assertions: Assertion[];
  waivers: Waiver[];
  /** Set once the workspace's own grants and members are added: what of them could not be read. */
  liveGaps?: string[];
}

export function emptyEstate(settings: Settings): Estate {
  return {
    ...settings,
    declarations: [],
    drops: new Map(),
    groups: new Map(),
    servicePrincipals: new Map(),
    roles: new Map(),
    warehouses: new Map(),
    destinations: new Map(),
    routes: new Map(),
    catalogs: new Map(),
    schemas: new Map(),
    volumes: new Map(),
    functions: new Map(),
    tables: new Map(),
    views: new Map(),
    alerts: new Map(),
    dashboards: new Map(),
    genieSpaces: new Map(),
    layers: new Map(),
    metastoreAssignments: new Map(),
    storageCredentials: new Map(),
    externalLocations: new Map(),
    models: new Map(),
    governedTags: new Map(),
    policies: new Map(),
    pipelines: new Map(),
    jobs: new Map(),
    monitors: new Map(),
    qualityChecks: new Map(),
    vectorEndpoints: new Map(),
    vectorIndexes: new Map(),
    providers: new Map(),
    recipients: new Map(),
    shares: new Map(),
    assertions: [],
    waivers: [],
  };
}

/** Everything that holds Unity Catalog grants, parents before children. */
export function securables(estate: Estate): Securable[] {
  const { catalogs, schemas, tables, views, volumes, functions } = estate;
  const others = [estate.models, estate.vectorIndexes, estate.storageCredentials, estate.externalLocations];
  return [catalogs, schemas, tables, views, volumes, functions, ...others].flatMap((kind): Securable[] => [
    ...kind.values(),
  ]);
}

export function relationOf(estate: Estate, name: string): Table | View | undefined {
  return estate.tables.get(name) ?? estate.views.get(name);
}

/** The declared schema and catalog that hold an object, nearest first. */
export function parentsOf(estate: Estate, { name }: { name: string }): Securable[] {
  const [catalog = '', schema, object] = name.split('.');
  const parents = [
    object === undefined ? undefined : estate.schemas.get(`${catalog}.${schema}`),
    schema === undefined ? undefined : estate.catalogs.get(catalog),
  ];
  return parents.filter((parent) => parent !== undefined);
}

export type Service =
  | MetastoreAssignment
  | GovernedTag
  | TagPolicy
  | Pipeline
  | Job
  | Monitor
  | QualityChecks
  | VectorEndpoint
  | Provider
  | Recipient
  | Share;

/** The objects that describe themselves and hold no grants. */
export function services(estate: Estate): Service[] {
  const { metastoreAssignments, governedTags, policies, pipelines, jobs, monitors, qualityChecks, vectorEndpoints } =
    estate;
  const kinds = [
    metastoreAssignments,
    governedTags,
    policies,
    pipelines,
    jobs,
    monitors,
    qualityChecks,
    vectorEndpoints,
    estate.providers,
    estate.recipients,
    estate.shares,
  ];
  return kinds.flatMap((kind): Service[] => [...kind.values()]);
}

/** The workspace objects, which have permissions in place of grants. */
export function permitted(
  estate: Estate,
): (Alert | Dashboard | GenieSpace | Warehouse | Pipeline | Job | VectorEndpoint)[] {
  const { alerts, dashboards, genieSpaces, warehouses, pipelines, jobs, vectorEndpoints } = estate;
  return [alerts, dashboards, genieSpaces, warehouses, pipelines, jobs, vectorEndpoints].flatMap(
    (kind): ReturnType<typeof permitted> => [...kind.values()],
  );
}
