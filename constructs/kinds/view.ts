import { addressOf } from '../../model/addresses';
import type { View } from '../../model/kinds/view';
import { emitGovernance } from '../parts/grants';
import { common, commonMeta } from '../parts/lifecycle';
import { readsOf, warehouseId } from '../parts/references';
import { emitColumnTags } from '../parts/tags';
import { SqlTable } from '../terraform/bindings';
import type { Emitter } from '../terraform/emitter';
import { emitMetricView, emitMetricViewLifetime } from './metric-view';

function emitView(view: View, emitter: Emitter): void {
  if (view.managed && view.isMetric) emitMetricView(view, emitter);
  else if (view.managed) {
    const address = addressOf(view);

    // No column blocks: the provider writes invalid SQL for a view's columns.
    const config = {
      ...common(view, emitter),
      tableType: 'VIEW',
      viewDefinition: emitter.lines(address, 'view', view.definition ?? ''),
      properties: emitter.escape.map(view.properties),
      warehouseId: warehouseId(emitter),
    };
    emitter.resource(SqlTable, address, config, commonMeta(view, emitter, readsOf(emitter.estate, [view.sql?.info])));
  } else emitter.forget({ kind: 'view', name: view.name });
  emitGovernance(view, emitter);
  emitColumnTags(view, emitter);
}

export function emitViews(views: View[], emitter: Emitter): void {
  emitter.each(views, emitView);
  emitMetricViewLifetime(emitter);
}
