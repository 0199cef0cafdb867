import { addressOf } from '../../model/addresses';
import { sortedBy } from '../../model/common/text';
import type { Warehouse } from '../../model/kinds/warehouse';
import { keepsItsOwner } from '../../workspace/live/settings/wanted';
import { isOverridden } from '../parts/lifecycle';
import { emitPermissions, permissionsAddress } from '../parts/permissions';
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
    // In the place of the last tag, the provider would send one with no key. The runner removes it.
    const isRunners = customTags.length === 0 && !isOverridden(warehouse, 'tags', emitter);
    const lifecycle = { ignore_changes: isRunners ? ['tags'] : undefined };
    emitter.resource(SqlEndpoint, addressOf(warehouse), config, { importId: warehouse.id, lifecycle });
  } else emitter.forget(warehouse);
  if (keepsItsOwner(warehouse)) emitter.forgetAddress(permissionsAddress(warehouse));
  else emitPermissions(warehouse, { sqlEndpointId: warehouseId(emitter, warehouse.name) }, emitter);
}
