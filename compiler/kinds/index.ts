import type { Definitions } from '../../model/estate';
import type { Collections } from '../../model/kinds';
import type { Kind } from '../resolve/kind';
import { alerts } from './alert';
import { assertions } from './assertion';
import { dashboards } from './dashboard';
import { destinations, routes } from './destination';
import { drops } from './drop';
import { functions } from './function';
import { genieSpaces } from './genie-space';
import { grants, roles } from './grant';
import { jobs } from './job';
import { layers } from './layer';
import { metricViews } from './metric-view';
import { catalogs, schemas, volumes } from './namespace';
import { pipelines } from './pipeline';
import { columnMasks, rowFilters } from './policy';
import { groups, servicePrincipals } from './principal';
import { monitors, qualityChecks } from './quality';
import { providers, recipients, shares } from './sharing';
import { externalLocations, metastoreAssignments, models, storageCredentials } from './storage';
import { tables } from './table';
import { governedTags, tagPolicies } from './tag-policy';
import { vectorEndpoints, vectorIndexes } from './vector';
import { views } from './view';
import { waivers } from './waiver';
import { warehouses } from './warehouse';

/**
 * For each part of the Estate, the top-level keys of a spec that fill it. They are resolved in this order, and each may
 * rely on those before it.
 */
const FILLED_BY: Record<keyof Collections | keyof Definitions | 'grants', readonly [Kind, ...Kind[]]> = {
  servicePrincipals: [servicePrincipals],
  groups: [groups],
  roles: [roles],
  warehouses: [warehouses],
  destinations: [destinations],
  routes: [routes],
  layers: [layers],
  metastoreAssignments: [metastoreAssignments],
  storageCredentials: [storageCredentials],
  externalLocations: [externalLocations],
  providers: [providers],
  governedTags: [governedTags],
  catalogs: [catalogs],
  schemas: [schemas],
  volumes: [volumes],
  functions: [functions, rowFilters, columnMasks],
  tables: [tables],
  models: [models],
  views: [metricViews, views],
  policies: [tagPolicies],
  pipelines: [pipelines],
  jobs: [jobs],
  vectorEndpoints: [vectorEndpoints],
  vectorIndexes: [vectorIndexes],
  recipients: [recipients],
  shares: [shares],
  qualityChecks: [qualityChecks],
  monitors: [monitors],
  alerts: [alerts],
  dashboards: [dashboards],
  genieSpaces: [genieSpaces],
  grants: [grants],
  assertions: [assertions],
  waivers: [waivers],
  drops: [drops],
};

export const KINDS: readonly Kind[] = Object.values(FILLED_BY).flat();

export const KIND_KEYS = KINDS.map(({ key }) => key);
