import { createHash } from 'node:crypto';
import { identifierList, literal, rowFilterClause } from '../../formats/sql/clauses';
import { holdFunctionIn } from '../../formats/sql/hold';
import { addressOf } from '../../model/addresses';
import { nonEmpty } from '../../model/common/json';
import { compare } from '../../model/common/text';
import { attachmentsOf, isGuarded, type Table } from '../../model/kinds/table';
import { columnNamed, parentName, shortName } from '../../model/names';
import { passingName } from '../../workspace/runner/plan/column-match';
import type { Tag } from '../../model/parts/securable';
import type { ForeignKey, WantedColumn, WantedObject } from '../../workspace/runner/wanted';
import { awaitBeforeClose, emitGovernance } from '../parts/governance';
import { common, locationOf } from '../parts/lifecycle';
import { awaitStacks, objectsRead, parentOf, warehouseId } from '../parts/references';
import { createdOnly, foreignColumns, guardOf, propertiesOf, withOverrides } from '../parts/sql-table';
import { tagsOf } from '../parts/tags';
import { SqlTable } from '../terraform/bindings';
import type { Emitter } from '../terraform/emitter';
import { hclString, reference } from '../terraform/escape';

/** A table that has guards, or tags that someone's policy may match, is held from its first moment until they are in force. */
function startsHeld(table: Table, { estate }: Emitter): boolean {
  // A tag may be governed elsewhere. That matters on a column, and on a table that comes with its rows.
  const mayMatch = ({ key }: Tag): boolean => estate.governedTags.has(key) || table.location !== undefined;
  return isGuarded(table) || table.tags.some(mayMatch) || (table.columns ?? []).some(({ tags }) => tags.length > 0);
}

/**
 * The provider puts the format into its CREATE TABLE as it is, so clauses can follow it. As arguments of their own, the
 * clustering and the properties would make it update the table later.
 */
function formatWithClauses(table: Table, isHeld: boolean): string | undefined {
  const { location, clusterBy = 'none', properties } = table;
  const list = [...properties].map(([key, value]) => `${literal(key)} = ${literal(value)}`).join(', ');
  const clauses = [
    clusterBy !== 'none' && `CLUSTER BY ${clusterBy === 'auto' ? 'AUTO' : identifierList(clusterBy)}`,
    list !== '' && `TBLPROPERTIES (${list})`,
    isHeld && `WITH ${rowFilterClause(holdFunctionIn(parentName(table.name)), [])}`,
  ].filter(Boolean);
  // With DELTA alone, a managed table is made by CREATE OR REPLACE, which would empty one that exists.
  return location || clauses.length > 0 ? [table.format, ...clauses].join(' ') : undefined;
}

/**
 * The provider reads the names of the partition columns, and replaces the table when one differs. The place of a renamed
 * column is left out of that. The plan checks instead that it holds that column, under any name that a rename gives it.
 */
function renamedPartitions(table: Table, { escape }: Emitter): { path: string; check: object }[] {
  return table.partitionBy.flatMap((name, index) => {
    const former = columnNamed(table.columns, name)?.renamedFrom;
    if (former === undefined) return [];
    const path = `partitions[${index}]`;
    const names = [former, passingName(name), name].map((known) => hclString(known.toLowerCase()));
    const message = `${table.name} has another partition column in the place of ${name}, so it has to be made again, empty. To go on, take renamed_from off ${name}.`;
    const condition = reference(`contains([${names.join(', ')}], lower(self.${path}))`);
    return { path, check: { condition, error_message: escape.text(message) } };
  });
}

function emitResource(table: Table, isHeld: boolean, emitter: Emitter): void {
  const { escape } = emitter;
  const { location } = table;
  // Several times as quick as a spread, over thousands of tables.
  const config = Object.assign(common(table, emitter), {
    tableType: location ? 'EXTERNAL' : 'MANAGED',
    dataSourceFormat: escape.text(formatWithClauses(table, isHeld)),
    storageLocation: escape.text(location),
    warehouseId: warehouseId(emitter),
    partitions: nonEmpty(table.partitionBy),
    options: escape.map(table.options),
    column: table.columns?.map(({ name, type, nullable, description, identity }) => ({
      // In the order in which they are written, which spares a copy.
      comment: escape.text(description),
      identity,
      name: escape.text(name),
      nullable: nullable ? undefined : false,
      type: escape.text(type),
    })),
  });
  const renamed = renamedPartitions(table, emitter);
  const ignored = ['column', 'data_source_format', 'storage_location', ...renamed.map(({ path }) => path)];
  const meta = createdOnly(table, ignored, emitter, locationOf(location, emitter));
  meta.lifecycle.postcondition = nonEmpty(renamed.map(({ check }) => check));
  emitter.resource(SqlTable, addressOf(table), config, meta);
  if (isHeld) awaitBeforeClose(parentOf(emitter.estate, table), emitter);
}

function ownColumns(table: Table, emitter: Emitter): WantedColumn[] | undefined {
  return table.columns?.map(({ name, type, nullable, description, identity, renamedFrom, mask, tags }) => ({
    name,
    type,
    nullable: nullable ? undefined : false,
    comment: description,
    identity: identity && true,
    renamed_from: renamedFrom,
    mask: guardOf(mask),
    tags: tagsOf(table, tags, emitter, name),
  }));
}

function foreignKeysOf(table: Table): ForeignKey[] {
  return table.foreignKeys.map(({ columns, parent, parentColumns }) => {
    // Names of keys are unique in a schema, and `a_b` + `c` reads like `a` + `b_c`.
    const hash = createHash('sha256')
      .update(JSON.stringify([table.name, columns]))
      .digest('hex')
      .slice(0, 6);
    const words = [shortName(table.name), ...columns].join('_').toLowerCase().replace(/\W+/g, '_');
    return { name: `${words.slice(0, 200)}_fk_${hash}`, columns, parent, parent_columns: parentColumns };
  });
}

function ownTable(table: Table, emitter: Emitter): WantedObject {
  const { estate } = emitter;
  const isHeld = startsHeld(table, emitter);
  emitResource(table, isHeld, emitter);
  awaitStacks(table, objectsRead(estate, [{ tables: table.foreignKeys.map(({ parent }) => parent) }]), emitter);
  const dropped = [...estate.drops.keys()].filter((name) => name.startsWith(`${table.name}.`));
  const wanted: WantedObject = {
    starts_held: isHeld || undefined,
    protect: estate.protect ? undefined : false,
    comment: table.description,
    columns: ownColumns(table, emitter),
    drop: nonEmpty(dropped.map((name) => name.slice(table.name.length + 1)).sort(compare)),
    primary_key: nonEmpty(table.primaryKey),
    foreign_keys: nonEmpty(foreignKeysOf(table)),
    cluster_by: table.clusterBy,
    properties: propertiesOf(table),
    location: table.location,
    format: table.location && table.format,
    partition_by: nonEmpty(table.partitionBy),
    options: table.options.size > 0 ? Object.fromEntries(table.options) : undefined,
  };
  return withOverrides(table, wanted, emitter);
}

function unmanagedTable(table: Table, emitter: Emitter): WantedObject {
  emitter.forget(table);
  const listed = table.columns ?? [...table.masks].map(([name, mask]) => ({ name, mask, tags: [] }));
  return { columns: foreignColumns(table, listed, emitter) };
}

export function emitTable(table: Table, emitter: Emitter): void {
  const { flow, managed } = table;
  const functions = attachmentsOf(table).map(({ use }) => use);
  if (functions.length > 0) awaitStacks(table, objectsRead(emitter.estate, [{ functions }]), emitter);
  const made = flow
    ? { pipeline: flow.pipeline, columns: ownColumns(table, emitter) }
    : (managed ? ownTable : unmanagedTable)(table, emitter);
  emitGovernance(table, emitter, Object.assign(made, { row_filter: guardOf(table.rowFilter) }));
}
