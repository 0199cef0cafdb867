import type { Estate } from '../../model/estate';
import type { Warehouse } from '../../model/kinds/warehouse';
import { mapLimited } from '../client/limited';
import { ContentFinder } from '../drift/content';
import type { Reader } from '../live/reader';

interface Warehouses {
  /** `found` is null for one that does not exist, and undefined where that could not be read. */
  all: { warehouse: Warehouse; found?: { id: string } | null }[];
  /** The id of one to run SQL on: the project's, or else any that exists. */
  usable?: string;
}

export async function findWarehouses(estate: Estate, reader: Reader): Promise<Warehouses> {
  const finder = new ContentFinder(estate, reader);
  const all = await mapLimited([...estate.warehouses.values()], async (warehouse) => ({
    warehouse,
    found: await finder.find(warehouse),
  }));
  const usable =
    all.find(({ warehouse, found }) => found && warehouse.name === estate.warehouse) ?? all.find(({ found }) => found);
  return { all, usable: usable?.found?.id };
}
