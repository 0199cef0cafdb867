import {
  type Binding,
  bindingQueryName,
  BOX_OPTIONS,
  CHANNEL_OPTIONS,
  type ChannelType,
  CHART_OPTIONS,
  dataWidget,
  FILTER_TYPES,
  filterWidget,
  FRAME_OPTIONS,
  freeName,
  isData,
  isFilter,
  plainResolver,
  QUERY_OPTIONS,
  rawWidget,
  readOptions,
  textWidget,
  WIDGET_TYPES,
  widgetSchema,
  type WidgetSpec,
  type WidgetType,
} from '../../compiler';
import { isAggregate, parseField } from '../../formats/lakeview/field';
import { ASSOCIATIVITY } from '../../formats/lakeview/filters';
import { identifier } from '../../formats/sql/clauses';
import {
  fromLines,
  getPath,
  type JsonObject,
  listOf,
  nonEmpty,
  objectOf,
  objectsOf,
  patched,
  textOf,
  toLines,
} from '../../model/common/json';
import { isRecord, lookup, sortedBy } from '../../model/common/text';
import { defined, patchFor, type Plain, shortest, unless } from './plain';

/** From a widget to its spec: a guess is written out again, and whatever then differs goes under `raw`. */

/** The datasets that widgets can name, with their SQL and the keywords of their parameters. */
export type Datasets = ReadonlyMap<string, { sql: string; parameters: string[] }>;

export const NAME = /^[\w-]{1,200}$/;

export function selectionSpec(selection: unknown): unknown {
  const { values, range } = objectOf(selection);
  if (range) {
    const [min, max] = [textOf(getPath(range, 'min.value')), textOf(getPath(range, 'max.value'))];
    return min === undefined || max === undefined ? undefined : { min, max };
  }
  const all = objectsOf(objectOf(values).values).flatMap(({ value }) => textOf(value) ?? []);
  return values === undefined ? undefined : all.length === 1 ? all[0] : all;
}

function bindingOf(entry: JsonObject, widget: JsonObject): Binding {
  const query = objectsOf(widget.queries).find(({ name }) => name === entry.queryName);
  const column = textOf(entry.fieldName);
  return {
    dataset: textOf(getPath(query, 'query.datasetName')) ?? '',
    column,
    parameter: column === undefined ? textOf(entry.parameterName) : undefined,
    title: textOf(entry.displayName),
  };
}

const filterTypeOf = (widget: JsonObject): string | undefined =>
  Object.entries(FILTER_TYPES).find(([, type]) => type === getPath(widget, 'spec.widgetType'))?.[0];

/** One spelling for what means the same: text as lines, queries under our names, and their fields in order. */
function normal(given: JsonObject): JsonObject {
  const widget = structuredClone(given);
  const spec = objectOf(widget.spec);
  const text = textOf(widget.textbox_spec) ?? getPath(widget, 'multilineTextboxSpec.lines');
  if (text !== undefined) {
    delete widget.textbox_spec;
    widget.multilineTextboxSpec = { ...objectOf(widget.multilineTextboxSpec), lines: toLines(fromLines(text)) };
  }
  const queries = objectsOf(widget.queries);
  for (const query of queries.map((item) => objectOf(item.query))) {
    if (query.fields) query.fields = sortedBy(objectsOf(query.fields), ({ name }) => textOf(name) ?? '');
  }
  const entries = objectsOf(getPath(spec, 'encodings.fields'));
  const used = entries.flatMap((entry) => queries.find(({ name }) => name === entry.queryName) ?? []);
  if (filterTypeOf(widget) && [entries.length, new Set(used).size].every((size) => size === queries.length)) {
    const taken = new Set<string>();
    const names = entries.map((entry) => freeName(bindingQueryName(bindingOf(entry, widget)), taken));
    for (const [index, entry] of entries.entries()) entry.queryName = objectOf(used[index]).name = names[index];
    if (widget.queries) widget.queries = objectsOf(used);
  } else if (queries.length === 1 && JSON.stringify(spec.data) === JSON.stringify({ queryName: queries[0]?.name })) {
    if (queries[0]?.name === 'main_query') delete spec.data;
  }
  return widget;
}

function frame(widget: JsonObject): Plain {
  const options = readOptions(FRAME_OPTIONS, widget);
  if (options.title && options.show_title === true) delete options.show_title;
  if (options.description && options.show_description === true) delete options.show_description;
  return options;
}

function fieldSpec(entry: JsonObject, query: JsonObject, sql: string): Plain | undefined {
  const name = textOf(entry.fieldName);
  const expression = textOf(objectsOf(query.fields).find((field) => field.name === name)?.expression);
  if (!name || expression === undefined) return undefined;
  const amount = /, ([\d.]+)\)$/.exec(expression)?.[1];
  const short = [name, identifier(name), name.replace(/, [^,]*\)$/, `, ${amount})`)].find((written) => {
    const field = parseField(written);
    // A column that is itself called sum(x) would be taken in place of the aggregate.
    const isShadowed = field?.transform !== 'none' && sql.includes(identifier(written));
    return field?.name === name && field.expression === expression && !isShadowed;
  });
  return { field: short ?? name, expression: short === undefined ? expression : undefined };
}

/** The scales that hold whatever the type of the column. */
const IMPLIED_SCALES = { time: 'temporal', count: 'quantitative', arithmetic: 'quantitative', bin: 'quantitative' };

function channelSpec(given: unknown, channel: ChannelType, query: JsonObject, sql: string): unknown {
  const read = (entry: JsonObject, index: number): Plain | undefined => {
    const field = fieldSpec(entry, query, sql);
    const usual = channel.usual?.(textOf(entry.fieldName) ?? '', index);
    return field && { ...field, ...readOptions({ ...CHANNEL_OPTIONS, ...channel.options }, entry, usual) };
  };
  const several = (entries: unknown): unknown[] | undefined =>
    nonEmpty(
      objectsOf(entries)
        .map(read)
        .flatMap((field) => (field ? [shortest(field, 'field')] : [])),
    );
  if (channel.form === 'list') return several(given);
  const entry = objectOf(given);
  const fields = channel.form === 'one' ? undefined : several(entry.fields);
  if (fields) return shortest({ fields, ...readOptions(CHANNEL_OPTIONS, entry) }, 'fields');
  const field = read(entry, 0);
  if (!field) return undefined;
  const transform = field.expression === undefined ? parseField(String(field.field))?.transform : undefined;
  if (channel.scale && field.scale === lookup(IMPLIED_SCALES, transform ?? '')) delete field.scale;
  return shortest(field, 'field');
}

function dataSpec(widget: JsonObject, datasets: Datasets): Plain | undefined {
  const { widgetType, version, encodings } = objectOf(widget.spec);
  const kinds = Object.entries<WidgetType>(WIDGET_TYPES).filter(([key, kind]) => (kind.name ?? key) === widgetType);
  const [type, kind] = kinds.find(([, other]) => other.version === version) ?? kinds[0] ?? [];
  const query = objectOf(objectsOf(widget.queries)[0]?.query);
  const dataset = datasets.get(textOf(query.datasetName) ?? '');
  if (!kind || !dataset) return undefined;
  const channels: Plain = {};
  for (const [key, channel] of Object.entries(kind.channels)) {
    channels[key] = channelSpec(getPath(encodings, channel.path), channel, query, dataset.sql);
    if (!channels[key] && (channel.required || widgetType === 'table')) return undefined;
  }
  const fields = objectsOf(query.fields).flatMap(({ name }) => parseField(textOf(name) ?? '') ?? []);
  const aggregate = query.disaggregated !== true;
  return {
    type,
    ...frame(widget),
    dataset: query.datasetName,
    ...channels,
    aggregate: aggregate || !fields.some(isAggregate) ? aggregate : undefined,
    ...readOptions(QUERY_OPTIONS, query),
    ...readOptions(kind.options ?? {}, widget, { spec: kind.usual }),
    ...(kind.isChart ? readOptions(CHART_OPTIONS, widget) : {}),
  };
}

function filterSpec(widget: JsonObject, datasets: Datasets): Plain | undefined {
  const type = filterTypeOf(widget);
  const bind = objectsOf(getPath(widget, 'spec.encodings.fields')).map((entry) => bindingOf(entry, widget));
  const isBound = ({ dataset, column, parameter }: Binding): boolean | undefined =>
    column === undefined ? datasets.get(dataset)?.parameters.includes(parameter ?? '') : datasets.has(dataset);
  if (!type || !bind.every(isBound)) return undefined;
  const selection = objectOf(getPath(widget, 'spec.selection.defaultSelection'));
  const initial = selectionSpec(selection);
  const disallowAll = getPath(widget, 'spec.disallowAll');
  const fields = objectsOf(widget.queries).flatMap((query) => objectsOf(getPath(query, 'query.fields')));
  return {
    type,
    ...frame(widget),
    bind: bind.map((binding) => defined({ ...binding })),
    default: initial,
    default_type:
      initial === undefined
        ? undefined
        : (textOf(objectOf(selection.values ?? selection.range).dataType)?.toLowerCase() ?? 'string'),
    allow_all: typeof disallowAll === 'boolean' ? !disallowAll : undefined,
    associative: unless(
      fields.some(({ expression }) => expression === ASSOCIATIVITY),
      false,
    ),
  };
}

/** Bindings that differ only in their dataset, as `column` or `parameter` with `datasets`. */
function withShortBindings(spec: Plain, bindings: Binding[]): Plain {
  const [{ column, parameter } = { column: undefined, parameter: undefined }] = bindings;
  const areAlike = bindings.every(
    (other) => other.column === column && other.parameter === parameter && other.title === undefined,
  );
  return areAlike
    ? { ...spec, bind: undefined, column, parameter, datasets: bindings.map(({ dataset }) => dataset) }
    : spec;
}

function written(spec: WidgetSpec): JsonObject {
  if (isData(spec)) return dataWidget(spec, spec.dataset ?? '', plainResolver);
  if (isFilter(spec)) return filterWidget(spec, spec.bind ?? [], 'STRING');
  return spec.type === 'text' ? textWidget(spec) : rawWidget(spec);
}

/** @param place the keys that say where it stands */
export function widgetSpec(given: JsonObject, place: Plain, datasets: Datasets): Plain {
  const widget = normal(given);
  const name = NAME.exec(textOf(widget.name) ?? '')?.[0];
  const lines = getPath(widget, 'multilineTextboxSpec.lines');
  const guess = lines
    ? { type: 'text', text: fromLines(listOf(lines)) }
    : (dataSpec(widget, datasets) ?? filterSpec(widget, datasets));
  const parsed = widgetSchema.safeParse(guess && defined({ ...guess, ...readOptions(BOX_OPTIONS, widget) }));
  const common = { name, ...place };
  // The compiler makes a name up where a spec has none, and that one must not be added to the widget.
  const differences = (from: JsonObject): JsonObject | undefined =>
    patchFor(normal({ name: name ?? '?', ...from }), widget);
  if (!parsed.success || !guess) {
    return defined({ type: 'raw', ...common, raw: patched(given, { name: name ? null : given.name }) });
  }
  const spec: Plain = { ...guess, ...readOptions(BOX_OPTIONS, widget) };
  const raw = differences(written(parsed.data));
  if (isData(parsed.data) && isRecord(widget.spec)) {
    const implied = differences(written({ ...parsed.data, aggregate: undefined }));
    if (!raw?.queries && !implied?.queries) delete spec.aggregate;
  }
  return defined({
    ...(isFilter(parsed.data) ? withShortBindings(spec, parsed.data.bind ?? []) : spec),
    ...common,
    raw,
  });
}
