import { addressOf } from '../../model/addresses';
import { sortedBy } from '../../model/common/text';
import type { Warehouse } from '../../model/kinds/warehouse';
import { emitPermissions } from '../parts/permissions';
import { warehouseId } from '../parts/references';
import { SqlEndpoint } from '../terraform/bindings';
import type { Emitter } from '../terraform/emitter';

export function emitWarehouse(warehouse: Warehouse, emitter: Emitter): void {
  const { escape } = emitter;
  const name = escape.text(warehouse.title);
  if (warehouse.managed) {
    const customTags = sortedBy(warehouse.tags, ([key]) => key).map(([key, value]) => escape.deep({ key, value }));
    const config = {
      name,
      clusterSize: warehouse.size,
      warehouseType: warehouse.type,
      enableServerlessCompute: warehouse.serverless,
      enablePhoton: warehouse.photon,
      autoStopMins: warehouse.autoStopMinutes,
      minNumClusters: warehouse.minClusters,
      maxNumClusters: warehouse.maxClusters,
      tags: customTags.length > 0 ? { customTags } : undefined,
    };
    emitter.resource(SqlEndpoint, addressOf(warehouse), config, { importId: warehouse.id });
  } else emitter.forget(warehouse);
  emitPermissions(warehouse, { sqlEndpointId: warehouseId(emitter, warehouse.name) }, emitter);
}
