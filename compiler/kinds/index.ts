import type { Kind } from '../kind';
import { alerts } from './alert';
import { assertions } from './assertion';
import { dashboards } from './dashboard';
import { destinations, routes } from './destination';
import { drops } from './drop';
import { functions } from './function';
import { genieSpaces } from './genie-space';
import { grants, roles } from './grant';
import { catalogs, schemas, volumes } from './namespace';
import { columnMasks, rowFilters } from './policy';
import { groups, servicePrincipals } from './principal';
import { tables } from './table';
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
  catalogs,
  schemas,
  volumes,
  functions,
  rowFilters,
  columnMasks,
  tables,
  views,
  alerts,
  dashboards,
  genieSpaces,
  grants,
  assertions,
  waivers,
  drops,
];
