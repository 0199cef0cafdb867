import type { JsonObject } from '../../../model/common/json';
import { path, UC } from '../../client/client';
import { differing, type Entries, entriesOf, type Setting, type Target } from './setting';

/** The workspaces that an object is bound to. The one that applies is never unbound. */

const bindingsRoute = ({ kind, name }: Target): string => path(`${UC}/bindings`, kind, name);

/** JSON rounds a large id, so it is looked for among those that the specs have written. */
function exactId(id: unknown, { given }: Target): string {
  return given.workspaces?.find((known) => Number(known) === Number(id)) ?? BigInt(id as number | string).toString();
}

async function ownWorkspace(target: Target): Promise<string> {
  return exactId((await target.client.get<JsonObject>(`${UC}/current-metastore-assignment`)).workspace_id, target);
}

export const workspaces: Setting = {
  kinds: ['catalog', 'storage_credential', 'external_location'],
  others: 'kept, and drift',
  isAccess: true,
  async read(target) {
    const bindings = await target.client.list<JsonObject>(bindingsRoute(target), 'bindings');
    const modeOf = (type: unknown): string => (type === 'BINDING_TYPE_READ_ONLY' ? 'read_only' : 'read_write');
    const live = new Map(bindings.map((one) => [exactId(one.workspace_id, target), modeOf(one.binding_type)]));
    const own = await ownWorkspace(target);
    // The workspace that applies is bound without being listed.
    if (live.get(own) === 'read_write' && !entriesOf(target.wanted.workspaces).has(own)) live.delete(own);
    return live;
  },
  async before(live, goal, target) {
    const own = await ownWorkspace(target);
    const kept = [...live].filter(([id]) => id === own || goal.has(id));
    return new Map(kept.map(([id, mode]) => [id, id !== own && goal.get(id) === 'read_only' ? 'read_only' : mode]));
  },
  async write(goal, live, target) {
    const own = await ownWorkspace(target);
    const changed = differing(goal, live);
    const bindings = (isBound: boolean, modes: Entries): JsonObject[] =>
      changed
        .filter((id) => (id === own || goal.has(id)) === isBound)
        .map((id) => ({
          workspace_id: id,
          binding_type: `BINDING_TYPE_${(modes.get(id) ?? 'read_write').toUpperCase()}`,
        }));
    const body = { add: bindings(true, goal), remove: bindings(false, live) };
    return { method: 'PATCH', route: bindingsRoute(target), body };
  },
  opens: (live, wanted) => live !== undefined && wanted !== 'read_write',
};
