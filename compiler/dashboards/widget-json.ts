import { columnField, isAggregate, parseField, type QueryField } from '../../formats/lakeview/field';
import { ASSOCIATIVITY } from '../../formats/lakeview/filters';
import { identifier } from '../../formats/sql/clauses';
import { familyOf } from '../../formats/sql/types';
import {
  getPath,
  type JsonObject,
  nonEmpty,
  objectOf,
  objectsOf,
  setPath,
  textOf,
  toLines,
} from '../../model/common/json';
import type { ChannelSpec, DatasetSpec, DataWidgetSpec, FieldSpec, FilterSpec, Selection } from './spec';
import {
  BOX_OPTIONS,
  CHANNEL_OPTIONS,
  CHART_OPTIONS,
  FRAME_OPTIONS,
  QUERY_OPTIONS,
  writeOptions,
} from './widget-options';
import { type ChannelType, FILTER_TYPES, WIDGET_TYPES, type WidgetType } from './widget-types';

/** From the spec of one widget or dataset to its part of the document. */

export interface TypedField extends QueryField {
  /** Of the column, where it is known. */
  type?: string;
}

/** Gives a field its meaning. `path` leads from the widget to where the field is written. */
export type FieldResolver = (field: Exclude<FieldSpec, string>, path: (string | number)[]) => TypedField;

export const plainResolver: FieldResolver = ({ field = '', expression }) =>
  expression === undefined
    ? (parseField(field) ?? columnField(field))
    : { name: field, expression, transform: 'custom' };

function scaleOf(field: TypedField, { scale, path }: ChannelType): string | undefined {
  const family = familyOf(field.type ?? '');
  if (!scale) return undefined;
  if (field.transform === 'time' || (family === 'time' && ['none', 'extreme'].includes(field.transform))) {
    return 'temporal';
  }
  if (isAggregate(field) || field.transform === 'bin') return 'quantitative';
  // A number that splits a chart into series is a label.
  if (family === 'number') return path === 'color' ? scale : 'quantitative';
  return family === 'other' ? scale : 'categorical';
}

function framed(spec: Record<string, unknown>, widget: JsonObject): JsonObject {
  const shown = { show_title: spec.title ? true : undefined, show_description: spec.description ? true : undefined };
  return writeOptions({ ...FRAME_OPTIONS, ...BOX_OPTIONS }, { ...shown, ...spec }, widget);
}

function encode(
  given: ChannelSpec,
  key: string,
  channel: ChannelType,
  shared: Record<string, unknown>,
  resolve: FieldResolver,
): JsonObject | JsonObject[] {
  const settings = typeof given === 'string' || Array.isArray(given) ? {} : given;
  const several = Array.isArray(given) ? given : settings.fields;
  const members = (several ?? [given as FieldSpec]).map((item, index) => {
    const spec = typeof item === 'string' ? { field: item } : item;
    const path = !several ? [key] : Array.isArray(given) ? [key, index] : [key, 'fields', index];
    return { spec, index, field: resolve(spec, path) };
  });
  const entry = ({ spec, index, field }: (typeof members)[number], defaults = {}): JsonObject =>
    writeOptions(
      { ...CHANNEL_OPTIONS, ...channel.options },
      { ...defaults, ...spec },
      { fieldName: field.name, ...channel.usual?.(field.name, index) },
    );
  if (channel.form === 'list') return members.map((member) => entry(member, { ...shared, ...(several && settings) }));
  const [first] = members as [(typeof members)[number]];
  const defaults = { ...shared, scale: scaleOf(first.field, channel) };
  if (!several && channel.form !== 'fields') return entry(first, defaults);
  const fields = members.map((member) =>
    several ? entry(member) : { fieldName: member.field.name, displayName: settings.title },
  );
  return writeOptions(CHANNEL_OPTIONS, { ...defaults, ...settings, ...(!several && { title: undefined }) }, { fields });
}

export function dataWidget(spec: DataWidgetSpec, dataset: string, resolveField: FieldResolver): JsonObject {
  const type: WidgetType = WIDGET_TYPES[spec.type];
  const given = spec as Record<string, unknown> as Record<string, ChannelSpec | undefined>;
  const fields = new Map<string, TypedField>();
  const encodings: JsonObject = {};
  const resolve: FieldResolver = (field, path) => {
    const resolved = resolveField(field, path);
    fields.set(resolved.name, resolved);
    return resolved;
  };
  const fieldAt = (path: string): TypedField | undefined =>
    fields.get(textOf(getPath(encodings, `${path}.fieldName`)) ?? '');
  for (const [key, channel] of Object.entries(type.channels)) {
    const value = given[key];
    if (!value) continue;
    // A bar chart with its amount along x lies on its side.
    const across = fieldAt('x');
    const lies = key === 'y' && spec.type === 'bar' && across !== undefined && isAggregate(across);
    const shared = channel.isValue && !lies ? { format: spec.format } : {};
    if (lies && !getPath(encodings, 'x.format')) {
      writeOptions(CHANNEL_OPTIONS, { format: spec.format }, objectOf(encodings.x));
    }
    setPath(
      encodings,
      channel.path,
      encode(value, key, lies ? { ...channel, scale: 'categorical' } : channel, shared, resolve),
    );
  }
  const query: JsonObject = {
    datasetName: dataset,
    fields: [...fields.values()].map(({ name, expression }) => ({ name, expression })),
    disaggregated: !(spec.aggregate ?? [...fields.values()].some((field) => field.transform !== 'none')),
  };
  if (spec.type === 'pivot') completePivot(query, encodings, fields);
  const widget = {
    queries: [{ name: 'main_query', query: writeOptions(QUERY_OPTIONS, spec, query) }],
    spec: { version: type.version, widgetType: type.name ?? spec.type, encodings, ...type.usual },
  };
  return writeOptions({ ...CHART_OPTIONS, ...type.options }, spec, framed(spec, widget));
}

function completePivot(query: JsonObject, encodings: JsonObject, fields: Map<string, TypedField>): void {
  const sets = [encodings.rows, encodings.columns].map((side) =>
    objectsOf(side).map(({ fieldName }) => fieldName as string),
  );
  query.cubeGroupingSets = { sets: sets.map((fieldNames) => ({ fieldNames: nonEmpty(fieldNames) })) };
  query.orders = sets.flat().map((name) => ({ direction: 'ASC', expression: fields.get(name)?.expression }));
  encodings.cell = {
    type: 'multi-cell',
    fields: objectsOf(getPath(encodings, 'cell.fields')).map((cell) => ({ ...cell, cellType: 'text' })),
  };
}

export function textWidget(spec: { text: string }): JsonObject {
  return writeOptions(BOX_OPTIONS, spec, { multilineTextboxSpec: { lines: toLines(spec.text) } });
}

export function rawWidget(spec: Record<string, unknown>): JsonObject {
  return writeOptions(BOX_OPTIONS, spec, {});
}

export interface Binding {
  dataset: string;
  column?: string;
  parameter?: string;
  title?: string;
}

function selectionOf(given: Selection, dataType: string): JsonObject {
  if (typeof given === 'string' || Array.isArray(given)) {
    return { values: { dataType, values: [given].flat().map((value) => ({ value })) } };
  }
  return { range: { dataType, min: { value: given.min }, max: { value: given.max } } };
}

export function bindingQueryName({ dataset, column, parameter }: Binding): string {
  return column === undefined ? `parameter_${dataset}_${parameter}` : `${dataset}_${column}`;
}

export function filterWidget(spec: FilterSpec, bindings: readonly Binding[], dataType: string): JsonObject {
  const fieldsOf = (column: string): JsonObject[] => {
    if (spec.type === 'range-slider') {
      return ['min', 'max'].map((end) => ({
        name: `${end}(${column})`,
        expression: `${end.toUpperCase()}(${identifier(column)})`,
      }));
    }
    return [
      { name: column, expression: identifier(column) },
      ...(spec.associative ? [{ name: `${column}_associativity`, expression: ASSOCIATIVITY }] : []),
    ];
  };
  const taken = new Set<string>();
  const named = bindings.map((binding) => ({ ...binding, queryName: freeName(bindingQueryName(binding), taken) }));
  const queries = named.map(({ queryName, dataset, column, parameter }) => ({
    name: queryName,
    query: {
      datasetName: dataset,
      ...(column === undefined
        ? { parameters: [{ name: parameter, keyword: parameter }] }
        : { fields: fieldsOf(column) }),
      disaggregated: false,
    },
  }));
  const fields = named.map(({ queryName, column, parameter, title }) => ({
    fieldName: column,
    parameterName: parameter,
    displayName: title,
    queryName,
  }));
  return framed(spec, {
    queries,
    spec: {
      version: 2,
      widgetType: FILTER_TYPES[spec.type],
      encodings: { fields },
      selection:
        spec.default === undefined
          ? undefined
          : { defaultSelection: selectionOf(spec.default, spec.default_type ?? dataType) },
      disallowAll: spec.allow_all === undefined ? undefined : !spec.allow_all,
    },
  });
}

export function datasetJson(name: string, spec: DatasetSpec, source: { sql: string } | { table: string }): JsonObject {
  const parameters = [...(spec.parameters ?? [])].map(
    ([keyword, { type = 'STRING', title, default: initial, multiple }]) => ({
      displayName: title ?? keyword,
      keyword,
      dataType: type,
      complexType:
        (multiple ?? Array.isArray(initial))
          ? 'MULTI'
          : typeof initial === 'object' && !Array.isArray(initial)
            ? 'RANGE'
            : undefined,
      defaultSelection: initial === undefined ? undefined : selectionOf(initial, type),
    }),
  );
  const columns = [...(spec.calculations ?? [])].map(([displayName, given]) =>
    typeof given === 'string'
      ? { displayName, description: '', expression: given }
      : { displayName, description: given.description, expression: given.sql },
  );
  return {
    name,
    displayName: spec.title ?? name,
    ...('sql' in source ? { queryLines: toLines(source.sql) } : { asset_name: source.table }),
    parameters: nonEmpty(parameters),
    columns: nonEmpty(columns),
    catalog: spec.catalog,
    schema: spec.schema,
  };
}

/** The name, or the name with the first number that makes it new. */
export function freeName(wanted: string, taken: Set<string>): string {
  let name = wanted;
  for (let number = 2; taken.has(name); number++) name = `${wanted}_${number}`;
  taken.add(name);
  return name;
}
