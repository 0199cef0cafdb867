import { listOf, objectOf, objectsOf, textOf } from '../../model/common/json';
import { isRecord, listed, quoted, unique } from '../../model/common/text';
import { columnNamed } from '../../model/names';
import type { Origin } from '../../model/source/origin';
import { type Parsed, refuse } from './input';
import { addColumn, type TableInput, tableName } from './table';

const TABLE_KEYS = 'table_name catalog schema description comment columns primary_key foreign_keys table_properties';
const COLUMN_KEYS = 'name type data_type nullable description comment';

function names(given: unknown): string[] {
  const all = typeof given === 'string' ? given.split(',') : listOf(given).map((name) => textOf(name) ?? '');
  return all.map((name) => name.trim().replaceAll('`', '')).filter(Boolean);
}

const others = (item: object, known: string): string[] =>
  Object.keys(item).filter((key) => !known.split(' ').includes(key));

/** One table in the convention of `table_name`, `columns`, `primary_key` and `foreign_keys`. */
export function yamlTable({ value, at }: Parsed, scope: readonly string[]): TableInput {
  const given = objectOf(value);
  const [catalog, schema] = [textOf(given.catalog) ?? scope[0], textOf(given.schema) ?? scope[1]];
  const written = textOf(given.table_name) ?? refuse(at.get('table_name'), 'table_name must be a name');
  const name = tableName(written, catalog ? [catalog, ...(schema ? [schema] : [])] : [], at.get('table_name'));
  const columns = objectsOf(given.columns);
  if (columns.length === 0) refuse(at.get('columns'), `${name} has no list of columns`);
  const properties = Object.entries(objectOf(given.table_properties));
  const unused = unique([
    ...others(given, TABLE_KEYS),
    ...columns.flatMap((column) => others(column, COLUMN_KEYS).map((key) => `columns.${key}`)),
    ...properties.flatMap(([key, item]) => (typeof item === 'string' ? [] : [`table_properties.${key}`])),
  ]);
  const table: TableInput = {
    name,
    at: at.get('table_name'),
    description: textOf(given.description ?? given.comment)?.trim() || undefined,
    columns: [],
    primaryKey: [],
    foreignKeys: [],
    properties: properties.filter((entry): entry is [string, string] => typeof entry[1] === 'string'),
    notes: unused.length > 0 ? [`a spec has no key for ${listed(unused, 'or', 50)}`] : [],
  };
  for (const [index, column] of columns.entries()) {
    const cells = {
      name: textOf(column.name),
      type: textOf(column.type ?? column.data_type),
      nullable: textOf(column.nullable),
      description: textOf(column.description ?? column.comment),
    };
    addColumn(table, cells, (key) => at.get('columns', index, key));
  }
  const own = (list: unknown, where: Origin): string[] =>
    names(list).map(
      (column) => columnNamed(table.columns, column)?.name ?? refuse(where, `${name} has no column ${quoted(column)}`),
    );
  table.primaryKey = own(
    isRecord(given.primary_key) ? given.primary_key.columns : given.primary_key,
    at.get('primary_key'),
  );
  if (given.foreign_keys && !Array.isArray(given.foreign_keys)) {
    refuse(at.get('foreign_keys'), 'foreign_keys must be a list');
  }
  table.foreignKeys = objectsOf(given.foreign_keys).map((key, index) => {
    const where = at.get('foreign_keys', index);
    const [, parent, inner] = /^([^()]+)(?:\(([^()]*)\))?$/.exec(textOf(key.references)?.trim() ?? '') ?? [];
    const keyColumns = own(key.columns ?? key.column, where.get('columns'));
    if (!parent || keyColumns.length === 0) refuse(where, 'a foreign key needs columns, and references: table(column)');
    return {
      columns: keyColumns,
      parent: tableName(parent, name.split('.').slice(0, 2), where.get('references')),
      parentColumns: names(inner ?? key.ref_columns ?? key.referenced_columns),
    };
  });
  return table;
}
