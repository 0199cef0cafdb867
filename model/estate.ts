import {
  collectionOf,
  type Collections,
  emptyCollections,
  type EstateObject,
  hasTrait,
  OBJECT_KINDS,
  type ObjectWith,
  type Trait,
} from './kinds';
import type { Assertion } from './kinds/assertion';
import type { Route } from './kinds/destination';
import type { Role } from './kinds/grant';
import type { Layer } from './kinds/layer';
import type { Group, Principal } from './kinds/principal';
import type { Table } from './kinds/table';
import type { View } from './kinds/view';
import type { Waiver } from './kinds/waiver';
import type { Securable } from './parts/securable';
import type { Settings } from './settings';
import type { Origin } from './source/origin';
import type { PassedOn } from './unchecked';

export interface Declaration {
  /** The top-level key that it stands under. */
  kind: string;
  /** One of its kind, in words. */
  label: string;
  name: string;
  at: Origin;
}

/** What specs declare for their own use. An apply makes none of these. */
export interface Definitions {
  groups: Map<string, Group>;
  servicePrincipals: Map<string, Principal>;
  roles: Map<string, Role>;
  routes: Map<string, Route>;
  layers: Map<string, Layer>;
  assertions: Assertion[];
  waivers: Waiver[];
  /** Full names listed under `drop`. */
  drops: Map<string, Origin>;
}

/** One environment, fully resolved: names are complete and canonical, and roles and patterns are expanded. */
export interface Estate extends Settings, Definitions, Collections {
  declarations: Declaration[];
  passedOn: PassedOn[];
  /** Set once the workspace's own grants and members are added: what of them could not be read. */
  liveGaps?: string[];
}

export function emptyEstate(settings: Settings): Estate {
  return {
    ...settings,
    ...emptyCollections(),
    declarations: [],
    passedOn: [],
    groups: new Map(),
    servicePrincipals: new Map(),
    roles: new Map(),
    routes: new Map(),
    layers: new Map(),
    assertions: [],
    waivers: [],
    drops: new Map(),
  };
}

export function allObjects(estate: Estate): EstateObject[] {
  return OBJECT_KINDS.flatMap((kind) => [...collectionOf(estate, kind).values()]);
}

export function objectsWith<T extends Trait>(estate: Estate, trait: T): ObjectWith<T>[] {
  const kinds = OBJECT_KINDS.filter((kind) => hasTrait(kind, trait));
  return kinds.flatMap((kind) => [...collectionOf(estate, kind).values()]) as ObjectWith<T>[];
}

export type DataObject = ObjectWith<'securable'>;
export type Content = ObjectWith<'content'>;
export type Service = ObjectWith<'service'>;

/** Everything that holds Unity Catalog grants, parents before children. */
export function securables(estate: Estate): DataObject[] {
  return objectsWith(estate, 'securable');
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
