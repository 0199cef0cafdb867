import { datasetJson, datasetSchema, freeName, inlineText, widgetSchema } from '../../compiler';
import { GLOBAL_FILTERS } from '../../formats/lakeview/filters';
import {
  fromLines,
  type JsonObject,
  listOf,
  nonEmpty,
  objectOf,
  objectsOf,
  sameJson,
  textOf,
  toLines,
} from '../../model/common/json';
import { isRecord, quoted } from '../../model/common/text';
import { fullName } from '../../model/names';
import { defined, type Imported, mapOrNothing, patchFor, type Plain, shortest, unless } from './plain';
import { type Datasets, NAME, selectionSpec, widgetSpec } from './widget';

export interface ImportedDashboard extends Imported {
  widgets: number;
  /** The widgets that need `raw`, for a part or for the whole. */
  overridden: number;
}

const sqlOf = ({ queryLines, query }: JsonObject): string => fromLines(queryLines ?? query).replaceAll('\r\n', '\n');

function parameterSpec(parameter: JsonObject): readonly [string, Plain] {
  const initial = selectionSpec(parameter.defaultSelection);
  const multiple = parameter.complexType === 'MULTI';
  const spec = defined({
    type: unless(textOf(parameter.dataType)?.toLowerCase(), 'string'),
    title: unless(textOf(parameter.displayName), parameter.keyword),
    default: initial,
    multiple: unless(multiple, Array.isArray(initial)),
  });
  const isKnown = datasetSchema.safeParse({ parameters: { any: spec } }).success;
  return [textOf(parameter.keyword) ?? '', isKnown ? spec : {}];
}

function datasetSpec(dataset: JsonObject, name: string): Plain {
  const asset = fullName(textOf(dataset.asset_name)?.replaceAll('`', '') ?? '', 3, []);
  const table = 'name' in asset ? asset.name : undefined;
  const sql = sqlOf(dataset).trimEnd();
  const calculations = objectsOf(dataset.columns).map(({ displayName, expression, description }) => {
    const spec = { sql: textOf(expression) ?? '', description: textOf(description) || undefined };
    return [textOf(displayName) ?? '', shortest(spec, 'sql')] as const;
  });
  const spec = defined({
    title: unless(textOf(dataset.displayName), name),
    // The editor saves queries that are broken or have short names, and Databricks deploys them.
    strict: false,
    catalog: textOf(dataset.catalog),
    schema: textOf(dataset.schema),
    ...(table ? { table } : { sql }),
    parameters: mapOrNothing(objectsOf(dataset.parameters).map(parameterSpec)),
    calculations: mapOrNothing(calculations),
  });
  const text = inlineText(sql);
  const hasSql = (dataset.queryLines ?? dataset.query) !== undefined;
  const wanted = { ...dataset, query: undefined, queryLines: hasSql ? toLines(text) : undefined };
  const written = datasetJson(name, datasetSchema.parse(spec), table ? { table } : { sql: text });
  return defined({ ...spec, raw: patchFor(written, wanted) });
}

/** Undefined when a spec cannot say where the item stands. */
function placeOf(item: JsonObject): Plain | undefined {
  const { x, y, width, height } = objectOf(item.position);
  const place = { position: { x, y }, width, height };
  const fits =
    [x, y, width, height].every((value) => typeof value === 'number') &&
    Number(x) + Number(width) <= 12 &&
    isRecord(item.widget) &&
    sameJson(item, { widget: item.widget, position: { x, y, width, height } });
  return fits && widgetSchema.safeParse({ type: 'raw', ...place }).success ? place : undefined;
}

function pageSpec(page: JsonObject, index: number, names: Set<string>, datasets: Datasets): Plain {
  const layout = objectsOf(page.layout);
  const places = layout.map(placeOf);
  const widgets = places.every(Boolean)
    ? layout.map((item, at) => widgetSpec(objectOf(item.widget), places[at] ?? {}, datasets))
    : undefined;
  const global = page.pageType === GLOBAL_FILTERS;
  const isWide = layout.some(({ position }) => Number(objectOf(position).x) + Number(objectOf(position).width) > 6);
  const grid = page.layoutVersion === 'GRID_V1' || (isWide && !global) ? 12 : 6;
  const name = freeName(NAME.exec(textOf(page.name) ?? '')?.[0] ?? 'page', names);
  const title = textOf(page.displayName) ?? `Page ${index + 1}`;
  const written = {
    name,
    displayName: title,
    pageType: global ? GLOBAL_FILTERS : 'PAGE_TYPE_CANVAS',
    layoutVersion: grid === 12 ? 'GRID_V1' : undefined,
  };
  const wanted = { ...page, pageType: page.pageType ?? written.pageType, layout: widgets ? undefined : page.layout };
  return defined({
    title,
    name,
    global: global || undefined,
    grid: unless(grid, 12),
    widgets: nonEmpty(widgets),
    raw: patchFor(written, wanted),
  });
}

/** The spec of a Lakeview document. What the format cannot say is kept under `raw`. */
export function dashboardSpec(document: JsonObject): ImportedDashboard {
  const { datasets: given, pages: givenPages, uiSettings, ...rest } = document;
  const taken = new Set<string>();
  const named = objectsOf(given).map((dataset) => ({
    dataset,
    name: freeName(NAME.exec(textOf(dataset.name) ?? '')?.[0] ?? 'dataset', taken),
  }));
  const datasets = new Map(
    named.map(({ dataset, name }) => [
      name,
      { sql: sqlOf(dataset), parameters: objectsOf(dataset.parameters).map(({ keyword }) => textOf(keyword) ?? '') },
    ]),
  );
  const pageNames = new Set<string>();
  const pages = objectsOf(givenPages).map((page, index) => pageSpec(page, index, pageNames, datasets));
  const widgets = objectsOf(givenPages).flatMap((page) => listOf(page.layout)).length;
  const plain = pages.flatMap((page) => objectsOf(page.widgets)).filter(({ raw }) => !raw).length;
  const spec = defined({
    datasets: mapOrNothing(named.map(({ dataset, name }) => [name, datasetSpec(dataset, name)])),
    pages: nonEmpty(pages) ?? [{}],
    settings: isRecord(uiSettings) ? uiSettings : undefined,
    raw: patchFor({}, pages.length > 0 ? rest : { ...rest, pages: [] }),
  });
  const notes = pages
    .filter(({ raw }) => objectOf(raw).layout)
    .map(
      ({ title }) =>
        `page ${quoted(String(title))} has a position that a spec cannot say, so its widgets are under raw`,
    );
  return { spec, widgets, overridden: widgets - plain, notes };
}
