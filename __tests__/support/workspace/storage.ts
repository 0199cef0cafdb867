import { invalid } from './errors';
import { asList, asObject, asObjects, omit, required } from './json';
import { type Call, type Routes, UC } from './routing';
import { addSecurable, getSecurable, newSecurable, securableType } from './securables';
import { WORKSPACE_ID } from './state';
import { objectRoutes, update } from './unity-catalog';

const IDENTITIES = ['aws_iam_role', 'azure_managed_identity', 'databricks_gcp_service_account'];

const newObject = ({ body }: Call) => ({
  ...omit(body, ['skip_validation']),
  ...newSecurable([], required(body, 'name')),
  isolation_mode: 'ISOLATION_MODE_OPEN',
});

function createCredential(call: Call) {
  const { state, body } = call;
  if (IDENTITIES.filter((field) => body[field]).length !== 1) throw invalid('A credential has exactly one identity.');
  const account = body.databricks_gcp_service_account && { email: 'lake@example.com', credential_id: '1' };
  const credential = { ...newObject(call), id: state.nextUuid(), databricks_gcp_service_account: account };
  return addSecurable(state, 'storage_credential', credential);
}

const folder = (url: unknown) => String(url).replace(/\/?$/, '/');

function createLocation(call: Call) {
  const { state, body } = call;
  getSecurable(state, 'storage_credential', required(body, 'credential_name'));
  const own = folder(required(body, 'url'));
  for (const { name, url } of state.externalLocations.values()) {
    if (own.startsWith(folder(url)) || folder(url).startsWith(own)) throw invalid(`The url overlaps with '${name}'.`);
  }
  return addSecurable(state, 'external_location', newObject(call));
}

/** An identity counts as a change even if it is the same. */
function updateCredential(call: Call) {
  const { state, params, body } = call;
  const isUsed = [...state.externalLocations.values()].some(({ credential_name }) => credential_name === params.name);
  if (isUsed && !body.force && IDENTITIES.some((field) => body[field])) {
    throw invalid('The credential has dependents; an identity needs the force option.');
  }
  return update(call, 'storage_credential');
}

function updateLocation(call: Call) {
  const { state, params, body } = call;
  const own = folder(getSecurable(state, 'external_location', params.name).url);
  const paths = [
    ...[...state.catalogs.values(), ...state.schemas.values()].map(({ storage_root }) => storage_root),
    ...[...state.tables.values(), ...state.volumes.values()].map(({ storage_location }) => storage_location),
  ];
  if (body.url && folder(body.url) !== own && !body.force && paths.some((path) => folder(path).startsWith(own))) {
    throw invalid('The location has dependents; a new url needs the force option.');
  }
  return update(call, 'external_location');
}

function bind({ state, params, body }: Call) {
  const securable = getSecurable(state, securableType(state, params.type, params.name), params.name);
  const bindings = state.bindings.get(securable) ?? new Map();
  for (const binding of asObjects(body.add)) bindings.set(String(binding.workspace_id), binding);
  for (const binding of asObjects(body.remove)) bindings.delete(String(binding.workspace_id));
  state.bindings.set(securable, bindings);
  return { bindings: [...bindings.values()].map(asObject) };
}

const assign = ({ state, body }: Call) => void (state.metastoreId = required(body, 'metastore_id'));

export const storageRoutes: Routes = {
  ...objectRoutes('storage_credential'),
  [`POST ${UC}/storage-credentials`]: createCredential,
  [`PATCH ${UC}/storage-credentials/:name`]: updateCredential,
  ...objectRoutes('external_location'),
  [`POST ${UC}/external-locations`]: createLocation,
  [`PATCH ${UC}/external-locations/:name`]: updateLocation,

  [`GET ${UC}/bindings/:type/:name`]: bind,
  [`PATCH ${UC}/bindings/:type/:name`]: bind,
  [`PATCH ${UC}/workspace-bindings/catalogs/:name`]: (call) => {
    const binding_type = 'BINDING_TYPE_READ_WRITE';
    const add = asList(call.body.assign_workspaces).map((workspace_id) => ({ workspace_id, binding_type }));
    bind({ ...call, params: { ...call.params, type: 'catalog' }, body: { add } });
  },

  [`GET ${UC}/current-metastore-assignment`]: ({ state }) => ({
    metastore_id: state.metastoreId,
    workspace_id: WORKSPACE_ID,
  }),
  [`PUT ${UC}/workspaces/:id/metastore`]: assign,
  [`PATCH ${UC}/workspaces/:id/metastore`]: assign,
  [`DELETE ${UC}/workspaces/:id/metastore`]: () => {},
};
