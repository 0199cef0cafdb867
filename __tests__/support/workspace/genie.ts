import { createHash } from 'node:crypto';
import { found, invalid, Refusal } from './errors';
import { existingFolder } from './folders';
import { dataSources, parseSpace } from './genie-document';
import { asObject, asObjects, type Json, omit, optional, required } from './json';
import { page } from './paging';
import type { Call, Routes } from './routing';
import { BUILT_IN_CATALOGS } from './securables';
import type { GenieSpace, State } from './state';
import { getWarehouse } from './warehouses';

const SPACES = '/api/2.0/genie/spaces';

function checkExist(what: string, items: Json[], known: Map<string, unknown>): void {
  for (const item of items) {
    const name = required(item, 'identifier').replaceAll('`', '').toLowerCase();
    if (known.has(name) || BUILT_IN_CATALOGS.some((catalog) => name.startsWith(`${catalog}.`))) continue;
    throw new Refusal(403, 'PERMISSION_DENIED', `${what} '${name}' does not exist.`);
  }
}

function content(state: State, serialized: string) {
  const document = parseSpace(serialized);
  checkExist('Table', dataSources(document), state.tables);
  checkExist('Function', asObjects(asObject(document.instructions).sql_functions), state.functions);
  // Reformatted, because the real server does not return the bytes it was sent either.
  const serialized_space = `${JSON.stringify(document, null, 2)}\n`;
  return { serialized_space, etag: createHash('sha256').update(serialized_space).digest('hex').slice(0, 16) };
}

function settings(state: State, fields: Json) {
  const warehouse = getWarehouse(state, required(fields, 'warehouse_id'));
  if (warehouse.warehouse_type === 'CLASSIC') throw invalid('Genie needs a pro or serverless warehouse.');
  return {
    title: optional(fields, 'title') ?? 'New Space',
    description: optional(fields, 'description'),
    warehouse_id: warehouse.id,
    parent_path: existingFolder(state, optional(fields, 'parent_path')),
  };
}

function create({ state, body }: Call): GenieSpace {
  const space = {
    space_id: state.nextHex(32),
    ...settings(state, body),
    ...content(state, required(body, 'serialized_space')),
  };
  const siblings = [...state.genieSpaces.values()].filter((other) => other.parent_path === space.parent_path);
  if (siblings.some((other) => other.title === space.title)) {
    space.title += ` ${new Date().toISOString().slice(0, 19).replace('T', ' ')}`;
  }
  state.genieSpaces.set(space.space_id, space);
  return space;
}

const get = ({ state, params }: Call) => found(state.genieSpaces.get(params.id), `Genie space '${params.id}'`);

function update(call: Call): GenieSpace {
  const { state, body } = call;
  const space = get(call);
  if (body.etag && body.etag !== space.etag) {
    throw new Refusal(409, 'RESOURCE_CONFLICT', 'The space has changed since it was read.');
  }
  const serialized = optional(body, 'serialized_space');
  return Object.assign(space, settings(state, { ...space, ...body }), serialized ? content(state, serialized) : {});
}

function list(call: Call): Json {
  if (Number(call.query.page_size) > 100) throw invalid('page_size cannot be more than 100.');
  const spaces = [...call.state.genieSpaces.values()];
  const summaries = spaces.map((space) => omit(space, ['parent_path', 'serialized_space', 'etag']));
  return page(call, 'spaces', summaries, 20);
}

export const genieRoutes: Routes = {
  [`POST ${SPACES}`]: create,
  [`GET ${SPACES}`]: list,
  [`GET ${SPACES}/:id`]: (call) =>
    omit(get(call), call.query.include_serialized_space === 'true' ? [] : ['serialized_space', 'etag']),
  [`PATCH ${SPACES}/:id`]: update,
  [`DELETE ${SPACES}/:id`]: (call) => void call.state.genieSpaces.delete(get(call).space_id),
};
