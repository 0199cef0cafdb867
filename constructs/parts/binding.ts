import { label } from '../../model/addresses';
import type { Bindings } from '../../model/parts/binding';
import type { Securable } from '../../model/parts/securable';
import type { Emitter } from '../terraform/emitter';

/** The runner binds workspaces. The provider's resource would also unbind the one that applies, which locks it out. */
export function forgetBindings({ kind, name, bindings }: Securable & { bindings: Bindings }, emitter: Emitter): void {
  for (const id of bindings?.keys() ?? []) {
    emitter.forgetAddress(`databricks_workspace_binding.${label(kind.replace(' ', '_'), name, id)}`);
  }
}
