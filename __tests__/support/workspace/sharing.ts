import { invalid } from './errors';
import { asObject, asObjects, checkEnum, type Json, omit, required } from './json';
import { type Call, type Routes, UC } from './routing';
import { addSecurable, getSecurable, newSecurable } from './securables';
import type { State } from './state';
import { objectRoutes, update } from './unity-catalog';

function sharedObject(state: State, written: Json): Json {
  const table = getSecurable(state, 'table', required(written, 'name'));
  const isView = table.table_type === 'VIEW';
  // No source says whether a materialized view or streaming table is refused as a TABLE.
  if (written.data_object_type !== table.table_type && (isView || written.data_object_type !== 'TABLE')) {
    throw invalid(`${table.full_name} has another type.`);
  }
  if (table.row_filter || table.columns.some(({ mask }) => mask)) {
    throw invalid(`${table.full_name} has a row filter or a mask, and cannot be shared.`);
  }
  for (const { name } of asObjects(written.partitions).flatMap(({ values }) => asObjects(values))) {
    const column = table.columns.find((candidate) => candidate.name === name);
    if (column?.partition_index === undefined) throw invalid(`${String(name)} is not a partition column.`);
  }
  return {
    shared_as: `${table.schema_name}.${table.name}`,
    history_data_sharing_status: isView ? undefined : 'ENABLED',
    status: 'ACTIVE',
    ...written,
  };
}

function updateShare(call: Call) {
  const { state, params, body } = call;
  let objects = asObjects(getSecurable(state, 'share', params.name).objects);
  for (const { action, data_object } of asObjects(body.updates)) {
    const written = asObject(data_object);
    objects = objects.filter(({ name }) => name !== written.name);
    if (action !== 'REMOVE') objects.push(sharedObject(state, written));
  }
  objects.sort((a, b) => String(a.name).localeCompare(String(b.name)));
  return Object.assign(update(call, 'share'), { objects });
}

const create =
  (type: 'share' | 'recipient' | 'provider') =>
  ({ state, body }: Call) => {
    checkEnum(body, 'authentication_type', ['TOKEN', 'DATABRICKS']);
    const { owner } = body;
    const securable = { ...omit(body, ['sharing_code']), ...newSecurable([], required(body, 'name')) };
    return addSecurable(state, type, {
      ...securable,
      created_at: state.nextNumber(),
      ...(typeof owner === 'string' && { owner }),
    });
  };

/** The provider calls an older version of this one. */
const PROVIDERS = '/api/2.0/unity-catalog/providers';

export const sharingRoutes: Routes = {
  ...objectRoutes('share'),
  [`POST ${UC}/shares`]: create('share'),
  [`PATCH ${UC}/shares/:name`]: updateShare,
  ...objectRoutes('recipient'),
  [`POST ${UC}/recipients`]: create('recipient'),
  ...objectRoutes('provider', PROVIDERS),
  [`POST ${PROVIDERS}`]: create('provider'),
};
