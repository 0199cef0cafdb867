import { sqlError } from '../errors';
import { addSecurable, dropSecurable } from '../securables';
import type { State, Table } from '../state';
import { readColumn } from './column-definition';
import { findColumn } from './columns';
import { newTable, readTableClauses } from './create-table';
import { Parser } from './parser';
import { readQuery } from './references';

const FLOW_TYPES = { 'STREAMING TABLE': 'STREAMING_TABLE', 'MATERIALIZED VIEW': 'MATERIALIZED_VIEW' } as const;

function readHead(parser: Parser, state: State, type: Table['table_type']): Table {
  const table = newTable(parser, state, type);
  const readPart = () => {
    if (!['CONSTRAINT', 'PRIMARY KEY', 'FOREIGN KEY'].some((word) => parser.at(word))) return readColumn(parser, state);
    parser.source(',');
    return [];
  };
  readTableClauses(parser, state, table, parser.at('(') ? parser.bracketed(readPart).flat() : []);
  parser.expect('AS');
  return table;
}

function readFlow(parser: Parser, state: State): Table {
  parser.expect('CREATE OR REFRESH');
  return readHead(parser, state, parser.choose(FLOW_TYPES));
}

/** One that is made in a warehouse, and belongs to none of the workspace's pipelines. */
export const createFlow = (type: Table['table_type']) => (parser: Parser, state: State) => {
  const table = readHead(parser, state, type);
  readQuery(parser, state);
  addSecurable(state, 'table', table);
};

/** What an update does: tables keep their grants and tags, and those that the sources no longer define are dropped. */
export function refreshTables(state: State, pipeline_id: string, sources: string[]): void {
  const flows = sources.map((sql) => new Parser(sql)).map((parser) => ({ parser, table: readFlow(parser, state) }));
  for (const { table } of flows) {
    const old = state.tables.get(table.full_name);
    if (old && old.pipeline_id !== pipeline_id) {
      throw sqlError('TABLE_OR_VIEW_ALREADY_EXISTS', `${table.full_name} is not a table of this pipeline.`);
    }
    const columns = table.columns.map((column) =>
      Object.assign((old && findColumn(old, column.name)) ?? {}, { mask: undefined }, column),
    );
    const kept = old && { table_id: old.table_id, owner: old.owner };
    state.tables.set(
      table.full_name,
      Object.assign(old ?? {}, { row_filter: undefined }, table, { pipeline_id, columns }, kept),
    );
  }
  for (const { parser } of flows) readQuery(parser, state);
  for (const { full_name, pipeline_id: owner } of state.tables.values()) {
    const isDefined = flows.some(({ table }) => table.full_name === full_name);
    if (owner === pipeline_id && !isDefined) dropSecurable(state, 'table', full_name);
  }
}
