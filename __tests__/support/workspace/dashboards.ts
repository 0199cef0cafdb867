import { found, invalid, Refusal, taken } from './errors';
import { existingFolder } from './folders';
import { asObject, asObjects, type Json, omit, optional, parseDocument, pick, required } from './json';
import { page } from './paging';
import type { Call, Routes } from './routing';
import type { Dashboard, State } from './state';
import { getWarehouse } from './warehouses';

const DASHBOARDS = '/api/2.0/lakeview/dashboards';

function fieldNamesIn(value: unknown): string[] {
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, child]) => (key === 'fieldName' ? [String(child)] : fieldNamesIn(child)));
}

function checkWidget(widget: Json, datasets: unknown[]): void {
  const refuse = (problem: string) => invalid(`Widget '${String(widget.name)}' ${problem}.`);
  const queries = asObjects(widget.queries).map(({ query }) => asObject(query));
  for (const { datasetName } of queries) {
    if (!datasets.includes(datasetName)) throw refuse(`has the unknown datasetName '${String(datasetName)}'`);
  }
  const fields = queries.flatMap((query) => asObjects(query.fields)).map(({ name }) => name);
  const { widgetType, encodings } = asObject(widget.spec);
  for (const name of fieldNamesIn(encodings)) {
    // A slider names its column, and queries that column's least and greatest value.
    if (fields.includes(name) || (widgetType === 'range-slider' && fields.includes(`min(${name})`))) continue;
    throw refuse(`has the fieldName '${name}', which no query field has`);
  }
}

function checkDocument(text: string): void {
  const document = parseDocument(text, 'serialized_dashboard');
  const datasets = asObjects(document.datasets).map(({ name }) => name);
  const layouts = asObjects(document.pages).map(({ layout }) => asObjects(layout));
  if (datasets.length > 100 || layouts.length > 15 || layouts.some((layout) => layout.length > 100)) {
    throw invalid('A dashboard has at most 100 datasets, 15 pages and 100 widgets on a page.');
  }
  for (const { widget } of layouts.flat()) checkWidget(asObject(widget), datasets);
}

function save(state: State, fields: Json, dashboard_id: string): Dashboard {
  const display_name = required(fields, 'display_name');
  const parent_path = existingFolder(state, optional(fields, 'parent_path'));
  const path = `${parent_path}/${display_name}.lvdash.json`;
  if ([...state.dashboards.values()].some((other) => other.path === path && other.dashboard_id !== dashboard_id)) {
    throw taken(`Node named '${display_name}.lvdash.json' already exists.`);
  }
  const warehouse_id = optional(fields, 'warehouse_id');
  if (warehouse_id) getWarehouse(state, warehouse_id);
  const serialized_dashboard = optional(fields, 'serialized_dashboard') ?? '{}';
  checkDocument(serialized_dashboard);

  const dashboard: Dashboard = {
    ...state.dashboards.get(dashboard_id),
    ...{ dashboard_id, display_name, parent_path, path, warehouse_id, serialized_dashboard },
    etag: String(state.nextNumber()),
    lifecycle_state: 'ACTIVE',
  };
  state.dashboards.set(dashboard_id, dashboard);
  return dashboard;
}

function active({ state, params: { id } }: Call): Dashboard {
  if (state.trash.dashboards.has(id)) throw new Refusal(403, 'PERMISSION_DENIED', `Dashboard '${id}' is in the trash.`);
  return found(state.dashboards.get(id), `Dashboard '${id}'`);
}

function update(call: Call): Dashboard {
  const dashboard = active(call);
  if (call.body.etag && call.body.etag !== dashboard.etag) {
    throw new Refusal(409, 'RESOURCE_CONFLICT', 'The dashboard has changed since it was read.');
  }
  const changes = pick(call.body, ['display_name', 'warehouse_id', 'serialized_dashboard']);
  return save(call.state, { ...dashboard, ...changes }, dashboard.dashboard_id);
}

function publish(call: Call) {
  const dashboard = active(call);
  const warehouse_id = getWarehouse(call.state, required({ ...dashboard, ...call.body }, 'warehouse_id')).id;
  const embed_credentials = call.body.embed_credentials !== false;
  dashboard.published = { display_name: dashboard.display_name, embed_credentials, warehouse_id };
  dashboard.shown = dashboard.serialized_dashboard;
  return dashboard.published;
}

function trash(call: Call): void {
  call.state.trash.dashboards.set(call.params.id, { ...active(call), lifecycle_state: 'TRASHED' });
  call.state.dashboards.delete(call.params.id);
}

const draft = (dashboard: Dashboard) => omit(dashboard, ['published', 'shown']);

export const dashboardRoutes: Routes = {
  [`POST ${DASHBOARDS}`]: ({ state, body }) => draft(save(state, body, state.nextHex(32))),
  [`GET ${DASHBOARDS}`]: (call) => {
    const left = ['published', 'shown', 'serialized_dashboard', 'parent_path', 'path', 'etag'];
    const summaries = [...call.state.dashboards.values()].map((dashboard) => omit(dashboard, left));
    return page(call, 'dashboards', summaries);
  },
  [`GET ${DASHBOARDS}/:id`]: (call) => draft(call.state.trash.dashboards.get(call.params.id) ?? active(call)),
  [`PATCH ${DASHBOARDS}/:id`]: (call) => draft(update(call)),
  [`DELETE ${DASHBOARDS}/:id`]: trash,
  [`POST ${DASHBOARDS}/:id/published`]: publish,
  [`GET ${DASHBOARDS}/:id/published`]: (call) => found(active(call).published, 'A published version'),
};
