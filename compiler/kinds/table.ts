import { z } from 'zod';
import { needsColumnMapping } from '../../formats/sql/types';
import { quoted, withArticle } from '../../model/common/text';
import { type Column, isGuarded, type Table } from '../../model/kinds/table';
import { columnNamed, parentName } from '../../model/names';
import { checkAttachment, maskKey, resolveAttachment, resolveMask, rowFilterKey } from '../parts/attachment';
import { checkCarried, columnSchema, resolveColumn } from '../parts/columns';
import { checkForeignKey, columnList, foreignKeySchema, resolveForeignKey } from '../parts/keys';
import { addQuarantine, flowKeys, resolveFlow } from '../parts/pipeline-table';
import { refuseUnmanaged, securable, securableKeys, tagsKey } from '../parts/securable';
import type { Context } from '../resolve/context';
import type { Entry } from '../resolve/entry';
import { defineKind } from '../resolve/kind';
import { list, mapOf, oneOrMore, openChoice, optional, struct, text } from '../schema/builders';
import { findLayer, layerKey } from './layer';
import { storageUrl, withoutFinalSlash } from './namespace';

export const tableSchema = struct({
  ...securableKeys,
  tags: tagsKey,
  columns: optional(
    list(columnSchema).min(1),
    'Its columns, in order. Without them, those of an unmanaged table are unknown.',
  ),
  primary_key: optional(oneOrMore(text), 'The columns of its primary key. Only recorded when managed is false.'),
  foreign_keys: optional(list(foreignKeySchema), 'Its foreign keys. Only recorded when managed is false.'),
  cluster_by: optional(z.union([text, list(text).min(1).max(4)]), 'auto, none, or up to four columns.'),
  partition_by: optional(oneOrMore(text), 'Partition columns. Changing them replaces the table.'),
  properties: optional(mapOf(text), 'Table properties. Removing one does not unset it.'),
  location: optional(storageUrl, 'Makes it an external table at this URL.'),
  format: optional(
    openChoice('DELTA', 'PARQUET', 'CSV', 'JSON', 'AVRO', 'ORC', 'TEXT'),
    'The file format of an external table. Default: delta.',
  ),
  options: optional(mapOf(text), 'Options of the file format. Changing them replaces the table.'),
  layer: layerKey,
  ...flowKeys,
  row_filter: rowFilterKey,
  masks: optional(
    mapOf(maskKey.unwrap()),
    'Masks by column name, for an unmanaged table whose columns are not listed.',
  ),
});

type TableEntry = Entry<z.output<typeof tableSchema>>;

const UNESCAPED = /['\\]/;

export function checkProperties(
  key: string,
  { spec, at }: Entry<{ properties?: Map<string, string>; options?: Map<string, string> }>,
  context: Context,
): Map<string, string> {
  const map = spec[key === 'options' ? 'options' : 'properties'] ?? new Map<string, string>();
  for (const [name, value] of map) {
    checkCarried(`this key of ${key}`, name, at.get(key, name).key, UNESCAPED, context);
    checkCarried(`this value of ${key}`, value, at.get(key, name), UNESCAPED, context);
  }
  return map;
}

function checkSubstitution({ name, type, at }: Column, { problems }: Context): void {
  const [found] = /\$\{[^\s}]+\}/.exec(`${name} ${type}`) ?? [];
  if (!found) return;
  const message = `open-source Spark substitutes ${quoted(found)} in the name of a column or field, and Databricks may too`;
  problems.add('unsupported-text', at, message, 'use a name without ${', { severity: 'warning' });
}

function resolveColumns(entry: TableEntry, context: Context): Column[] | undefined {
  const { spec, at, scope } = entry;
  const madeBy = spec.pipeline === undefined ? (spec.managed === false ? 'others' : 'provider') : 'pipeline';
  if (!spec.columns) {
    if (madeBy === 'provider') {
      context.missing(
        entry,
        'columns is missing',
        'list them, or set managed: false if something else creates the table',
      );
    }
    return undefined;
  }
  const all = spec.columns.map((column, index) =>
    resolveColumn(column, { at: at.get('columns', index), scope }, madeBy, context),
  );
  if (madeBy !== 'others') for (const column of all) checkSubstitution(column, context);
  const renamed = all.flatMap(({ renamedFrom }, index) =>
    renamedFrom === undefined ? [] : [{ name: renamedFrom, index, at: at.get('columns', index, 'renamed_from') }],
  );
  for (const { name, index, at: where } of context.distinct('renamed_from', renamed, (item) => item)) {
    const holder = columnNamed(all, name);
    if (!holder || holder === all[index]) continue;
    const hint = 'apply the rename first, then take renamed_from out and reuse the name';
    context.problems.add('invalid-value', where, `${quoted(name)} is both an old name and a column`, hint);
  }
  return context.distinct('column', all, (column) => column);
}

function resolveLayout(table: Table, entry: TableEntry, context: Context): void {
  const { spec, at } = entry;
  const { problems } = context;
  context.oneOf(spec, at, ['cluster_by', 'partition_by']);
  const word = typeof spec.cluster_by === 'string' ? spec.cluster_by.toLowerCase() : undefined;
  if (word === 'auto' || word === 'none') table.clusterBy = word;
  else if (spec.cluster_by) {
    table.clusterBy = columnList(table, [spec.cluster_by].flat(), at.get('cluster_by'), context);
  }
  if (Array.isArray(table.clusterBy) && /^(auto|none)$/i.test(table.clusterBy.join())) {
    problems.add(
      'unsupported-text',
      at.get('cluster_by'),
      'the provider takes a lone column of this name for a keyword',
      'cluster by a second column too',
    );
  }
  table.partitionBy = columnList(table, spec.partition_by ?? [], at.get('partition_by'), context);
  for (const [index, name] of (table.flow ? [] : table.partitionBy).entries()) {
    checkCarried('a partition column', name, at.get('partition_by', index), /\W/, context);
  }
  if (table.format !== 'DELTA') {
    if (spec.location === undefined) {
      context.missing(
        entry,
        `${withArticle(table.format)} table needs a location`,
        'only Delta tables can be managed by Databricks',
      );
    }
    context.forbid(spec, at, ['cluster_by', 'layer'], `on ${withArticle(table.format)} table`);
  }
  if (
    table.format === 'DELTA' &&
    table.columns?.some(({ name, type }) => needsColumnMapping(name, type)) &&
    !table.properties.has(COLUMN_MAPPING)
  ) {
    table.properties.set(COLUMN_MAPPING, 'name');
  }
}

const COLUMN_MAPPING = 'delta.columnMapping.mode';

function applyLayer(table: Table, { spec, at }: TableEntry, context: Context): void {
  const layer =
    findLayer(spec.layer, at.get('layer'), context) ?? context.estate.schemas.get(parentName(table.name))?.layer;
  if (!layer || table.format !== 'DELTA' || (table.flow && !table.sql)) return;
  table.defaults = new Map();
  for (const [key, given] of layer) {
    const property = /^property (.*)/s.exec(key)?.[1];
    if (property !== undefined && !table.properties.has(property)) table.properties.set(property, given.value);
    // Automatic clustering is for managed tables that have no layout of their own.
    else if (key === 'cluster_by' && !table.clusterBy && table.partitionBy.length === 0 && !table.location) {
      table.clusterBy = 'auto';
    } else continue;
    table.defaults.set(key, given);
  }
}

function resolveKeys(table: Table, { spec, at, scope }: TableEntry, context: Context): void {
  table.primaryKey = columnList(table, spec.primary_key ?? [], at.get('primary_key'), context);
  for (const name of table.primaryKey) {
    const column = columnNamed(table.columns, name);
    const index = spec.columns?.findIndex((other) => other.name === name) ?? -1;
    if (spec.columns?.[index]?.nullable) {
      context.problems.add(
        'invalid-key',
        at.get('columns', index, 'nullable'),
        `${name} is in the primary key, so it cannot be nullable`,
        'set nullable: false',
      );
    }
    if (column) column.nullable = false;
  }
  const keys = (spec.foreign_keys ?? []).flatMap((key, index) =>
    resolveForeignKey(key, table, { at: at.get('foreign_keys', index), scope }, context),
  );
  table.foreignKeys = context.distinct('a foreign key on', keys, (key) => ({
    name: key.columns.join(', '),
    at: key.at,
  }));
}

function resolvePolicies(table: Table, { spec, at, scope }: TableEntry, context: Context): void {
  table.rowFilter = spec.row_filter && resolveAttachment(spec.row_filter, { at: at.get('row_filter'), scope }, context);
  if (table.rowFilter) checkAttachment(table.rowFilter, table, undefined, context);
  if (spec.columns) context.forbid(spec, at, ['masks'], 'beside columns: put mask on the column');
  for (const { name, mask } of table.columns ?? []) if (mask) table.masks.set(name, mask);
  const loose = [...(spec.masks ?? [])].map(([name, given]) => ({ name, given, at: at.get('masks', name) }));
  for (const { name, given, at: where } of context.distinct('a mask on', loose, (item) => item)) {
    const mask = resolveMask(given, { at: where, scope }, context);
    if (mask) table.masks.set(name, mask);
  }
  for (const [name, mask] of table.masks) checkAttachment(mask, table, name, context);
}

export const tables = defineKind({
  key: 'tables',
  label: 'table',
  description: 'Tables, with their keys, row filter and masks.',
  namespace: 'table',
  schema: tableSchema,
  resolve(entry, context) {
    const { spec, at } = entry;
    const table: Table = securable(entry, context, {
      kind: 'table',
      columns: resolveColumns(entry, context),
      primaryKey: [],
      foreignKeys: [],
      partitionBy: [],
      // A pipeline's SQL is ours, and carries any text.
      properties:
        spec.pipeline === undefined ? checkProperties('properties', entry, context) : new Map(spec.properties),
      options: checkProperties('options', entry, context),
      format: spec.format ?? 'DELTA',
      location: withoutFinalSlash(spec.location),
      masks: new Map(),
      tagged: [],
      ...resolveFlow(entry, context),
    });
    refuseUnmanaged(entry, ['cluster_by', 'partition_by', 'properties', 'format', 'options', 'layer'], context);
    if (table.managed) {
      if (!table.flow) checkCarried('the description', spec.description, at.get('description'), /\\/, context);
      checkCarried('the location', spec.location, at.get('location'), UNESCAPED, context);
      resolveLayout(table, entry, context);
      applyLayer(table, entry, context);
    }
    resolveKeys(table, entry, context);
    resolvePolicies(table, entry, context);
    if (!table.flow && (table.managed || isGuarded(table))) context.requireWarehouse(at);
    context.estate.tables.set(table.name, table);
    addQuarantine(table, entry, context);
  },
  finish(context) {
    for (const table of context.estate.tables.values()) {
      for (const key of table.foreignKeys) checkForeignKey(key, table, context);
    }
  },
});
