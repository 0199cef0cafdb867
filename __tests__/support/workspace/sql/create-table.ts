import { sqlError } from '../errors';
import { dropForeignKeysTo, newSchemaObject } from '../securables';
import type { State, Table } from '../state';
import { type ColumnDefinition, newColumn, readColumn } from './column-definition';
import { findColumn, getColumn, setColumns } from './columns';
import { addFeatures } from './features';
import type { Parser } from './parser';
import { maskFor, type PolicyCall, readRowFilter, rowFilterFor } from './policies';
import { type Clustering, readClustering, readLocation, readProperties, setClustering } from './properties';
import { getTable, readQuery } from './references';

const FORMATS = ['DELTA', 'ICEBERG', 'CSV', 'JSON', 'AVRO', 'PARQUET', 'ORC', 'TEXT', 'BINARYFILE'];

export const newTable = (parser: Parser, state: State, table_type: Table['table_type']): Table => ({
  ...newSchemaObject(state, parser.nameParts(3)),
  table_id: state.nextUuid(),
  table_type,
  columns: [],
  properties: {},
  table_constraints: [],
});

const commonClauses = (parser: Parser, table: Table) => ({
  COMMENT: () => (table.comment = parser.string()),
  TBLPROPERTIES: () => Object.assign(table.properties, readProperties(parser)),
});

export function readTableClauses(parser: Parser, state: State, table: Table, definitions: ColumnDefinition[]): void {
  const written: { partitions?: string[]; clustering?: Clustering; filter?: PolicyCall } = {};
  parser.clauses({
    ...commonClauses(parser, table),
    OPTIONS: () => Object.assign(table.properties, readProperties(parser, 'option.')),
    LOCATION: () => Object.assign(table, readLocation(parser), { table_type: 'EXTERNAL' }),
    'PARTITIONED BY': () => (written.partitions = parser.identifiers()),
    'CLUSTER BY': () => (written.clustering = readClustering(parser)),
    'WITH ROW FILTER': () => (written.filter = readRowFilter(parser)),
  });
  table.storage_location ??= `s3://metastore/tables/${table.full_name}`;
  setColumns(
    table,
    definitions.map(({ column }) => column),
  );
  written.partitions?.forEach((name, index) => (getColumn(table, name).partition_index = index));
  if (written.clustering) setClustering(table, written.clustering);
  if (written.filter) table.row_filter = rowFilterFor(state, table, written.filter);
  for (const { column, mask } of definitions) if (mask) column.mask = maskFor(state, table, mask);
}

function readTable(parser: Parser, state: State): Table {
  const table = newTable(parser, state, 'MANAGED');
  const definitions = parser.at('(') ? parser.bracketed(() => readColumn(parser, state)) : [];
  const format = parser.accept('USING') ? parser.take('word').toUpperCase() : 'DELTA';
  table.data_source_format = format;
  readTableClauses(parser, state, table, definitions);
  if (format === 'DELTA') addFeatures(table);
  parser.end();
  if (!(table.table_type === 'MANAGED' ? FORMATS.slice(0, 2) : FORMATS).includes(format)) {
    throw sqlError('UNSUPPORTED_FORMAT', `${table.table_type} tables cannot have the format ${format}.`);
  }
  return table;
}

function readView(parser: Parser, state: State): Table {
  const view = newTable(parser, state, 'VIEW');
  const readViewColumn = () => ({
    ...newColumn(state, parser.identifier(), 'string'),
    ...(parser.accept('COMMENT') && { comment: parser.string() }),
  });
  if (parser.at('(')) setColumns(view, parser.bracketed(readViewColumn));
  if (parser.accept('WITH METRICS LANGUAGE YAML')) view.table_type = 'METRIC_VIEW';
  parser.clauses(commonClauses(parser, view));
  parser.expect('AS');
  view.view_definition = view.table_type === 'VIEW' ? readQuery(parser, state) : parser.string();
  parser.end();
  return view;
}

function add(parser: Parser, state: State, read: typeof readTable): void {
  const ifAbsent = parser.accept('IF NOT EXISTS');
  const table = read(parser, state);
  if (!state.tables.has(table.full_name)) state.tables.set(table.full_name, table);
  else if (!ifAbsent) throw sqlError('TABLE_OR_VIEW_ALREADY_EXISTS', `${table.full_name} already exists.`);
}

export const createTable = (parser: Parser, state: State) => add(parser, state, readTable);

export const createView = (parser: Parser, state: State) => add(parser, state, readView);

/** Empties the table, but keeps its id, owner, grants, filter and the masks of columns with the same name. */
export function replaceTable(parser: Parser, state: State): void {
  const table = readTable(parser, state);
  if (!state.tables.has(table.full_name)) return void state.tables.set(table.full_name, table);
  const old = getTable(state, table.full_name, 'TABLE');
  for (const column of table.columns) column.mask ??= findColumn(old, column.name)?.mask;
  dropForeignKeysTo(state, old);
  state.withRows.delete(old);
  Object.assign(old, table, { table_id: old.table_id, owner: old.owner, comment: table.comment });
}

/** Makes a new view, so grants and tags are lost. */
export function replaceView(parser: Parser, state: State): void {
  const view = readView(parser, state);
  if (state.tables.has(view.full_name)) getTable(state, view.full_name, 'VIEW');
  state.tables.set(view.full_name, view);
}
