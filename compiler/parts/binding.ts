import { choice, mapOf, optional, text } from '../schema/builders';

/** The key `workspaces`, which binds a catalog, storage credential or external location to some workspaces. */

const WORKSPACE_ID = /^[1-9]\d{0,18}$/;

export const workspaceId = text.regex(WORKSPACE_ID, 'a workspace id is a number');

function bindings<const Modes extends readonly [string, ...string[]]>(...modes: Modes) {
  return optional(
    mapOf(choice(...modes)).refine(
      (map) => [...map.keys()].every((id) => WORKSPACE_ID.test(id)),
      'its keys are workspace ids, which are numbers',
    ),
    `Isolates it, and binds it to these workspace ids: ${modes.join(' or ')}. The workspace that applies is bound in any case.`,
  );
}

export const catalogBindings = bindings('read_write', 'read_only');
export const storageBindings = bindings('read_write');
