import { createHash } from 'node:crypto';
import { columnDefinition, identifier, literal, maskClause, rowFilterClause } from '../../formats/sql/clauses';
import { addressOf, taskAddress } from '../../model/addresses';
import { nonEmpty } from '../../model/common/json';
import { compare, unique } from '../../model/common/text';
import type { SqlFunction } from '../../model/kinds/function';
import { attachmentsOf, type Table } from '../../model/kinds/table';
import { shortName } from '../../model/names';
import type { TableTask } from '../../workspace/runner/task';
import { emitPolicyCheck } from '../parts/attachments';
import { emitGrants, policyParts } from '../parts/grants';
import { common, commonMeta, locationOf } from '../parts/lifecycle';
import { hasPolicies, liveTable, tableTaskAddress, warehouseId } from '../parts/references';
import { emitTask, LIFETIMES } from '../parts/runner-tasks';
import { emitColumnTags, emitTags } from '../parts/tags';
import { SqlTable } from '../terraform/bindings';
import type { Emitter } from '../terraform/emitter';
import { reference } from '../terraform/escape';

/**
 * The provider creates the table, and the runner makes every later change to its columns: see `ColumnChanges`.
 *
 * An external table has rows from its first moment, which a grant on its schema could read before a filter is set. So
 * its filter and masks go into the CREATE TABLE itself, through the two arguments that the provider passes on as SQL.
 */
function emitResource(table: Table, emitter: Emitter): void {
  const { escape } = emitter;
  const { location, rowFilter, clusterBy } = table;
  const inlineFilter = location && rowFilter && ` WITH ${rowFilterClause(rowFilter.use, rowFilter.columns)}`;
  const meta = commonMeta(table, emitter, [locationOf(location, emitter)]);
  const config = {
    ...common(table, emitter),
    tableType: location ? 'EXTERNAL' : 'MANAGED',
    // With DELTA, a managed table is made by CREATE OR REPLACE, which would empty one that exists.
    dataSourceFormat: location && escape.text(table.format + (inlineFilter ?? '')),
    storageLocation: escape.text(location),
    warehouseId: warehouseId(emitter),
    clusterKeys: typeof clusterBy === 'string' ? [clusterBy.toUpperCase()] : escape.deep(clusterBy),
    partitions: nonEmpty(table.partitionBy),
    properties: escape.map(table.properties),
    options: escape.map(table.options),
    column: table.columns?.map(({ name, type, nullable, description, identity, mask }) => ({
      name: escape.text(name),
      type: escape.text(location && mask ? `${type} ${maskClause(mask.use, mask.columns)}` : type),
      nullable: nullable ? undefined : false,
      comment: escape.text(description),
      identity,
    })),
  };
  emitter.resource(SqlTable, addressOf(table), config, {
    ...meta,
    dependsOn: [
      ...(meta.dependsOn ?? []),
      ...(hasPolicies(table) ? [LIFETIMES.attachments, ...policyFunctions(table, emitter).map(addressOf)] : []),
    ],
    lifecycle: { ...meta.lifecycle, ignore_changes: inlineFilter ? ['column', 'data_source_format'] : ['column'] },
  });
}

/** Those that we create. */
function policyFunctions(table: Table, { estate }: Emitter): SqlFunction[] {
  const names = unique(attachmentsOf(table).map(({ use }) => use)).sort(compare);
  return names.flatMap((name) => estate.functions.get(name) ?? []).filter(({ managed }) => managed);
}

function tableTask(table: Table, { estate }: Emitter): TableTask {
  const policies = attachmentsOf(table).map(({ use, columns, column }) =>
    column === undefined
      ? `SET ${rowFilterClause(use, columns)}`
      : `ALTER COLUMN ${identifier(column)} SET ${maskClause(use, columns)}`,
  );
  const task: TableTask = { do: 'table', table: table.name, policies: nonEmpty(policies) };
  if (!table.managed) return task;
  const columns = table.columns ?? [];
  const dropped = [...estate.drops.keys()].filter((name) => name.startsWith(`${table.name}.`));
  return {
    ...task,
    columns: columns.map(({ name, type, nullable, description }) =>
      columnDefinition({ name, type, nullable, comment: description && literal(description) }),
    ),
    renamed: nonEmpty(
      columns.flatMap(({ name, renamedFrom }) => (renamedFrom === undefined ? [] : [{ name, from: renamedFrom }])),
    ),
    drop: nonEmpty(dropped.map((name) => name.slice(table.name.length + 1)).sort(compare)),
    protect: estate.protect ? undefined : false,
    format: table.location && table.format,
    primary_key: nonEmpty(table.primaryKey),
    foreign_keys: nonEmpty(table.foreignKeys.map((key) => key.columns)),
  };
}

/**
 * Fails the plan when the table has a column that the spec neither declares nor releases. The runner checks again.
 *
 * Terraform works the condition out twice for each table, and its sets are slow. So the known names are joined into one
 * text, in which each starts a line in backticks, and each live column is searched for in that text.
 */
function columnGuard(table: Table, task: TableTask, { escape }: Emitter): object {
  const ownTask = 'self.triggers_replace.task';
  const inBackticks = (names: string): string => `formatlist("\`%s\`", ${names})`;
  // A column's definition starts with its name in backticks already.
  const knownLists = [`${ownTask}.columns`];
  if (task.renamed) knownLists.push(inBackticks(`${ownTask}.renamed[*].from`));
  if (task.drop) knownLists.push(inBackticks(`${ownTask}.drop`));
  const knownText = `lower(join("\\n", [""], ${knownLists.join(', ')}))`;
  const isKnown = 'strcontains(k, lower("\\n`${c.name}`"))';
  const unknownNames = `[for c in ${addressOf(table)}.column : c.name if !${isKnown}]`;
  // A loop over one item is how an expression gives a value a name: here the text is `k`.
  const lost = `[for k in [${knownText}] : ${unknownNames}][0]`;
  const advice = `Declare the column, name it in renamed_from, or list ${escape.text(table.name)}.<column> under drop.`;
  return {
    condition: reference(`length(${lost}) == 0`),
    error_message: `This would lose the data in ${reference(`join(", ", ${lost})`)}. ${advice}`,
  };
}

/** A table that is made again, by us or by its owner, has a new id and no filter. */
function tableId(table: Table, emitter: Emitter): string {
  return table.managed ? emitter.attribute(table, 'table_id') : reference(`${liveTable(table, emitter)}.table_id`);
}

function emitForeignKeys(table: Table, emitter: Emitter): void {
  const parents = table.foreignKeys.flatMap(({ parent }) => emitter.estate.tables.get(parent) ?? []);
  const keys = table.foreignKeys.map(({ columns, parent, parentColumns }) => {
    // Names of keys are unique in a schema, and `a_b` + `c` reads like `a` + `b_c`.
    const hash = createHash('sha256')
      .update(JSON.stringify([table.name, columns]))
      .digest('hex')
      .slice(0, 6);
    const name = `${[shortName(table.name), ...columns].join('_').toLowerCase().replace(/\W+/g, '_').slice(0, 200)}_fk_${hash}`;
    return { name, columns, parent, parent_columns: parentColumns };
  });
  emitTask(
    emitter,
    taskAddress('foreign_keys', table),
    { do: 'foreign keys', table: table.name, keys },
    {
      triggers: {
        table_ids: [table, ...parents]
          .filter(({ managed, flow }) => managed && !flow)
          .map((keyed) => tableId(keyed, emitter)),
      },
      dependsOn: [table, ...parents].map(tableTaskAddress),
    },
  );
}

function emitOwnTable(table: Table, address: string | undefined, emitter: Emitter): void {
  if (table.managed) emitResource(table, emitter);
  else emitter.forget(table);
  if (address) {
    const task = tableTask(table, emitter);
    emitTask(emitter, address, task, {
      triggers: {
        table_id: tableId(table, emitter),
        functions: nonEmpty(policyFunctions(table, emitter).map((used) => emitter.attribute(used, 'id'))),
      },
      bulky: table.managed ? 'columns' : 'policies',
      dependsOn: hasPolicies(table) ? [LIFETIMES.attachments] : [],
      lifecycle:
        table.managed && emitter.estate.protect ? { postcondition: [columnGuard(table, task, emitter)] } : undefined,
    });
    if (hasPolicies(table)) emitPolicyCheck(table, address, emitter);
  }
  if (table.managed && table.foreignKeys.length > 0) emitForeignKeys(table, emitter);
}

export function emitTable(table: Table, emitter: Emitter): void {
  const address = tableTaskAddress(table);
  if (!table.flow) emitOwnTable(table, address, emitter);
  // A grant waits for whatever filters or masks the table.
  const guards = [...(table.flow || hasPolicies(table) ? [address] : []), ...policyParts(table, emitter.estate)];
  emitGrants(table, emitter, guards);
  emitTags(table.tags, { owner: table }, emitter, table.flow && address);
  emitColumnTags(table, emitter, address);
}
