import { columnField, FIELD_FUNCTIONS, isAggregate, parseField } from '../../formats/lakeview/field';
import { familyOf } from '../../formats/sql/types';
import type { JsonObject } from '../../model/common/json';
import { quoted, suggest, withArticle } from '../../model/common/text';
import type { Dataset } from '../../model/kinds/dashboard';
import { columnNamed } from '../../model/names';
import { columnNames } from '../../model/parts/lineage';
import type { Origin } from '../../model/source/origin';
import type { Context } from '../resolve/context';
import { inlineSql } from '../sql/source';
import { checkExpression, findDataset, useColumn } from './dataset';
import type { ChannelSpec, DataWidgetSpec } from './spec';
import { dataWidget, type FieldResolver, plainResolver, type TypedField } from './widget-json';
import { WIDGET_TYPES, type WidgetType } from './widget-types';

export interface Surroundings {
  datasets: ReadonlyMap<string, Dataset>;
  mended: boolean;
  context: Context;
}

export function datasetOf({ dataset }: DataWidgetSpec, { datasets }: Surroundings): Dataset | undefined {
  return dataset === undefined && datasets.size === 1 ? [...datasets.values()][0] : datasets.get(dataset ?? '');
}

function checkFit(field: TypedField, scale: string | undefined, at: Origin, { problems }: Context): void {
  const family = field.type ? familyOf(field.type) : 'other';
  const isPlain = field.transform === 'none';
  const needs =
    field.transform === 'time' || (isPlain && scale === 'temporal')
      ? 'time'
      : ['arithmetic', 'bin'].includes(field.transform) || (isPlain && scale === 'quantitative')
        ? 'number'
        : family;
  if (family === 'other' || family === needs) return;
  const message = `${field.column} is ${field.type}, and is used here as ${needs === 'time' ? 'a date' : 'a number'}`;
  problems.add('invalid-widget', at, message, "cast it in the dataset's query", { severity: 'warning' });
}

function fieldResolver(dataset: Dataset, label: string, widget: Origin, context: Context): FieldResolver {
  const known = columnNames(dataset.info).map((name) => ({ name }));
  return (spec, path) => {
    const where = widget.get(...path);
    const at = where.get('field');
    const { field: written, expression } = spec;
    if (written === undefined) {
      context.problems.add('missing-key', where, 'field is missing', 'add field, or fields for several series');
      return columnField('');
    }
    if (expression !== undefined) {
      const column = checkExpression(inlineSql(expression, where.get('expression')), dataset, context);
      dataset.uses.push({ widget: label, column });
      return { ...plainResolver(spec, path), type: column.type };
    }
    const field = columnNamed(known, written) ? columnField(written) : parseField(written);
    if (!field) {
      const hint = suggest(written.replace(/\(.*/s, ''), FIELD_FUNCTIONS);
      context.problems.add('invalid-widget', at, `${quoted(written)} is not a field that a widget can work out`, hint);
      return columnField(written);
    }
    const typed = {
      ...field,
      type: field.column === undefined ? undefined : useColumn(dataset, field.column, label, at, context)?.type,
    };
    checkFit(typed, spec.scale, at, context);
    return typed;
  };
}

function checkChannels(spec: DataWidgetSpec, at: Origin, { mended, context }: Surroundings): void {
  const { channels }: WidgetType = WIDGET_TYPES[spec.type];
  const given = spec as Record<string, unknown> as Record<string, ChannelSpec | undefined>;
  const isSeveral = (value: ChannelSpec | undefined): boolean =>
    Array.isArray(value) || (typeof value === 'object' && value.fields !== undefined);
  for (const [key, { required, form }] of Object.entries(channels)) {
    if (required && given[key] === undefined) {
      context.missing({ at, mended }, `${withArticle(spec.type)} needs ${key}`, `add ${key}`);
    }
    if (form === 'one' && isSeveral(given[key])) {
      context.problems.add('invalid-widget', at.get(key), `${key} takes one field`, 'write one');
    }
  }
}

export function resolveDataWidget(
  spec: DataWidgetSpec,
  label: string,
  at: Origin,
  surroundings: Surroundings,
): JsonObject {
  const { context, mended } = surroundings;
  const dataset = datasetOf(spec, surroundings);
  checkChannels(spec, at, surroundings);
  if (!dataset) {
    if (spec.dataset === undefined) {
      context.missing({ at, mended }, 'dataset is missing', suggest('', surroundings.datasets.keys()));
    } else findDataset(surroundings.datasets, spec.dataset, at.get('dataset'), context);
    return {};
  }
  const showsAll = spec.type === 'table' && spec.columns === undefined;
  if (showsAll && (dataset.info.rest || dataset.info.columns.some(({ name }) => name === undefined))) {
    context.missing(
      { at, mended },
      `the columns of dataset ${dataset.name} are not all known, so this table must list its own`,
      'add columns',
    );
  }
  const complete = showsAll ? { ...spec, columns: columnNames(dataset.info) } : spec;
  for (const [index, condition] of (spec.where ?? []).entries()) {
    const column = checkExpression(inlineSql(condition, at.get('where', index)), dataset, context);
    dataset.uses.push({ widget: label, column });
  }
  const resolve = fieldResolver(dataset, label, at, context);
  return dataWidget(complete, dataset.name, (field, path) => {
    const resolved = resolve(field, path);
    if (spec.aggregate === false && isAggregate(resolved)) {
      context.forbid(spec, at, ['aggregate'], `to false beside ${resolved.name}`);
    }
    return resolved;
  });
}
