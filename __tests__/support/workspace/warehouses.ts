import { found, invalid, taken } from './errors';
import { asObject, asObjects, checkEnum, type Json, required } from './json';
import { page } from './paging';
import type { Routes } from './routing';
import { DEPLOYER, type State, type Warehouse } from './state';

const WAREHOUSES = '/api/2.0/sql/warehouses';
const SIZES = ['2X-Small', 'X-Small', 'Small', 'Medium', 'Large', 'X-Large', '2X-Large', '3X-Large', '4X-Large'];

const DEFAULTS = {
  auto_stop_mins: 120,
  min_num_clusters: 1,
  max_num_clusters: 1,
  enable_photon: true,
  enable_serverless_compute: false,
  spot_instance_policy: 'COST_OPTIMIZED',
  warehouse_type: 'PRO',
};

export const getWarehouse = (state: State, id: string) => found(state.warehouses.get(id), `SQL warehouse '${id}'`);

export function saveWarehouse(state: State, fields: Json, id = state.nextHex(16)): Warehouse {
  const name = required(fields, 'name');
  required(fields, 'cluster_size');
  checkEnum(fields, 'cluster_size', [...SIZES, '5X-Large']);
  checkEnum(fields, 'warehouse_type', ['PRO', 'CLASSIC']);
  for (const tag of asObjects(asObject(fields.tags).custom_tags)) required(tag, 'key');
  if ([...state.warehouses.values()].some((other) => other.name === name && other.id !== id)) {
    throw taken(`A SQL warehouse with the name '${name}' already exists.`);
  }
  const warehouse = {
    ...DEFAULTS,
    ...fields,
    id,
    name,
    state: 'RUNNING',
    creator_name: DEPLOYER,
    odbc_params: { hostname: '127.0.0.1', path: `/sql/1.0/warehouses/${id}`, protocol: 'https', port: 443 },
  };
  if (warehouse.min_num_clusters > warehouse.max_num_clusters) {
    throw invalid('min_num_clusters cannot be more than max_num_clusters.');
  }
  if (warehouse.enable_serverless_compute && warehouse.warehouse_type !== 'PRO') {
    throw invalid('A serverless warehouse must have the type PRO.');
  }
  state.warehouses.set(id, warehouse);
  return warehouse;
}

export const warehouseRoutes: Routes = {
  [`POST ${WAREHOUSES}`]: ({ state, body }) => ({ id: saveWarehouse(state, body).id }),
  [`GET ${WAREHOUSES}`]: (call) => {
    const warehouses = [...call.state.warehouses.values()];
    // Paging came late to this call: clients that do not ask for it get everything.
    return call.query.page_size || call.query.page_token ? page(call, 'warehouses', warehouses) : { warehouses };
  },
  [`GET ${WAREHOUSES}/:id`]: ({ state, params }) => getWarehouse(state, params.id),
  [`POST ${WAREHOUSES}/:id/edit`]: ({ state, params, body }) =>
    void saveWarehouse(state, { ...getWarehouse(state, params.id), ...body }, params.id),
  [`DELETE ${WAREHOUSES}/:id`]: ({ state, params }) => void state.warehouses.delete(getWarehouse(state, params.id).id),
  'GET /api/2.0/preview/sql/data_sources': ({ state }) =>
    [...state.warehouses.values()].map(({ id, name }) => ({ id: `source-${id}`, name, warehouse_id: id })),
};
