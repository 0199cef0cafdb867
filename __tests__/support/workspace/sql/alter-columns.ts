import { sqlError } from '../errors';
import type { Column, State, Table } from '../state';
import { isIdentity, readColumn } from './column-definition';
import { checkColumnNames, findColumn, getColumn, requireColumnMapping, setColumns } from './columns';
import { keysOf, primaryKeyOf, renameInKeys } from './constraints';
import type { Parser } from './parser';
import { maskFor, policyUsing, readMask, renameInPolicies } from './policies';
import { clusterKeys, setClusterKeys } from './properties';
import { readType, typeFields, widens } from './types';

/** Reads an optional FIRST or AFTER, and returns the table's columns with this one in that place. */
function placed(parser: Parser, table: Table, column: Column): Column[] {
  const columns = table.columns.filter((other) => other !== column);
  let index = columns.length;
  if (parser.accept('FIRST')) index = 0;
  else if (parser.accept('AFTER')) index = columns.indexOf(getColumn({ ...table, columns }, parser.identifier())) + 1;
  columns.splice(index, 0, column);
  return columns;
}

export function addColumns(parser: Parser, state: State, table: Table): void {
  const draft = { ...table };
  const definitions = parser.maybeBracketed(() => {
    const definition = readColumn(parser, state);
    draft.columns = placed(parser, draft, definition.column);
    return definition;
  });
  parser.end();
  for (const { column, mask } of definitions) {
    if (!column.nullable || isIdentity(column)) {
      throw sqlError('DELTA_OPERATION_NOT_ALLOWED', 'ADD COLUMN supports neither NOT NULL nor identity columns.');
    }
    if (mask) column.mask = maskFor(state, draft, mask);
  }
  setColumns(table, draft.columns);
}

export function renameColumn(parser: Parser, state: State, table: Table): void {
  const column = getColumn(table, parser.identifier());
  parser.expect('TO');
  const [from, to] = [column.name, parser.identifier()];
  parser.end();
  requireColumnMapping(table, 'DELTA_UNSUPPORTED_RENAME_COLUMN', 'RENAME COLUMN');
  const rename = (name: string) => (name === from ? to : name);
  const names = table.columns.map(({ name }) => rename(name));
  checkColumnNames(table, names);

  column.name = to;
  renameInPolicies(table, from, to);
  renameInKeys(state, table, from, to);
  if (clusterKeys(table).includes(from)) setClusterKeys(table, clusterKeys(table).map(rename));
}

function userOf(table: Table, column: Column): string | undefined {
  if (column.partition_index !== undefined) return 'partitioning';
  if (clusterKeys(table).includes(column.name)) return 'clustering';
  const key = keysOf(table).find(({ child_columns }) => child_columns.includes(column.name));
  return key ? `the key '${key.name}'` : policyUsing(table, column);
}

export function dropColumns(parser: Parser, state: State, table: Table): void {
  const ifExists = parser.accept('IF EXISTS');
  const names = parser.maybeBracketed(() => parser.identifier());
  parser.end();
  const dropped = names.filter((name) => !ifExists || findColumn(table, name)).map((name) => getColumn(table, name));
  if (dropped.length > 0) requireColumnMapping(table, 'DELTA_UNSUPPORTED_DROP_COLUMN', 'DROP COLUMN');
  const columns = table.columns.filter((column) => !dropped.includes(column));
  for (const column of dropped) {
    const user = userOf({ ...table, columns }, column);
    if (user) throw sqlError('COLUMN_IN_USE', `Cannot drop \`${column.name}\`: it is used by ${user}.`);
    const tag = [...(state.tags.get(column)?.keys() ?? [])].find((key) => state.governedTags.has(key));
    if (tag) throw sqlError('CANNOT_DROP_TAGGED_COLUMN', `\`${column.name}\` has the governed tag '${tag}'.`);
  }
  if (columns.length === 0) throw sqlError('DELTA_DROP_COLUMN_ON_SINGLE_FIELD_SCHEMA', 'Cannot drop the last column.');
  setColumns(table, columns);
}

type ColumnChange = (parser: Parser, state: State, table: Table, column: Column) => Partial<Column>;

const changeType: ColumnChange = (parser, _, table, { type_text: from }) => {
  const to = readType(parser);
  if (to !== from && !(widens(from, to) && table.properties['delta.enableTypeWidening'] === 'true')) {
    const rule = 'a type can only widen, and only with delta.enableTypeWidening = true';
    throw sqlError('DELTA_UNSUPPORTED_ALTER_TABLE_CHANGE_COL_OP', `Cannot change ${from} to ${to}: ${rule}.`);
  }
  return typeFields(to);
};

const dropNotNull: ColumnChange = (_, __, table, { name }) => {
  if (primaryKeyOf(table)?.child_columns.includes(name)) {
    throw sqlError('NULLABLE_PRIMARY_KEY', `\`${name}\` is in the primary key, so it cannot be nullable.`);
  }
  return { nullable: true };
};

const FLOW_COLUMN_CHANGES: Record<string, ColumnChange> = {
  COMMENT: (parser) => ({ comment: parser.string() || undefined }),
  'SET MASK': (parser, state, table) => ({ mask: maskFor(state, table, readMask(parser)) }),
  'DROP MASK': () => ({ mask: undefined }),
};

const COLUMN_CHANGES: Record<string, ColumnChange> = {
  ...FLOW_COLUMN_CHANGES,
  'SET NOT NULL': () => ({ nullable: false }),
  'DROP NOT NULL': dropNotNull,
  TYPE: changeType,
};

/** The query of a materialized view or streaming table decides all else about a column. */
export function alterFlowColumn(parser: Parser, state: State, table: Table): void {
  const column = getColumn(table, parser.identifier());
  const change = parser.choose(FLOW_COLUMN_CHANGES)(parser, state, table, column);
  parser.end();
  Object.assign(column, change);
}

export function alterColumn(parser: Parser, state: State, table: Table): void {
  const column = getColumn(table, parser.identifier());
  const moves = parser.at('FIRST') || parser.at('AFTER');
  const columns = moves ? placed(parser, table, column) : table.columns;
  const change = moves ? {} : parser.choose(COLUMN_CHANGES)(parser, state, table, column);
  parser.end();
  Object.assign(column, change);
  setColumns(table, columns);
}
