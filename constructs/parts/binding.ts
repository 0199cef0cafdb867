import { label, PHASES } from '../../model/addresses';
import type { Bindings } from '../../model/parts/binding';
import type { Securable } from '../../model/parts/securable';
import { WorkspaceBinding } from '../terraform/bindings';
import type { Emitter } from '../terraform/emitter';
import { nameOf } from './references';

export function emitBindings(object: Securable & { bindings: Bindings }, emitter: Emitter): void {
  const securableType = object.kind.replace(' ', '_');
  for (const [id, mode] of object.bindings ?? []) {
    const config = {
      securableName: nameOf(object, emitter),
      securableType,
      bindingType: `BINDING_TYPE_${mode.toUpperCase()}`,
      workspaceId: 0,
    };
    // As text, since an id may be larger than a JavaScript number holds exactly.
    const address = `databricks_workspace_binding.${label(securableType, object.name, id)}`;
    emitter.resource(WorkspaceBinding, address, config, {
      overrides: { workspace_id: id },
      dependsOn: object.managed ? [PHASES.open] : [],
    });
  }
}
