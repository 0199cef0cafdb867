import { sqlError } from '../errors';
import { firstRepeat } from '../json';
import type { Column, Table } from '../state';
import { fieldsOf } from './fields';

export const findColumn = (table: Table, name: string) =>
  table.columns.find((column) => column.name.toLowerCase() === name.toLowerCase());

export function getColumn(table: Table, name: string): Column {
  const column = findColumn(table, name);
  if (!column) throw sqlError('UNRESOLVED_COLUMN', `Column \`${name}\` does not exist in ${table.full_name}.`);
  return column;
}

/** The names as the table spells them. */
export const columnNames = (table: Table, names: string[]) => names.map((name) => getColumn(table, name).name);

export function requireColumnMapping(table: Table, errorClass: string, what: string): void {
  if (table.properties['delta.columnMapping.mode'] !== 'name') {
    throw sqlError(errorClass, `${what} needs the table property delta.columnMapping.mode = 'name'.`);
  }
}

export function checkColumnNames(table: Table, names: string[]): void {
  const repeated = firstRepeat(names.map((name) => name.toLowerCase()));
  if (repeated) throw sqlError('COLUMN_ALREADY_EXISTS', `The column \`${repeated}\` already exists.`);
  const special = names.find((name) => /[ ,;{}()=\t\n]/.test(name));
  if (special && table.data_source_format === 'DELTA') {
    requireColumnMapping(table, 'DELTA_INVALID_CHARACTERS_IN_COLUMN_NAMES', `The column name \`${special}\``);
  }
}

export function checkFieldNames(table: Table, type: string): void {
  const fields = type.includes('<') ? fieldsOf(type) : [];
  checkColumnNames(
    table,
    fields.map(({ name }) => name),
  );
  for (const field of fields) checkFieldNames(table, field.type);
}

export function setColumns(table: Table, columns: Column[]): void {
  for (const { type_text } of columns) checkFieldNames(table, type_text);
  checkColumnNames(
    table,
    columns.map(({ name }) => name),
  );
  table.columns = columns.map((column, position) => Object.assign(column, { position }));
}
