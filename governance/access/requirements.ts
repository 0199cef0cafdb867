import type { Action } from '../../model/kinds/assertion';
import type { Securable } from '../../model/parts/securable';
import type { SecurableKind } from '../../model/privileges';

/** What each action takes, in Unity Catalog's privilege model. `manage` follows other rules. */

/** One of these privileges, held on the object or on the parent of this kind. */
export interface Requirement {
  anyOf: readonly string[];
  on?: 'catalog' | 'schema';
}

export const USE_CATALOG: Requirement = { anyOf: ['USE_CATALOG'], on: 'catalog' };
export const USE_SCHEMA: Requirement = { anyOf: ['USE_SCHEMA'], on: 'schema' };

const GATES = [USE_CATALOG, USE_SCHEMA];
const one = (...anyOf: string[]): Requirement => ({ anyOf });
const READ = [...GATES, one('SELECT')];
const WRITE = [...READ, one('MODIFY', 'INSERT', 'UPDATE', 'DELETE')];
const CREATE = one('CREATE_TABLE', 'CREATE_MATERIALIZED_VIEW', 'CREATE_FUNCTION', 'CREATE_MODEL', 'CREATE_VOLUME');

const FILES = {
  read: [one('READ_FILES')],
  write: [one('READ_FILES'), one('WRITE_FILES')],
  create: [
    one('CREATE_EXTERNAL_TABLE', 'CREATE_EXTERNAL_VOLUME', 'CREATE_EXTERNAL_LOCATION', 'CREATE_MANAGED_STORAGE'),
  ],
};

/** On a catalog or schema, `read` and `write` mean every table in it, present and future. */
export const REQUIREMENTS: Record<SecurableKind, Partial<Record<Action, Requirement[]>>> = {
  catalog: { read: READ, write: WRITE, create: [USE_CATALOG, one('CREATE_SCHEMA')] },
  schema: { read: READ, write: WRITE, create: [...GATES, CREATE] },
  table: { read: READ, write: WRITE },
  view: { read: READ },
  volume: { read: [...GATES, one('READ_VOLUME')], write: [...GATES, one('WRITE_VOLUME')] },
  function: { read: [...GATES, one('EXECUTE')] },
  model: { read: [...GATES, one('EXECUTE')], write: [...GATES, one('CREATE_MODEL_VERSION')] },
  index: { read: READ },
  'storage credential': FILES,
  'external location': FILES,
};

export const BEYOND_ALL_PRIVILEGES = ['MANAGE', 'EXTERNAL_USE_SCHEMA', 'EXTERNAL_USE_LOCATION', 'READ_METADATA'];

/** What the owner of a catalog or schema has on it. Owning one gives no data in it, only the power to grant. */
export const CONTAINER_OWNER: Partial<Record<SecurableKind, readonly string[]>> = {
  catalog: ['USE_CATALOG', 'CREATE_SCHEMA'],
  schema: ['USE_SCHEMA', ...CREATE.anyOf],
};

/** The permission levels that give each action on a workspace object. */
export const LEVELS: Record<Action, readonly string[]> = {
  read: [
    'CAN_VIEW',
    'CAN_READ',
    'CAN_USE',
    'CAN_MONITOR',
    'CAN_RUN',
    'CAN_MANAGE_RUN',
    'CAN_EDIT',
    'CAN_MANAGE',
    'IS_OWNER',
  ],
  write: ['CAN_EDIT', 'CAN_MANAGE', 'IS_OWNER'],
  create: [],
  manage: ['CAN_MANAGE', 'IS_OWNER'],
};

/** Whether anyone could have the action on an object of this kind. */
export function isPossible(action: Action, target: Securable | { permissions: unknown }): boolean {
  return action === 'manage' || ('grants' in target ? action in REQUIREMENTS[target.kind] : action !== 'create');
}
