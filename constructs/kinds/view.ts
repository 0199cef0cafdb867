import type { View } from '../../compiler/kinds/view';
import { addressOf } from '../../formats/address';
import { emitGovernance } from '../access';
import { SqlTable } from '../cdktf';
import type { Emitter } from '../emitter';
import { readsOf, warehouseId } from '../references';
import { common, commonMeta } from './namespace';
import { emitColumnTags } from './table';

export function emitView(view: View, emitter: Emitter): void {
  if (view.managed) {
    const address = addressOf(view);
    const meta = commonMeta(view, emitter);
    // No column blocks: the provider writes invalid SQL for a view's columns.
    const config = {
      ...common(view, emitter),
      tableType: 'VIEW',
      viewDefinition: emitter.lines(address, 'view', view.definition ?? ''),
      properties: emitter.escape.map(view.properties),
      warehouseId: warehouseId(emitter),
    };
    emitter.resource(SqlTable, address, config, {
      ...meta,
      dependsOn: [...(meta.dependsOn ?? []), ...readsOf(emitter.estate, [view.sql?.info])],
    });
  } else emitter.forget(view);
  emitGovernance(view, emitter);
  emitColumnTags(view, emitter);
}
