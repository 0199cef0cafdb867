import { type JsonObject, patched } from '../../model/common/json';
import { didYouMean, quoted, suggest } from '../../model/common/text';
import type { Dataset } from '../../model/kinds/dashboard';
import {
  columnNames,
  columnOf,
  everything,
  type OutputColumn,
  type QueryInfo,
  type Sql,
  unknownInfo,
} from '../../model/parts/lineage';
import { shapeOf } from '../../model/shapes';
import type { Origin } from '../../model/source/origin';
import type { Context } from '../resolve/context';
import type { Site } from '../resolve/entry';
import { checkSql } from '../sql/check';
import { inlineSql, readSql } from '../sql/source';
import { checkExists, type SqlOptions } from '../sql/world';
import type { DatasetSpec } from './spec';
import { datasetJson } from './widget-json';

/** What reading a whole table gives. */
export function tableInfo(name: string, at: Origin, context: Context): QueryInfo {
  checkExists('table', name, at, context);
  const shape = shapeOf(context.estate, name);
  return {
    ...shape,
    checked: true,
    tables: [name],
    functions: [],
    columnsRead: [...everything(shape).sources],
    groups: [],
    testsAnyGroup: false,
    paths: [],
    indexes: [],
    readsUnknown: false,
  };
}

export function checkQuery(sql: Sql, dataset: Dataset, context: Context, exported: SqlOptions['exported']): void {
  const options: SqlOptions = {
    form: 'query',
    allowsPrelude: true,
    parameters: [...dataset.parameters.keys()],
    exported,
  };
  dataset.info = context.problems.leniently(!dataset.strict, () => checkSql(sql, options, context));
}

export function checkExpression(
  sql: Sql,
  dataset: Dataset,
  context: Context,
  exported?: SqlOptions['exported'],
): OutputColumn {
  const given = [{ qualifier: [], label: `dataset ${dataset.name}`, shape: dataset.info }];
  const options: SqlOptions = { form: 'expression', given, parameters: [...dataset.parameters.keys()], exported };
  const info = context.problems.leniently(!dataset.strict, () => checkSql(sql, options, context));
  return { ...everything(info), type: info.columns[0]?.type };
}

export function addCalculations(
  dataset: Dataset,
  calculations: { name: string; sql: Sql }[],
  context: Context,
  exported?: SqlOptions['exported'],
): void {
  // They may use each other in any order.
  const own = dataset.info.columns;
  dataset.info = {
    ...dataset.info,
    columns: [...own, ...calculations.map(({ name }) => ({ name, ...everything(dataset.info) }))],
  };
  const columns = calculations.map(({ name, sql }) => ({ ...checkExpression(sql, dataset, context, exported), name }));
  dataset.info.columns = [...own, ...columns];
}

/** A column of a dataset, noted as used. One that it surely lacks is reported. */
export function useColumn(
  dataset: Dataset,
  name: string,
  widget: string,
  at: Origin,
  { problems }: Context,
): OutputColumn | undefined {
  const column = columnOf(dataset.info, name);
  if (column) dataset.uses.push({ widget, column });
  else {
    const message = `dataset ${dataset.name} has no column ${quoted(name)}`;
    problems.leniently(!dataset.strict, () =>
      problems.add('unknown-column', at, message, suggest(name, columnNames(dataset.info))),
    );
  }
  return column;
}

export function findDataset(
  datasets: ReadonlyMap<string, Dataset>,
  name: string,
  at: Origin,
  { problems }: Context,
): Dataset | undefined {
  const dataset = datasets.get(name);
  if (!dataset) {
    problems.add(
      'unknown-reference',
      at,
      `there is no dataset ${quoted(name)}`,
      didYouMean(name, datasets.keys()) ?? 'declare it under datasets',
    );
  }
  return dataset;
}

export function resolveDataset(
  name: string,
  spec: DatasetSpec,
  { at, scope }: Site,
  mended: boolean,
  context: Context,
): { dataset: Dataset; json: JsonObject } {
  if (!/^[\w-]+$/.test(name)) {
    context.problems.add(
      'invalid-name',
      at.key,
      `${quoted(name)} cannot name a dataset`,
      'use letters, digits, _ and -, and put the rest in title',
    );
  }
  const parameters = new Map([...(spec.parameters ?? [])].map(([keyword, { type }]) => [keyword, type ?? 'STRING']));
  const dataset: Dataset = { name, at, info: unknownInfo(), strict: spec.strict ?? true, parameters, uses: [] };
  const defaults =
    !dataset.strict || spec.catalog !== undefined || spec.schema !== undefined
      ? { catalog: spec.catalog, schema: spec.schema }
      : undefined;
  let table: string | undefined;
  if (spec.table === undefined) {
    dataset.sql = readSql({ spec, at, mended }, context);
    if (dataset.sql) checkQuery(dataset.sql, dataset, context, defaults);
  } else {
    context.forbid(spec, at, ['sql', 'sql_file'], 'beside table');
    table = context.name('table', spec.table, at.get('table'), scope);
    if (table !== undefined) dataset.info = tableInfo(table, at.get('table'), context);
  }
  const calculations = [...(spec.calculations ?? [])].map(([key, given]) => ({
    name: key,
    sql:
      typeof given === 'string'
        ? inlineSql(given, at.get('calculations', key))
        : inlineSql(given.sql, at.get('calculations', key, 'sql')),
  }));
  addCalculations(dataset, calculations, context);
  const json = datasetJson(name, spec, table === undefined ? { sql: dataset.sql?.text ?? '' } : { table });
  return { dataset, json: patched(json, spec.raw && context.json(at.get('raw'))) };
}
