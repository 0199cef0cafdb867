import { sqlError } from '../errors';
import type { Column, State, Table } from '../state';
import { isIdentity, readColumn } from './column-definition';
import { checkColumnNames, checkFieldNames, findColumn, getColumn, requireColumnMapping, setColumns } from './columns';
import { keysOf, primaryKeyOf, renameInKeys } from './constraints';
import { requireFeatures } from './features';
import { editFields, type Field, getField } from './fields';
import type { Parser } from './parser';
import { maskFor, policyUsing, readMask, renameInPolicies } from './policies';
import { checkConstraintsOf, clusterKeys, setClusterKeys } from './properties';
import { isIdentifier, tokenize } from './tokenizer';
import { lengthens, readType, typeFields, widens } from './types';

/** Reads an optional FIRST or AFTER, and returns the columns or fields with this one in that place. */
function placed<T extends { name: string }>(parser: Parser, all: T[], item: T): T[] {
  const others = all.filter((other) => other !== item);
  let index = others.length;
  if (parser.accept('FIRST')) index = 0;
  else if (parser.accept('AFTER')) index = others.indexOf(getField(others, parser.identifier())) + 1;
  others.splice(index, 0, item);
  return others;
}

const readPath = (parser: Parser) => parser.separated(() => parser.identifier(), '.');

/** Reads the rest of the statement, and changes the fields among which the path ends. */
function editNested(parser: Parser, table: Table, path: string[], edit: (fields: Field[], name: string) => Field[]) {
  const [name = '', ...inside] = path;
  const column = getColumn(table, name);
  const type = editFields(column.type_text, inside.slice(0, -1), (fields) => edit(fields, inside.at(-1) ?? ''));
  parser.end();
  checkFieldNames(table, type);
  requireFeatures(table, type);
  column.type_text = type;
}

export function addColumns(parser: Parser, state: State, table: Table): void {
  if (parser.atNestedName()) {
    return editNested(parser, table, readPath(parser), (fields, name) => {
      const field = { name, type: readType(parser) };
      return placed(parser, fields, field);
    });
  }
  const draft = { ...table };
  const definitions = parser.maybeBracketed(() => {
    const definition = readColumn(parser, state);
    draft.columns = placed(parser, draft.columns, definition.column);
    return definition;
  });
  parser.end();
  for (const { column, mask } of definitions) {
    if (!column.nullable || isIdentity(column)) {
      throw sqlError('DELTA_OPERATION_NOT_ALLOWED', 'ADD COLUMN supports neither NOT NULL nor identity columns.');
    }
    requireFeatures(table, column.type_text);
    if (mask) column.mask = maskFor(state, draft, mask);
    if (state.withRows.has(table)) state.withNulls.add(column);
  }
  setColumns(table, draft.columns);
}

function refuseIfChecked(table: Table, { name }: Column): void {
  const names = (key: string) => tokenize(table.properties[key] ?? '').filter(isIdentifier);
  const key = checkConstraintsOf(table).find((key) =>
    names(key).some(({ value }) => value.toLowerCase() === name.toLowerCase()),
  );
  if (key) throw sqlError('DELTA_CONSTRAINT_DEPENDENT_COLUMN_CHANGE', `\`${name}\` is used by ${key}.`);
}

export function renameColumn(parser: Parser, state: State, table: Table): void {
  const column = getColumn(table, parser.identifier());
  parser.expect('TO');
  const [from, to] = [column.name, parser.identifier()];
  parser.end();
  requireColumnMapping(table, 'DELTA_UNSUPPORTED_RENAME_COLUMN', 'RENAME COLUMN');
  const rename = (name: string) => (name === from ? to : name);
  // The new name is compared with the old one too, so a change of case alone is refused.
  checkColumnNames(table, [...table.columns.map(({ name }) => name), to]);
  refuseIfChecked(table, column);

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
    refuseIfChecked(table, column);
    const tag = [...(state.tags.get(column)?.keys() ?? [])].find((key) => state.governedTags.has(key));
    if (tag) throw sqlError('CANNOT_DROP_TAGGED_COLUMN', `\`${column.name}\` has the governed tag '${tag}'.`);
  }
  if (columns.length === 0) throw sqlError('DELTA_DROP_COLUMN_ON_SINGLE_FIELD_SCHEMA', 'Cannot drop the last column.');
  setColumns(table, columns);
}

type ColumnChange = (parser: Parser, state: State, table: Table, column: Column) => Partial<Column>;

function checkTypeChange(table: Table, from: string, to: string): void {
  if (to.includes('<')) throw sqlError('CANNOT_UPDATE_FIELD', 'Change a struct, array or map by what is inside it.');
  if (to === from || lengthens(from, to)) return;
  if (!widens(from, to) || table.properties['delta.enableTypeWidening'] !== 'true') {
    const rule = 'a type can only widen, and only with delta.enableTypeWidening = true';
    throw sqlError('DELTA_UNSUPPORTED_ALTER_TABLE_CHANGE_COL_OP', `Cannot change ${from} to ${to}: ${rule}.`);
  }
  requireFeatures(table, to);
}

const changeType: ColumnChange = (parser, _, table, column) => {
  const to = readType(parser);
  checkTypeChange(table, column.type_text, to);
  if (widens(column.type_text, to)) refuseIfChecked(table, column);
  return typeFields(to);
};

const setNotNull: ColumnChange = (_, state, __, column) => {
  if (state.withNulls.has(column)) {
    throw sqlError('DELTA_NEW_NOT_NULL_VIOLATION', `Rows violate the new NOT NULL constraint on \`${column.name}\`.`);
  }
  return { nullable: false };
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
  'SET NOT NULL': setNotNull,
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

function alterField(parser: Parser, table: Table, fields: Field[], field: Field): Field[] {
  if (parser.at('FIRST') || parser.at('AFTER')) return placed(parser, fields, field);
  parser.expect('TYPE');
  const to = readType(parser);
  // Delta takes nested text for a string, and leaves the length that it checks as it was.
  const isText = lengthens(field.type, 'string');
  checkTypeChange(table, isText ? 'string' : field.type, to);
  if (!isText) field.type = to;
  return fields;
}

export function alterColumn(parser: Parser, state: State, table: Table): void {
  if (parser.atNestedName()) {
    const edit = (fields: Field[], name: string) => alterField(parser, table, fields, getField(fields, name));
    return editNested(parser, table, readPath(parser), edit);
  }
  const column = getColumn(table, parser.identifier());
  const moves = parser.at('FIRST') || parser.at('AFTER');
  const columns = moves ? placed(parser, table.columns, column) : table.columns;
  const change = moves ? {} : parser.choose(COLUMN_CHANGES)(parser, state, table, column);
  parser.end();
  Object.assign(column, change);
  setColumns(table, columns);
}
