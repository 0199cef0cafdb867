import type { View } from '../../compiler/kinds/view';
import { addressOf } from '../../formats/address';
import { emitGovernance } from '../access';
import { SqlTable } from '../bindings';
import type { Emitter } from '../emitter';
import { commonMeta } from '../lifecycle';
import { readsOf, warehouseId } from '../references';
import { emitMetricView } from './metric-view';
import { common } from './namespace';
import { emitColumnTags } from './table';

export function emitView(view: View, emitter: Emitter): void {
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
