import { invalid } from './errors';
import { asObject, asObjects, omit, required } from './json';
import { type Call, type Routes, UC } from './routing';
import { addSecurable, getSecurable, newSecurable, securableType } from './securables';
import { WORKSPACE_ID } from './state';
import { objectRoutes } from './unity-catalog';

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

function createLocation(call: Call) {
  const { state, body } = call;
  getSecurable(state, 'storage_credential', required(body, 'credential_name'));
  const folder = (url: unknown) => String(url).replace(/\/?$/, '/');
  const own = folder(required(body, 'url'));
  for (const { name, url } of state.externalLocations.values()) {
    if (own.startsWith(folder(url)) || folder(url).startsWith(own)) throw invalid(`The url overlaps with '${name}'.`);
  }
  return addSecurable(state, 'external_location', newObject(call));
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
  ...objectRoutes('external_location'),
  [`POST ${UC}/external-locations`]: createLocation,

  [`GET ${UC}/bindings/:type/:name`]: bind,
  [`PATCH ${UC}/bindings/:type/:name`]: bind,
  [`PATCH ${UC}/workspace-bindings/catalogs/:name`]: ({ state, params }) =>
    void getSecurable(state, 'catalog', params.name),

  [`GET ${UC}/current-metastore-assignment`]: ({ state }) => ({
    metastore_id: state.metastoreId,
    workspace_id: WORKSPACE_ID,
  }),
  [`PUT ${UC}/workspaces/:id/metastore`]: assign,
  [`PATCH ${UC}/workspaces/:id/metastore`]: assign,
  [`DELETE ${UC}/workspaces/:id/metastore`]: () => {},
};
