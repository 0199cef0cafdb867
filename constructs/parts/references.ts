import { addressOf, label, type Named, PHASES } from '../../model/addresses';
import { unique } from '../../model/common/text';
import { type Estate, relationOf } from '../../model/estate';
import { isGuarded } from '../../model/kinds/table';
import { parentName } from '../../model/names';
import type { QueryInfo } from '../../model/parts/lineage';
import type { Securable } from '../../model/parts/securable';
import { stackOf } from '../stacks/layout';
import type { Emitter } from '../terraform/emitter';
import { reference } from '../terraform/escape';

/** How one object's Terraform refers to another's. */

export function managedAddress(object: (Named & { managed: boolean }) | undefined): string | undefined {
  return object?.managed ? addressOf(object) : undefined;
}

/**
 * An object's full name. For one that the provider creates it is unknown until the object is made, so its grants and
 * bindings are made again in the same apply when the object is.
 */
export function nameOf(object: Securable & Named, emitter: Emitter): string {
  const { escape } = emitter;
  if (!object.managed || !emitter.holds(object)) return escape.text(object.name);
  return object.flow || object.kind === 'function' || object.isMetric
    ? escape.text(object.name)
    : reference(`${addressOf(object)}.id`);
}

export function parentOf(estate: Estate, { name, kind }: Named): Securable | undefined {
  return (kind === 'schema' ? estate.catalogs : estate.schemas).get(parentName(name));
}

export function parentAddress(estate: Estate, object: Named): string | undefined {
  return managedAddress(parentOf(estate, object));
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

type Reads = Partial<Pick<QueryInfo, 'tables' | 'functions'>> | undefined;

/** The objects among these tables and functions that an apply makes or guards. */
export function objectsRead(estate: Estate, infos: readonly Reads[]): (Securable & Named)[] {
  const objects = infos.flatMap((info) => [
    ...(info?.tables ?? []).map((name) => relationOf(estate, name) ?? estate.vectorIndexes.get(name)),
    ...(info?.functions ?? []).map((name) => estate.functions.get(name)),
  ]);
  return unique(objects)
    .filter((object) => object !== undefined)
    .filter((object) => object.managed || (object.kind === 'table' && isGuarded(object)));
}

/** Puts the stacks of these objects before this one. */
export function awaitStacks(reader: Named, objects: readonly Named[], emitter: Emitter): void {
  for (const object of objects.filter((other) => !emitter.holds(other))) {
    emitter.needs.set(
      stackOf(emitter.estate, object),
      `${reader.kind} ${reader.name} waits for ${object.kind} ${object.name}`,
    );
  }
}

/** What a resource depends on that reads these tables and calls these functions. */
export function readsOf(reader: Named, infos: readonly Reads[], emitter: Emitter): string[] {
  const objects = objectsRead(emitter.estate, infos);
  awaitStacks(reader, objects, emitter);
  return objects.some((object) => emitter.holds(object)) ? [PHASES.open] : [];
}
