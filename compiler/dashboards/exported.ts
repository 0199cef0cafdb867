import { ASSOCIATIVITY } from '../../formats/lakeview/filters';
import { codeTokens } from '../../formats/sql/tokens';
import type { Dataset } from '../../model/kinds/dashboard';
import { unknownInfo } from '../../model/parts/lineage';
import type { Context } from '../resolve/context';
import type { Cursor } from '../source/json-document';
import { mentions } from '../sql/check';
import { addCalculations, checkExpression, checkQuery, findDataset, tableInfo, useColumn } from './dataset';

function exportedDataset(source: Cursor, context: Context): Dataset {
  const parameters = new Map(
    source
      .get('parameters')
      .items.map((item) => [item.get('keyword').text ?? '', item.get('dataType').text ?? 'STRING']),
  );
  const exported = { catalog: source.get('catalog').text, schema: source.get('schema').text };
  const sql = source.get('queryLines').sql ?? source.get('query').sql;
  const asset = source.get('asset_name');
  // The editor saves work that is broken, and Databricks deploys it. That blocks an apply only where it concerns the estate.
  const concernsEstate = sql
    ? mentions(codeTokens(sql.text), context).length > 0
    : context.declared('table').has(asset.text?.toLowerCase() ?? '');
  const dataset: Dataset = {
    name: source.get('name').text ?? '',
    at: source.at,
    sql,
    info: unknownInfo(),
    strict: concernsEstate,
    parameters,
    uses: [],
  };
  // The editor saves a dataset that is still blank.
  if (sql?.text.trim()) checkQuery(sql, dataset, context, exported);
  else if (asset.text?.split('.').length === 3) {
    dataset.info = tableInfo(asset.text.replaceAll('`', '').toLowerCase(), asset.at, context);
  }
  const calculations = source.get('columns').items.flatMap((column) => {
    const expression = column.get('expression').sql;
    return expression ? [{ name: column.get('displayName').text ?? '', sql: expression }] : [];
  });
  addCalculations(dataset, calculations, context, exported);
  return dataset;
}

/** Checks the queries of a widget that is given as the editor writes it. */
function checkWidgetQueries(widget: Cursor, datasets: ReadonlyMap<string, Dataset>, context: Context): void {
  const label = widget.get('spec', 'frame', 'title').text ?? widget.get('name').text ?? 'a widget';
  for (const query of widget.get('queries').items.map((item) => item.get('query'))) {
    const name = query.get('datasetName');
    const dataset = name.text === undefined ? undefined : findDataset(datasets, name.text, name.at, context);
    for (const expression of dataset ? query.get('fields').items.map((field) => field.get('expression')) : []) {
      const { sql } = expression;
      if (!dataset || !sql || sql.text === ASSOCIATIVITY) continue;
      // Nearly all fields are one column, or one call on a column, and need no parser.
      const column = /^(?:\w+\((?:DISTINCT |"\w+", )?)?`([^`]+)`\)?$/.exec(sql.text)?.[1];
      if (column === undefined) {
        dataset.uses.push({ widget: label, column: checkExpression(sql, dataset, context, {}) });
      } else if (column !== '*') useColumn(dataset, column, label, expression.at, context);
    }
  }
}

/** The datasets of an exported dashboard, with its queries and widgets checked. */
export function checkExportedDashboard(root: Cursor, context: Context): Dataset[] {
  if (!Array.isArray(root.get('pages').value)) {
    context.problems.add(
      'wrong-type',
      root.at,
      'this is not an exported dashboard: it has no pages',
      'name a .lvdash.json file',
    );
  }
  const datasets = root.get('datasets').items.map((source) => exportedDataset(source, context));
  const byName = new Map(datasets.map((dataset) => [dataset.name, dataset]));
  for (const item of root.get('pages').items.flatMap((page) => page.get('layout').items)) {
    checkWidgetQueries(item.get('widget'), byName, context);
  }
  return datasets;
}
