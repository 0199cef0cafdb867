import { invalid, Refusal } from './errors';
import { accountPrincipal } from './identity';
import { checkEnum, type Json, omit, optional, pick, required } from './json';
import { page } from './paging';
import { type Call, type Routes, UC } from './routing';
import {
  addSecurable,
  childrenOf,
  createCatalog,
  createSchema,
  dropSecurable,
  getSecurable,
  newSchemaObject,
  type SecurableType,
} from './securables';
import { type State, type Table, type Volume, WORKSPACE_ID } from './state';

const CONTAINER_FIELDS = ['comment', 'properties', 'storage_root'];

/** What a PATCH may change, besides the owner. */
const EDITABLE: Partial<Record<SecurableType, string[]>> = {
  catalog: ['comment', 'properties', 'isolation_mode', 'enable_predictive_optimization'],
  schema: ['comment', 'properties', 'enable_predictive_optimization'],
  volume: ['comment'],
  model: ['comment'],
  storage_credential: ['comment', 'read_only', 'isolation_mode', 'aws_iam_role', 'azure_managed_identity'],
  external_location: ['comment', 'read_only', 'isolation_mode', 'url', 'credential_name'],
  recipient: ['comment', 'ip_access_list'],
  provider: ['comment'],
  share: ['comment'],
};

function tableInfo(table: Table): Json {
  const info = { ...table, columns: table.columns.map((column) => omit(column, ['data'])) };
  return Object.fromEntries(Object.entries(info).filter(([, value]) => !Array.isArray(value) || value.length > 0));
}

function createVolume({ state, body }: Call): Volume {
  const parts = ['catalog_name', 'schema_name', 'name'].map((field) => required(body, field));
  const volume_type = required(body, 'volume_type');
  checkEnum(body, 'volume_type', ['MANAGED', 'EXTERNAL']);
  if ((volume_type === 'EXTERNAL') !== (optional(body, 'storage_location') !== undefined)) {
    throw invalid('An external volume, and only an external volume, has a storage_location.');
  }
  const volume_id = state.nextUuid();
  return addSecurable(state, 'volume', {
    storage_location: `s3://metastore/volumes/${volume_id}`,
    ...pick(body, ['comment', 'storage_location']),
    ...newSchemaObject(state, parts),
    volume_id,
    volume_type,
  });
}

function renameVolume({ state }: Call, volume: Volume, newName: string): void {
  const { name, full_name } = newSchemaObject(state, [volume.catalog_name, volume.schema_name, newName]);
  if (full_name === volume.full_name) return;
  if (state.volumes.has(full_name)) throw invalid(`Volume '${full_name}' already exists.`);
  state.volumes.delete(volume.full_name);
  state.volumes.set(full_name, Object.assign(volume, { name, full_name }));
}

/** What is isolated can be used only from a workspace that is bound to it. */
function reach(state: State, type: SecurableType, name: string) {
  const securable = getSecurable(state, type, name);
  const isIsolated = 'isolation_mode' in securable && String(securable.isolation_mode).endsWith('ISOLATED');
  if (isIsolated && !state.bindings.get(securable)?.has(String(WORKSPACE_ID))) {
    throw new Refusal(403, 'PERMISSION_DENIED', `${name} is not accessible in this workspace.`);
  }
  return securable;
}

export function update(call: Call, type: SecurableType) {
  const { state, params, body } = call;
  const securable = reach(state, type, params.name);
  if (type === 'schema' && Object.keys(body).length === 0) throw invalid('Nothing to update.');
  const prefix = type === 'catalog' ? '' : 'ISOLATION_MODE_';
  checkEnum(body, 'isolation_mode', [`${prefix}OPEN`, `${prefix}ISOLATED`]);
  checkEnum(body, 'enable_predictive_optimization', ['ENABLE', 'DISABLE', 'INHERIT']);
  const newOwner = optional(body, 'owner');
  const owner = newOwner ? accountPrincipal(state, newOwner) : securable.owner;
  const newName = optional(body, 'new_name');
  if (newName && type !== 'volume') throw invalid(`This workspace cannot rename a ${type}.`);
  if (newName) renameVolume(call, getSecurable(state, 'volume', params.name), newName);
  return Object.assign(securable, pick(body, EDITABLE[type] ?? []), { owner });
}

function inSchema<T extends SecurableType>({ state, query }: Call, type: T) {
  const name = `${required(query, 'catalog_name')}.${required(query, 'schema_name')}`;
  return childrenOf(state, type, getSecurable(state, 'schema', name));
}

export const objectRoutes = (type: SecurableType, base = `${UC}/${type.replace('_', '-')}s`): Routes => ({
  [`GET ${base}/:name`]: ({ state, params }) => reach(state, type, params.name),
  [`PATCH ${base}/:name`]: (call) => update(call, type),
  [`DELETE ${base}/:name`]: ({ state, params, query }) =>
    dropSecurable(state, type, params.name, query.force === 'true'),
});

function newCatalog({ state, body }: Call) {
  if (body.provider_name) getSecurable(state, 'provider', required(body, 'provider_name'));
  else if (state.options.defaultStorage && !body.storage_root) {
    throw new Refusal(400, 'INVALID_STATE', 'The metastore has no storage root. Make the catalog in the UI.');
  }
  const fields = pick(body, [...CONTAINER_FIELDS, 'options', 'provider_name', 'share_name']);
  return createCatalog(state, required(body, 'name'), fields);
}

export const unityCatalogRoutes: Routes = {
  ...objectRoutes('catalog'),
  [`GET ${UC}/catalogs`]: (call) => page(call, 'catalogs', [...call.state.catalogs.values()]),
  [`POST ${UC}/catalogs`]: newCatalog,

  ...objectRoutes('schema'),
  [`GET ${UC}/schemas`]: (call) => {
    const catalog = getSecurable(call.state, 'catalog', required(call.query, 'catalog_name'));
    return page(call, 'schemas', childrenOf(call.state, 'schema', catalog));
  },
  [`POST ${UC}/schemas`]: ({ state, body }) =>
    createSchema(state, required(body, 'catalog_name'), required(body, 'name'), pick(body, CONTAINER_FIELDS)),

  ...objectRoutes('volume'),
  [`GET ${UC}/volumes`]: (call) => page(call, 'volumes', inSchema(call, 'volume')),
  [`POST ${UC}/volumes`]: createVolume,

  ...objectRoutes('function'),
  [`GET ${UC}/functions`]: (call) => page(call, 'functions', inSchema(call, 'function')),

  ...objectRoutes('model'),
  [`GET ${UC}/models`]: (call) => page(call, 'registered_models', inSchema(call, 'model')),
  [`POST ${UC}/models`]: ({ state, body }) => {
    const parts = ['catalog_name', 'schema_name', 'name'].map((field) => required(body, field));
    return addSecurable(state, 'model', { ...pick(body, ['comment']), ...newSchemaObject(state, parts) });
  },

  ...objectRoutes('table'),
  [`GET ${UC}/tables/:name`]: ({ state, params }) => tableInfo(getSecurable(state, 'table', params.name)),
  [`PATCH ${UC}/tables/:name`]: (call) => void update(call, 'table'),
  [`GET ${UC}/tables`]: (call) => {
    const tables = inSchema(call, 'table').map((table) => tableInfo({ ...table, table_constraints: [] }));
    return page(call, 'tables', tables);
  },
};
