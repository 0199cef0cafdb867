import { found, invalid } from './errors';
import { asObject, asObjects, required } from './json';
import { recordRoutes } from './records';
import type { Call, Routes } from './routing';
import { addSecurable, getSecurable, newSchemaObject } from './securables';
import { getColumn } from './sql/columns';
import { DEPLOYER } from './state';

const BASE = '/api/2.0/vector-search';

function createIndex({ state, body }: Call) {
  found(state.vectorEndpoints.get(required(body, 'endpoint_name')), 'The endpoint');
  const spec = asObject(body.delta_sync_index_spec);
  const source = getSecurable(state, 'table', required(spec, 'source_table'));
  if (source.properties['delta.enableChangeDataFeed'] !== 'true') throw invalid('The source has no change data feed.');
  if (source.row_filter || source.columns.some(({ mask }) => mask)) throw invalid('The source is filtered or masked.');
  const embedded = [spec.embedding_source_columns, spec.embedding_vector_columns].flatMap(asObjects);
  for (const name of [body.primary_key, ...embedded.map((column) => column.name)]) getColumn(source, String(name));
  const name = required(body, 'name');
  const index = { ...body, ...newSchemaObject(state, name.split('.')), name, status: { ready: true } };
  return addSecurable(state, 'index', index);
}

const getIndex = ({ state, params }: Call) => found(state.vectorIndexes.get(params.name), `Index ${params.name}`);

export const vectorSearchRoutes: Routes = {
  ...recordRoutes(`${BASE}/endpoints`, {
    store: (state) => state.vectorEndpoints,
    key: ['name'],
    check: (state) => ({ id: state.nextUuid(), creator: DEPLOYER, endpoint_status: { state: 'ONLINE' } }),
  }),
  [`POST ${BASE}/indexes`]: createIndex,
  [`GET ${BASE}/indexes/:name`]: getIndex,
  [`DELETE ${BASE}/indexes/:name`]: (call) => void call.state.vectorIndexes.delete(getIndex(call).full_name),
};
