import type { z } from 'zod';
import { sameType } from '../../formats/sql/types';
import { plural } from '../../model/common/text';
import type { ForeignKey, Table } from '../../model/kinds/table';
import { columnNamed } from '../../model/names';
import type { Origin } from '../../model/source/origin';
import type { Context } from '../resolve/context';
import type { Site } from '../resolve/entry';
import { oneOrMore, optional, required, struct, text } from '../schema/builders';
import { findColumn } from './find-column';

export const foreignKeySchema = struct({
  columns: required(oneOrMore(text), 'The columns of this table.'),
  references: required(text, 'The parent table.'),
  referenced_columns: optional(
    oneOrMore(text),
    "The parent's columns, in the order of columns. Default: its primary key.",
  ),
});

/** Distinct columns of a table, by their declared names. */
export function columnList(
  table: Pick<Table, 'name' | 'columns'>,
  written: readonly string[],
  at: Origin,
  context: Context,
): string[] {
  const named = written.map((name, index) => ({
    name: findColumn(table, name, at.get(index), context),
    at: at.get(index),
  }));
  return context.distinct('column', named, (column) => column).map(({ name }) => name);
}

export function resolveForeignKey(
  spec: z.output<typeof foreignKeySchema>,
  table: Table,
  { at, scope }: Site,
  context: Context,
): ForeignKey[] {
  const parent = context.find('table', spec.references, at.get('references'), scope);
  const columns = columnList(table, spec.columns, at.get('columns'), context);
  return parent === undefined ? [] : [{ at, columns, parent, parentColumns: spec.referenced_columns ?? [] }];
}

/** Runs once every table is known. */
export function checkForeignKey(key: ForeignKey, table: Table, context: Context): void {
  const invalid = (at: Origin, message: string, hint?: string): void =>
    context.problems.add('invalid-key', at, message, hint);
  const parent = context.estate.tables.get(key.parent);
  const references = key.at.get('references');
  if (!parent) {
    if (context.declared('table').get(key.parent)?.kind !== 'tables') {
      invalid(references, `${key.parent} is a view`, 'refer to a table');
    }
    return;
  }
  const given = columnList(parent, key.parentColumns, key.at.get('referenced_columns'), context);
  const { primaryKey } = parent;
  if (primaryKey.length === 0 && (parent.managed || given.length === 0)) {
    return invalid(references, `${parent.name} has no primary key`, 'give it a primary_key');
  }
  key.parentColumns = given.length > 0 ? given : primaryKey;
  if (primaryKey.length > 0 && [...key.parentColumns].sort().join() !== [...primaryKey].sort().join()) {
    return invalid(key.at.get('referenced_columns'), `the primary key of ${parent.name} is ${primaryKey.join(', ')}`);
  }
  if (key.columns.length !== key.parentColumns.length) {
    const message = `this key has ${plural(key.columns.length, 'column')}, and that of ${parent.name} has ${key.parentColumns.length}`;
    return invalid(key.at.get('columns'), message);
  }
  for (const [index, name] of key.columns.entries()) {
    const [own, other] = [
      columnNamed(table.columns, name),
      columnNamed(parent.columns, key.parentColumns[index] ?? ''),
    ];
    if (own?.type && other?.type && !sameType(own.type, other.type)) {
      invalid(
        key.at.get('columns', index),
        `${name} is ${own.type}, but ${parent.name}.${other.name} is ${other.type}`,
        'make the types equal',
      );
    }
  }
}
