import { found, invalid, taken } from './errors';
import { optional, required } from './json';
import { page } from './paging';
import { type Call, type Routes, UC } from './routing';
import { getSecurable } from './securables';
import { findColumn } from './sql/columns';
import type { State } from './state';

const TAGS = `${UC}/entity-tag-assignments`;

/** Stand-ins for the columns of a view that lists none: the query is not analysed, so any name passes. */
const viewColumns = new WeakMap<object, Map<string, object>>();

function column(state: State, fullName: string): object {
  const parts = fullName.split('.');
  const table = getSecurable(state, 'table', parts.slice(0, 3).join('.'));
  const name = parts.slice(3).join('.').toLowerCase();
  if (table.columns.length > 0 || table.table_type === 'MANAGED') {
    return found(findColumn(table, name), `Column '${fullName}'`);
  }
  const columns = viewColumns.get(table) ?? new Map<string, object>();
  const standIn = columns.get(name) ?? {};
  viewColumns.set(table, columns.set(name, standIn));
  return standIn;
}

const ENTITIES: Record<string, (state: State, name: string) => object> = {
  catalogs: (state, name) => getSecurable(state, 'catalog', name),
  schemas: (state, name) => getSecurable(state, 'schema', name),
  tables: (state, name) => getSecurable(state, 'table', name),
  volumes: (state, name) => getSecurable(state, 'volume', name),
  columns: column,
};

export function tagsOn(state: State, type: string, name: string): Map<string, string> {
  const entity = ENTITIES[type]?.(state, name);
  if (!entity) throw invalid(`Unknown entity type '${type}'.`);
  const tags = state.tags.get(entity) ?? new Map<string, string>();
  state.tags.set(entity, tags);
  return tags;
}

function checked(text = ''): string {
  if (text.length > 256 || text !== text.trim()) {
    throw invalid(`Tag text '${text}' is over 256 characters long, or starts or ends with a space.`);
  }
  return text;
}

function read({ state, params: { type, name, key } }: Call) {
  const tag_value = found(tagsOn(state, type, name).get(key), `Tag '${key}' on '${name}'`);
  return { entity_type: type, entity_name: name, tag_key: key, tag_value };
}

function create(call: Call) {
  const type = required(call.body, 'entity_type');
  const name = required(call.body, 'entity_name');
  const key = required(call.body, 'tag_key');
  const tags = tagsOn(call.state, type, name);
  if (tags.has(key)) throw taken(`Tag '${key}' already exists on '${name}'.`);
  if (tags.size >= 50) throw invalid(`'${name}' cannot have more than 50 tags.`);
  tags.set(checked(key), checked(optional(call.body, 'tag_value')));
  return read({ ...call, params: { ...call.params, type, name, key } });
}

export const tagRoutes: Routes = {
  [`POST ${TAGS}`]: create,
  [`GET ${TAGS}/:type/:name/tags`]: (call) => {
    const keys = [...tagsOn(call.state, call.params.type, call.params.name).keys()];
    const assignments = keys.map((key) => read({ ...call, params: { ...call.params, key } }));
    return page(call, 'tag_assignments', assignments);
  },
  [`GET ${TAGS}/:type/:name/tags/:key`]: read,
  [`PATCH ${TAGS}/:type/:name/tags/:key`]: (call) => {
    const { entity_type, entity_name, tag_key } = read(call);
    required(call.query, 'update_mask');
    tagsOn(call.state, entity_type, entity_name).set(tag_key, checked(optional(call.body, 'tag_value')));
    return read(call);
  },
  [`DELETE ${TAGS}/:type/:name/tags/:key`]: (call) => {
    const { entity_type, entity_name, tag_key } = read(call);
    tagsOn(call.state, entity_type, entity_name).delete(tag_key);
  },
};
