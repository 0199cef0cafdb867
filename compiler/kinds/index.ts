import type { Kind } from '../kind';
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

/** Every top-level key of a spec, in the order in which they are resolved: each may rely on those before it. */
export const KINDS: readonly Kind[] = [
  servicePrincipals,
  groups,
  roles,
  warehouses,
  destinations,
  routes,
  layers,
  metastoreAssignments,
  storageCredentials,
  externalLocations,
  providers,
  governedTags,
  catalogs,
  schemas,
  volumes,
  functions,
  rowFilters,
  columnMasks,
  tables,
  models,
  metricViews,
  views,
  tagPolicies,
  pipelines,
  jobs,
  vectorEndpoints,
  vectorIndexes,
  recipients,
  shares,
  qualityChecks,
  monitors,
  alerts,
  dashboards,
  genieSpaces,
  grants,
  assertions,
  waivers,
  drops,
];
