import type { Dashboard } from '../../compiler/kinds/dashboard';
import { addressOf, label } from '../../formats/address';
import { documentText } from '../../formats/json';
import { emitPermissions } from '../access';
import { DashboardResource } from '../bindings';
import type { Emitter } from '../emitter';
import { readsOf, warehouseId } from '../references';
import { emitFolder } from '../runner';
import { reference } from '../text';

export function emitDashboard(dashboard: Dashboard, emitter: Emitter): void {
  const { escape, estate } = emitter;
  const address = addressOf(dashboard);
  const file = emitter.file(`dashboards/${label(dashboard.name)}.lvdash.json`, documentText(dashboard.document));
  const config = {
    displayName: escape.text(dashboard.title),
    parentPath: escape.text(dashboard.folder),
    warehouseId: warehouseId(emitter, dashboard.warehouse),
    // The provider's default is true, which shows viewers what the publisher may see.
    embedCredentials: dashboard.embedCredentials,
    serializedDashboard: reference(`file("${file}")`),
  };
  emitter.resource(DashboardResource, address, config, {
    dependsOn: [
      emitFolder(dashboard, emitter),
      ...readsOf(
        estate,
        dashboard.datasets.map(({ info }) => info),
      ),
    ],
    importId: dashboard.adoptId,
  });
  emitPermissions(dashboard, { dashboardId: reference(`${address}.id`) }, emitter);
}
