import { sqlError } from '../errors';
import { firstRepeat } from '../json';
import { childrenOf, dropForeignKeysTo, getSecurable } from '../securables';
import type { Key, State, Table } from '../state';
import { columnNames, getColumn } from './columns';
import type { Parser } from './parser';
import { CHECK_PREFIX } from './properties';
import { getTable } from './references';

export const keysOf = (table: Table): Key[] =>
  table.table_constraints.flatMap((item) => item.primary_key_constraint ?? item.foreign_key_constraint ?? []);

export const primaryKeyOf = (table: Table) =>
  table.table_constraints.find((item) => item.primary_key_constraint)?.primary_key_constraint;

const foreignKeysTo = (state: State, parent: Table) =>
  [...state.tables.values()]
    .flatMap((table) => table.table_constraints.flatMap((item) => item.foreign_key_constraint ?? []))
    .filter((key) => key.parent_table === parent.full_name);

function endKey(parser: Parser): void {
  const options = ['NOT ENFORCED', 'RELY', 'NORELY', 'MATCH FULL', 'ON UPDATE NO ACTION', 'ON DELETE NO ACTION'];
  parser.clauses(Object.fromEntries(options.map((option) => [option, () => undefined])));
  parser.end();
}

function newKey(state: State, table: Table, name: string, columns: string[]): Key {
  const schema = getSecurable(state, 'schema', `${table.catalog_name}.${table.schema_name}`);
  if (childrenOf(state, 'table', schema).some((other) => keysOf(other).some((key) => key.name === name))) {
    throw sqlError(
      'CONSTRAINT_ALREADY_EXISTS_IN_SCHEMA',
      `Constraint '${name}' already exists in ${schema.full_name}.`,
    );
  }
  const child_columns = columnNames(table, columns);
  if (firstRepeat(child_columns)) throw sqlError('DUPLICATE_KEY_COLUMN', `'${name}' names a column twice.`);
  return { name, child_columns };
}

function addPrimaryKey(parser: Parser, state: State, table: Table, name: string): void {
  const columns = parser.bracketed(() => {
    const column = parser.identifier();
    parser.accept('TIMESERIES');
    return column;
  });
  endKey(parser);
  const key = newKey(state, table, name, columns);
  if (primaryKeyOf(table)) throw sqlError('MULTIPLE_PRIMARY_KEYS', `${table.full_name} already has a primary key.`);
  const nullable = columns.find((column) => getColumn(table, column).nullable);
  if (nullable) throw sqlError('NULLABLE_PRIMARY_KEY', `The primary key column \`${nullable}\` is nullable.`);
  table.table_constraints.push({ primary_key_constraint: key });
}

function addForeignKey(parser: Parser, state: State, table: Table, name: string): void {
  const columns = parser.identifiers();
  parser.expect('REFERENCES');
  const parent = getTable(state, parser.fullName());
  const written = parser.at('(') ? parser.identifiers() : undefined;
  endKey(parser);
  const key = newKey(state, table, name, columns);
  const primary = primaryKeyOf(parent)?.child_columns ?? [];
  const parent_columns = written ? columnNames(parent, written) : primary;
  if (primary.length === 0 || [...parent_columns].sort().join() !== [...primary].sort().join()) {
    throw sqlError(
      'FOREIGN_KEY_WITHOUT_PRIMARY_KEY',
      `'${name}' must refer to the primary key of ${parent.full_name}.`,
    );
  }
  const types = (owner: Table, names: string[]) => names.map((column) => getColumn(owner, column).type_text).join();
  if (types(table, columns) !== types(parent, parent_columns)) {
    throw sqlError('FOREIGN_KEY_MISMATCH', `The columns of '${name}' differ in number or type from the primary key.`);
  }
  table.table_constraints.push({ foreign_key_constraint: { ...key, parent_table: parent.full_name, parent_columns } });
}

function addCheck(parser: Parser, _: State, table: Table, name: string): void {
  parser.expect('(');
  const condition = parser.source();
  parser.expect(')');
  parser.end();
  if (table.row_filter || table.columns.some(({ mask }) => mask)) {
    throw sqlError('FEATURE_NOT_SUPPORTED.CHECK_CONSTRAINT', 'A table with a filter or mask has no CHECK constraint.');
  }
  if (CHECK_PREFIX + name in table.properties) {
    throw sqlError('DELTA_CONSTRAINT_ALREADY_EXISTS', `Constraint '${name}' already exists.`);
  }
  table.properties[CHECK_PREFIX + name] = condition;
}

export function addConstraint(parser: Parser, state: State, table: Table): void {
  const name = parser.identifier().toLowerCase();
  const add = parser.choose({ 'PRIMARY KEY': addPrimaryKey, 'FOREIGN KEY': addForeignKey, CHECK: addCheck });
  add(parser, state, table, name);
}

function drop(parser: Parser, state: State, table: Table, readName: () => string): void {
  const ifExists = parser.accept('IF EXISTS');
  const name = readName();
  const cascade = !parser.accept('RESTRICT') && parser.accept('CASCADE');
  parser.end();
  if (!ifExists && !keysOf(table).some((key) => key.name === name) && !(CHECK_PREFIX + name in table.properties)) {
    throw sqlError('CONSTRAINT_DOES_NOT_EXIST', `${table.full_name} has no constraint '${name}'.`);
  }
  if (primaryKeyOf(table)?.name === name) {
    const [child] = foreignKeysTo(state, table);
    if (child && !cascade) throw sqlError('REFERENCED_KEY', `'${child.name}' refers to '${name}': use CASCADE.`);
    dropForeignKeysTo(state, table);
  }
  delete table.properties[CHECK_PREFIX + name];
  table.table_constraints = table.table_constraints.filter(
    (item) => (item.primary_key_constraint ?? item.foreign_key_constraint)?.name !== name,
  );
}

export const dropConstraint = (parser: Parser, state: State, table: Table) =>
  drop(parser, state, table, () => parser.identifier().toLowerCase());

export const dropPrimaryKey = (parser: Parser, state: State, table: Table) =>
  drop(parser, state, table, () => primaryKeyOf(table)?.name ?? 'PRIMARY KEY');

export function renameInKeys(state: State, table: Table, from: string, to: string): void {
  const rename = (names: string[]) => names.map((name) => (name === from ? to : name));
  for (const key of keysOf(table)) key.child_columns = rename(key.child_columns);
  for (const key of foreignKeysTo(state, table)) key.parent_columns = rename(key.parent_columns);
}
