import { familyOf } from '../../formats/sql/types';
import type { JsonObject } from '../../model/common/json';
import { didYouMean, listed, quoted } from '../../model/common/text';
import type { Dataset } from '../../model/kinds/dashboard';
import { columnNames, columnOf } from '../../model/parts/lineage';
import type { Origin } from '../../model/source/origin';
import type { Context } from '../resolve/context';
import { findDataset, useColumn } from './dataset';
import type { FilterSpec } from './spec';
import type { Surroundings } from './widget';
import { type Binding, filterWidget } from './widget-json';

interface Bound extends Binding {
  /** In the words of a dashboard: STRING, DATE and so on. */
  dataType?: string;
}

function dataTypeOf(type: string | undefined): string | undefined {
  if (type === undefined) return undefined;
  if (familyOf(type) === 'time') return type === 'date' ? 'DATE' : 'DATETIME';
  if (familyOf(type) !== 'number') return 'STRING';
  return type.endsWith('int') ? 'INTEGER' : 'DECIMAL';
}

function bindColumn(dataset: Dataset, name: string, label: string, at: Origin, context: Context): Bound[] {
  const column = useColumn(dataset, name, label, at, context);
  return [{ dataset: dataset.name, column: name, dataType: dataTypeOf(column?.type) }];
}

function bindParameter({ name, parameters }: Dataset, parameter: string, at: Origin, { problems }: Context): Bound[] {
  const dataType = parameters.get(parameter);
  if (!dataType) {
    problems.add(
      'unknown-parameter',
      at,
      `dataset ${name} has no parameter ${quoted(parameter)}`,
      didYouMean(parameter, parameters.keys()),
    );
  }
  return dataType ? [{ dataset: name, parameter, dataType }] : [];
}

/** Every dataset in reach that has the column or parameter. */
function bindAll(spec: FilterSpec, label: string, at: Origin, reach: readonly Dataset[], context: Context): Bound[] {
  const { column, parameter } = spec;
  const { problems } = context;
  const isNamed = spec.datasets !== undefined;
  const bound: Bound[] = [];
  if (column !== undefined) {
    const hasIt = (dataset: Dataset): boolean =>
      columnNames(dataset.info).some((name) => name.toLowerCase() === column.toLowerCase());
    const unsure = isNamed ? [] : reach.filter((dataset) => !hasIt(dataset) && columnOf(dataset.info, column));
    const sure = reach.filter((dataset) => hasIt(dataset) || (isNamed && !dataset.parameters.has(parameter ?? '')));
    // With no dataset known to have it, the column can only be meant for those that may.
    const targets = sure.length > 0 ? sure : unsure;
    bound.push(...targets.flatMap((dataset) => bindColumn(dataset, column, label, at.get('column'), context)));
    if (targets.length === 0) {
      problems.add(
        'unknown-column',
        at.get('column'),
        `no dataset that this filter reaches has a column ${quoted(column)}`,
        didYouMean(
          column,
          reach.flatMap(({ info }) => columnNames(info)),
        ),
      );
    } else if (unsure.length > 0 && reach.length > 1) {
      problems.add(
        'filter-reach',
        at.get('column'),
        `${listed(unsure.map(({ name }) => name))} may have a column ${quoted(column)}, and ${sure.length > 0 ? 'is not' : 'is'} filtered`,
      );
    }
  }
  if (parameter !== undefined) {
    const targets = reach.filter((dataset) => dataset.parameters.has(parameter) || (isNamed && column === undefined));
    bound.push(...targets.flatMap((dataset) => bindParameter(dataset, parameter, at.get('parameter'), context)));
    if (targets.length === 0) {
      const hint = didYouMean(
        parameter,
        reach.flatMap((dataset) => [...dataset.parameters.keys()]),
      );
      problems.add(
        'unknown-parameter',
        at.get('parameter'),
        `no dataset that this filter reaches has a parameter ${quoted(parameter)}`,
        hint,
      );
    }
  }
  return bound;
}

const TAKES: Partial<Record<FilterSpec['type'], string[]>> = {
  'date-picker': ['DATE', 'DATETIME'],
  'date-range': ['DATE', 'DATETIME'],
  'range-slider': ['INTEGER', 'DECIMAL'],
};

/** @param inReach the datasets of the filter's page, or all of them for a global filter */
export function resolveFilter(
  spec: FilterSpec,
  label: string,
  at: Origin,
  inReach: readonly Dataset[],
  { datasets, mended, context }: Surroundings,
): JsonObject {
  const reach =
    spec.datasets?.flatMap((name, index) => findDataset(datasets, name, at.get('datasets', index), context) ?? []) ??
    inReach;
  const single = (spec.bind ?? []).flatMap((binding, index) => {
    const where = at.get('bind', index);
    const dataset = findDataset(datasets, binding.dataset, where.get('dataset'), context);
    const key = context.oneOf(binding, where, ['column', 'parameter']);
    if (!key) context.missing({ at: where, mended }, 'a binding needs column or parameter');
    if (!dataset || !key) return [];
    const bound =
      key === 'column'
        ? bindColumn(dataset, binding[key] ?? '', label, where.get(key), context)
        : bindParameter(dataset, binding[key] ?? '', where.get(key), context);
    return bound.map((item) => ({ ...item, title: binding.title }));
  });
  const bindings = [...bindAll(spec, label, at, reach, context), ...single];
  if (spec.column === undefined && spec.parameter === undefined && !spec.bind) {
    context.missing({ at, mended }, 'a filter needs column, parameter or bind');
  }
  const takes = TAKES[spec.type];
  const misfit = bindings.find(({ dataType }) => dataType && takes && !takes.includes(dataType));
  if (misfit) {
    const message = `${misfit.column ?? misfit.parameter} in dataset ${misfit.dataset} is ${misfit.dataType?.toLowerCase()}, which a ${spec.type} filter does not take`;
    context.problems.add(
      'invalid-widget',
      at.get('type'),
      message,
      'use single-select or multi-select, or cast it in the query',
      { severity: 'warning' },
    );
  }
  return filterWidget(spec, bindings, bindings.find(({ dataType }) => dataType)?.dataType ?? takes?.[0] ?? 'STRING');
}
