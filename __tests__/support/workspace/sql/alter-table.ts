import { sqlError } from '../errors';
import { omit } from '../json';
import type { State, Table } from '../state';
import { addColumns, alterColumn, alterFlowColumn, dropColumns, renameColumn } from './alter-columns';
import { addConstraint, dropConstraint, dropPrimaryKey } from './constraints';
import type { Parser } from './parser';
import { readRowFilter, rowFilterFor } from './policies';
import { readClustering, readLocation, readProperties, readPropertyKey, setClustering } from './properties';
import { getTable, readQuery, type TableKind } from './references';

/** Reads to the end of the statement and checks everything before it changes anything. */
type Action<T = void> = (parser: Parser, state: State, table: Table) => T;

const assign =
  (read: Action<Partial<Table>>): Action =>
  (parser, state, table) => {
    const fields = read(parser, state, table);
    parser.end();
    Object.assign(table, fields);
  };

const PROPERTY_ACTIONS: Record<string, Action> = {
  'SET TBLPROPERTIES': assign((parser, _, { properties }) => ({
    properties: { ...properties, ...readProperties(parser) },
  })),
  'UNSET TBLPROPERTIES': assign((parser, _, { properties }) => {
    parser.accept('IF EXISTS');
    const keys = parser.bracketed(() => readPropertyKey(parser));
    return { properties: omit(properties, keys) as Table['properties'] };
  }),
};

const FILTER_ACTIONS: Record<string, Action> = {
  'SET ROW FILTER': assign((parser, state, table) => ({
    row_filter: rowFilterFor(state, table, readRowFilter(parser)),
  })),
  'DROP ROW FILTER': assign(() => ({ row_filter: undefined })),
};

const TABLE_ACTIONS: Record<string, Action> = {
  ...PROPERTY_ACTIONS,
  ...FILTER_ACTIONS,
  'SET LOCATION': assign((parser, _, table) => {
    if (table.table_type !== 'EXTERNAL') throw sqlError('UC_COMMAND_NOT_SUPPORTED', 'A managed table cannot be moved.');
    return readLocation(parser);
  }),
  'CLUSTER BY': (parser, _, table) => {
    const clustering = readClustering(parser);
    parser.end();
    setClustering(table, clustering);
  },
  'ADD COLUMN': addColumns,
  'ADD COLUMNS': addColumns,
  'ALTER COLUMN': alterColumn,
  'RENAME COLUMN': renameColumn,
  'DROP COLUMN': dropColumns,
  'DROP COLUMNS': dropColumns,
  'ADD CONSTRAINT': addConstraint,
  'DROP CONSTRAINT': dropConstraint,
  'DROP PRIMARY KEY': dropPrimaryKey,
};

const VIEW_ACTIONS: Record<string, Action> = {
  ...PROPERTY_ACTIONS,
  AS: assign((parser, state, { table_type }) => ({
    view_definition: table_type === 'METRIC_VIEW' ? parser.string() : readQuery(parser, state),
  })),
};

const FLOW_ACTIONS: Record<string, Action> = { ...FILTER_ACTIONS, 'ALTER COLUMN': alterFlowColumn };

const ACTIONS: Record<TableKind, Record<string, Action>> = {
  TABLE: TABLE_ACTIONS,
  VIEW: VIEW_ACTIONS,
  'MATERIALIZED VIEW': FLOW_ACTIONS,
  'STREAMING TABLE': FLOW_ACTIONS,
};

export const alter = (kind: TableKind) => (parser: Parser, state: State) => {
  const table = getTable(state, parser.fullName(), kind);
  parser.choose(ACTIONS[kind])(parser, state, table);
};
