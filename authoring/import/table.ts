import { canonicalType, sameType } from '../../formats/sql/types';
import { nonEmpty } from '../../model/common/json';
import { lookup, quoted } from '../../model/common/text';
import { columnNamed, fullName } from '../../model/names';
import type { Origin } from '../../model/source/origin';
import { refuse } from './input';
import { defined, type Imported, mapOrNothing } from './plain';

/** A table as a file of any format describes it, and the way from there to a spec. */

export interface ColumnInput {
  name: string;
  type: string;
  nullable: boolean;
  description?: string;
}

export interface KeyInput {
  columns: string[];
  parent: string;
  parentColumns: string[];
}

export interface TableInput {
  name: string;
  at: Origin | string;
  description?: string;
  columns: ColumnInput[];
  primaryKey: string[];
  foreignKeys: KeyInput[];
  properties: [string, string][];
  notes: string[];
}

/** What is known of the table that a key refers to. */
export interface Parent {
  primaryKey: string[];
  columns?: { name: string; type: string }[];
}

const NULLABLE = { '': true, yes: true, y: true, true: true, 1: true, no: false, n: false, false: false, 0: false };
/** The provider puts these into SQL unescaped, so characters that look the same stand in. */
const LOOKALIKES: Record<string, string> = { '\\': '\uFF3C', "'": '\u2019' };

export function tableName(written: string, scope: readonly string[], at: Origin | string): string {
  const name = written.trim().replaceAll('`', '');
  if (name.split('.').length + scope.length < 3) {
    refuse(at, `${quoted(name)} names no catalog and schema`, 'pass --scope catalog.schema');
  }
  const result = fullName(name, 3, scope);
  return 'name' in result ? result.name : refuse(at, result.message);
}

export function addColumn(
  { name: table, columns }: TableInput,
  given: Partial<Record<keyof ColumnInput, string>>,
  at: (key: keyof ColumnInput) => Origin | string,
): void {
  const name = given.name?.trim();
  if (!name) refuse(at('name'), 'this column has no name');
  if (/[`\p{Cc}]/u.test(name)) refuse(at('name'), `the column name ${quoted(name)} holds a backtick or a line break`);
  if (columnNamed(columns, name)) refuse(at('name'), `${table} has the column ${quoted(name)} twice`);
  if (!given.type?.trim()) refuse(at('type'), `column ${quoted(name)} has no type`);
  const type = canonicalType(given.type.trim());
  if (!('type' in type)) refuse(at('type'), type.message, type.hint);
  const nullable =
    lookup(NULLABLE, given.nullable?.trim().toLowerCase() ?? '') ??
    refuse(
      at('nullable'),
      `${quoted(given.nullable ?? '')} does not say whether ${name} is nullable`,
      'write YES or NO',
    );
  columns.push({ name, type: type.type, nullable, description: given.description?.trim() || undefined });
}

/** Why Databricks would refuse the key. */
function keyFault(key: KeyInput, table: TableInput, parent: Parent | undefined): string | undefined {
  const theirs = nonEmpty(key.parentColumns) ?? parent?.primaryKey ?? [];
  const spelled = (names: string[]): string =>
    names
      .map((name) => name.toLowerCase())
      .sort()
      .join();
  if (!parent && theirs.length === 0) return 'that table is unknown, and the key names none of its columns';
  if (parent && (parent.columns || parent.primaryKey.length > 0) && spelled(theirs) !== spelled(parent.primaryKey)) {
    return `a key must refer to the primary key, which is ${parent.primaryKey.join(', ') || 'missing'}`;
  }
  if (theirs.length !== key.columns.length) return 'the two sides differ in their number of columns';
  const misfit = key.columns.find((name, index) => {
    const [own, other] = [columnNamed(table.columns, name), columnNamed(parent?.columns, theirs[index] ?? '')];
    return own && other && !sameType(own.type, other.type);
  });
  return misfit && `${misfit} has another type there`;
}

/** @returns also the parents of its keys that nothing declares */
export function tableSpec(
  table: TableInput,
  parentOf: (name: string) => Parent | undefined,
): Imported & { unknownParents: string[] } {
  const notes = [...table.notes];
  const carried = (what: string, text: string | undefined, forbidden = /\\/g): string | undefined => {
    const result = text?.replace(forbidden, (found) => LOOKALIKES[found] ?? found);
    if (result !== text) notes.push(`${what} holds a character that the provider cannot carry; one like it stands in`);
    return result;
  };
  const columns = table.columns.map(({ name, type, nullable, description }) => {
    const isKey = table.primaryKey.includes(name);
    return defined({
      name,
      type,
      nullable: nullable && !isKey ? undefined : false,
      description: carried(`the description of ${name}`, description),
    });
  });
  const keys = table.foreignKeys.filter((key) => {
    const fault = keyFault(key, table, parentOf(key.parent));
    const target = `${key.parent}(${key.parentColumns.join(', ')})`;
    if (fault) notes.push(`the foreign key from ${key.columns.join(', ')} to ${target} is left out: ${fault}`);
    return !fault;
  });
  const spec = defined({
    description: carried('the description', table.description),
    columns,
    primary_key: nonEmpty(table.primaryKey),
    foreign_keys: nonEmpty(
      keys.map((key) =>
        defined({ columns: key.columns, references: key.parent, referenced_columns: nonEmpty(key.parentColumns) }),
      ),
    ),
    properties: mapOrNothing(
      table.properties.map(([key, value]) => [
        carried(`the key ${key}`, key, /['\\]/g) ?? key,
        carried(`the property ${key}`, value, /['\\]/g),
      ]),
    ),
  });
  return { spec, notes, unknownParents: keys.map(({ parent }) => parent).filter((name) => !parentOf(name)) };
}
