import { unique } from '../../model/common/text';
import { type DataObject, type Estate, relationOf } from '../../model/estate';
import type { EstateObject } from '../../model/kinds';
import type { Dashboard } from '../../model/kinds/dashboard';
import type { Principal } from '../../model/kinds/principal';
import { splitColumnKey } from '../../model/names';
import { everything } from '../../model/parts/lineage';
import { flowUses, type Use, usesOf } from '../objects/uses';
import { storedAt } from './files';

/** What one object reads, and with whose rights. */

/** A table's keys and filter do not put other data into it. */
export function dataUses(object: EstateObject): Use[] {
  return object.kind === 'table' ? flowUses(object) : usesOf(object);
}

/** The declared tables, views, functions, indexes and storage whose data an object is made from. */
export function sourcesOf(estate: Estate, object: EstateObject): DataObject[] {
  const uses = dataUses(object);
  return unique([
    ...uses.flatMap(({ tables }) => tables).flatMap((name) => relationOf(estate, name) ?? []),
    ...uses.flatMap(({ functions }) => functions).flatMap((name) => estate.functions.get(name) ?? []),
    ...uses.flatMap(({ indexes }) => indexes).flatMap((name) => estate.vectorIndexes.get(name) ?? []),
    ...uses.flatMap(({ paths }) => paths).flatMap((path) => storedAt(estate, path)),
  ]);
}

const QUERY_KEYS = ['query', 'queryLines', 'asset_name', 'catalog', 'schema'];

/** Whether `raw` or a calculation reads more than the SQL of the datasets does. */
function outrunsSql({ at, datasets }: Dashboard): boolean {
  return (
    at.get('raw', 'datasets').node !== undefined ||
    datasets.some(
      (dataset) =>
        QUERY_KEYS.some((key) => dataset.at.get('raw', key).node) ||
        (dataset.info.functions.length === 0 &&
          everything(dataset.info).sources.some((key) => !dataset.info.tables.includes(splitColumnKey(key).table))),
    )
  );
}

/** Whether it may read more than its sources: its SQL is not in the specs, was not checked, or works out a name. */
export function isOpaque(object: EstateObject): boolean {
  if (object.kind === 'view' && !object.sql) return true;
  if (object.kind === 'function' && !object.sql) return !object.policy;
  if (object.kind === 'dashboard' && outrunsSql(object)) return true;
  return dataUses(object).some(({ incomplete }) => incomplete);
}

/** Whose rights an object reads with. Undefined where the specs do not say. */
export function identityOf(estate: Estate, object: EstateObject): Principal | undefined {
  if (object.kind === 'table') return estate.pipelines.get(object.flow?.pipeline ?? '')?.runAs;
  if (object.kind === 'view' || object.kind === 'function' || object.kind === 'share') return object.owner;
  return 'runAs' in object ? object.runAs : undefined;
}
