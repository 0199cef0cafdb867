import type { Alert } from './kinds/alert';
import type { Assertion } from './kinds/assertion';
import type { Dashboard } from './kinds/dashboard';
import type { Destination, Route } from './kinds/destination';
import type { SqlFunction } from './kinds/function';
import type { GenieSpace } from './kinds/genie-space';
import type { Role } from './kinds/grant';
import type { Catalog, Schema, Volume } from './kinds/namespace';
import type { Group, Principal } from './kinds/principal';
import type { Table } from './kinds/table';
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
    assertions: [],
    waivers: [],
  };
}

/** Everything that holds Unity Catalog grants, parents before children. */
export function securables(estate: Estate): Securable[] {
  const { catalogs, schemas, tables, views, volumes, functions } = estate;
  return [catalogs, schemas, tables, views, volumes, functions].flatMap((kind): Securable[] => [...kind.values()]);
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
