import { addressOf, label, type Named, partsOf, taskAddress } from '../../model/addresses';
import { type Estate, relationOf } from '../../model/estate';
import type { Table } from '../../model/kinds/table';
import { parentName } from '../../model/names';
import type { QueryInfo } from '../../model/parts/lineage';
import type { Securable } from '../../model/parts/securable';
import type { Emitter } from '../terraform/emitter';
import { reference } from '../terraform/escape';

/** How one object's Terraform refers to another's. */

/** Whether the runner sets a filter or mask on it. Those of a pipeline's table stand in its definition. */
export function hasPolicies(table: Table): boolean {
  return !table.flow && (table.rowFilter !== undefined || table.masks.size > 0);
}

export function managedAddress(object: (Named & { managed: boolean }) | undefined): string | undefined {
  return object?.managed ? addressOf(object) : undefined;
}

/** The task that sets a table's columns, keys, filter and masks. */
export function tableTaskAddress(table: Table): string | undefined {
  if (table.flow) return addressOf(table);
  return table.managed || hasPolicies(table) ? taskAddress('table', table) : undefined;
}

/**
 * An object's full name. For one that we create it is unknown until the object is made, so whatever hangs on the
 * object (grants, tags) is made again in the same apply when the object is.
 */
export function nameOf(object: Securable & Named, emitter: Emitter): string {
  const { escape } = emitter;
  if (!object.managed || !emitter.holds(object)) return escape.text(object.name);
  if (object.flow) {
    return (
      reference(`substr(${addressOf({ kind: 'pipeline', name: object.flow.pipeline })}.id, 0, 0)`) +
      escape.text(object.name)
    );
  }
  return reference(`${addressOf(object)}.${object.kind === 'function' || object.isMetric ? 'output' : 'id'}`);
}

export function parentOf(estate: Estate, { name, kind }: Named): Securable | undefined {
  return (kind === 'schema' ? estate.catalogs : estate.schemas).get(parentName(name));
}

export function parentAddress(estate: Estate, object: Named): string | undefined {
  return managedAddress(parentOf(estate, object));
}

/** A trigger for what must be made again with its schema. */
export function schemaTrigger(object: Named, emitter: Emitter): string | undefined {
  const schema = parentOf(emitter.estate, object);
  return schema?.managed ? nameOf(schema, emitter) : undefined;
}

export function warehouseId(emitter: Emitter, name = emitter.estate.warehouse ?? ''): string {
  const { estate, escape } = emitter;
  const warehouse = estate.warehouses.get(name);
  if (!warehouse) return '';
  if (warehouse.managed) return emitter.attribute(warehouse, 'id');
  if (warehouse.id !== undefined) return escape.text(warehouse.id);
  const address = `data.databricks_sql_warehouse.${label(name)}`;
  emitter.dataSource(address, { name: escape.text(warehouse.title) });
  return reference(`${address}.id`);
}

/** What must be finished before something can read these tables and call these functions. */
export function readsOf(
  estate: Estate,
  infos: readonly (Partial<Pick<QueryInfo, 'tables' | 'functions'>> | undefined)[],
): (string | undefined)[] {
  const objects = infos.flatMap((info) => [
    ...(info?.tables ?? []).map((name) => relationOf(estate, name) ?? estate.vectorIndexes.get(name)),
    ...(info?.functions ?? []).map((name) => estate.functions.get(name)),
  ]);
  return objects.map((object) => (object?.kind === 'table' ? tableTaskAddress(object) : managedAddress(object)));
}

/** A table as the workspace has it before the apply. */
export function liveTable(table: Securable, emitter: Emitter): string {
  const address = `data.databricks_table.${label(...partsOf(table))}`;
  emitter.dataSource(address, { name: emitter.escape.text(table.name) });
  return `${address}.table_info[0]`;
}
