import { type Estate, relationOf } from '../compiler/estate';
import type { Table } from '../compiler/kinds/table';
import type { Securable } from '../compiler/securable';
import { parentName } from '../compiler/names';
import type { QueryInfo } from '../compiler/sql/lineage';
import { addressOf, label, partsOf, taskAddress } from '../formats/address';
import type { Emitter } from './emitter';
import { reference } from './text';

/** How one object's Terraform refers to another's. */

export function hasPolicies(table: Table): boolean {
  return table.rowFilter !== undefined || table.masks.size > 0;
}

/** The task that sets a table's columns, keys, filter and masks. */
export function tableTaskAddress(table: Table): string | undefined {
  return table.managed || hasPolicies(table) ? taskAddress('table', table) : undefined;
}

/**
 * An object's full name. For one that we create it is unknown until the object is made, so whatever hangs on the
 * object (grants, tags) is made again in the same apply when the object is.
 */
export function nameOf(object: Securable, { escape }: Emitter): string {
  if (!object.managed) return escape.text(object.name);
  return reference(`${addressOf(object)}.${object.kind === 'function' ? 'output' : 'id'}`);
}

export function parentOf(estate: Estate, { name, kind }: Securable): Securable | undefined {
  return (kind === 'schema' ? estate.catalogs : estate.schemas).get(parentName(name));
}

export function parentAddress(estate: Estate, object: Securable): string | undefined {
  const parent = parentOf(estate, object);
  return parent?.managed ? addressOf(parent) : undefined;
}

export function warehouseId({ estate, escape }: Emitter, name = estate.warehouse ?? ''): string {
  const warehouse = estate.warehouses.get(name);
  if (!warehouse) return '';
  if (warehouse.managed) return reference(`${addressOf(warehouse)}.id`);
  return escape.text(warehouse.id) ?? reference(`data.databricks_sql_warehouse.${label(name)}.id`);
}

/** What must be finished before something can read these tables and call these functions. */
export function readsOf(
  estate: Estate,
  infos: readonly (Pick<QueryInfo, 'tables' | 'functions'> | undefined)[],
): (string | undefined)[] {
  const objects = infos.flatMap((info) => [
    ...(info?.tables ?? []).map((name) => relationOf(estate, name)),
    ...(info?.functions ?? []).map((name) => estate.functions.get(name)),
  ]);
  return objects.map((object) =>
    object?.kind === 'table' ? tableTaskAddress(object) : object?.managed ? addressOf(object) : undefined,
  );
}

/** A table as the workspace has it before the apply. */
export function liveTable(table: Securable, emitter: Emitter): string {
  const address = `data.databricks_table.${label(...partsOf(table))}`;
  emitter.dataSource(address, { name: emitter.escape.text(table.name) });
  return `${address}.table_info[0]`;
}
