import { emitGrantOrdering } from './access';
import type { Emitter } from './emitter';
import { emitAlert } from './kinds/alert';
import { emitDashboard } from './kinds/dashboard';
import { emitDestination } from './kinds/destination';
import { emitFunctions } from './kinds/function';
import { emitGenieSpaces } from './kinds/genie-space';
import { emitContainer, emitVolume } from './kinds/namespace';
import { emitAttachmentLifetime } from './kinds/policy';
import { emitTable } from './kinds/table';
import { emitView } from './kinds/view';
import { emitWarehouse } from './kinds/warehouse';
import { emitProtection } from './protection';

/** Every kind, and the resources that order and protect them. */
export function emitEstate(emitter: Emitter): void {
  const { estate } = emitter;
  emitter.each(estate.warehouses.values(), emitWarehouse);
  emitter.each(estate.destinations.values(), emitDestination);
  emitter.each(estate.catalogs.values(), emitContainer);
  emitter.each(estate.schemas.values(), emitContainer);
  emitter.each(estate.volumes.values(), emitVolume);
  emitter.each(estate.tables.values(), emitTable);
  emitter.each(estate.views.values(), emitView);
  emitter.each(estate.alerts.values(), emitAlert);
  emitter.each(estate.dashboards.values(), emitDashboard);
  emitFunctions(emitter);
  emitGenieSpaces(emitter);
  emitAttachmentLifetime(emitter);
  emitGrantOrdering(emitter);
  emitProtection(emitter);
}
