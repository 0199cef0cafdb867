import { addressOf, label, OUTLET_TASKS } from '../../model/addresses';
import { documentText } from '../../model/common/json';
import type { Dashboard } from '../../model/kinds/dashboard';
import { emitPermissions } from '../parts/permissions';
import { readsOf, warehouseId } from '../parts/references';
import { emitFolder } from '../parts/runner-tasks';
import { DashboardResource } from '../terraform/bindings';
import type { Emitter } from '../terraform/emitter';
import { reference } from '../terraform/escape';

export function emitDashboard(dashboard: Dashboard, emitter: Emitter): void {
  const { escape } = emitter;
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
      OUTLET_TASKS.before,
      emitFolder(dashboard, emitter),
      ...readsOf(
        dashboard,
        dashboard.datasets.map(({ info }) => info),
        emitter,
      ),
    ],
    importId: dashboard.adoptId,
  });
  emitPermissions(dashboard, { dashboardId: reference(`${address}.id`) }, emitter);
}
