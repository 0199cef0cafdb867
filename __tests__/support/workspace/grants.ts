import { invalid } from './errors';
import { accountPrincipal, canonicalPrincipal } from './identity';
import { asList, asObjects, required, type Json } from './json';
import { page } from './paging';
import { UC, type Call, type Routes } from './routing';
import { getSecurable, securableType, type SecurableType } from './securables';
import type { State } from './state';

const FUNCTION = ['ALL_PRIVILEGES', 'MANAGE', 'EXECUTE'];
const COMMON = ['ALL_PRIVILEGES', 'MANAGE', 'APPLY_TAG', 'READ_METADATA'];
const VIEW = [...COMMON, 'SELECT'];
const TABLE = [...VIEW, 'MODIFY', 'INSERT', 'UPDATE', 'DELETE'];
const VOLUME = [...COMMON, 'READ_VOLUME', 'WRITE_VOLUME'];
const CREATE = ['TABLE', 'MATERIALIZED_VIEW', 'FUNCTION', 'MODEL', 'VOLUME'].map((kind) => `CREATE_${kind}`);
const SCHEMA = [...TABLE, ...VOLUME, ...FUNCTION, ...CREATE, 'USE_SCHEMA', 'EXTERNAL_USE_SCHEMA', 'REFRESH'];
const CATALOG = [...SCHEMA, 'USE_CATALOG', 'CREATE_SCHEMA', 'BROWSE'];

const GRANTABLE = { catalog: CATALOG, schema: SCHEMA, table: TABLE, view: VIEW, volume: VOLUME, function: FUNCTION };

export function grantsOn(state: State, type: SecurableType, name: string): Record<string, string[]> {
  const grants = [...(state.grants.get(getSecurable(state, type, name)) ?? [])];
  return Object.fromEntries(
    grants.filter(([, held]) => held.size > 0).map(([principal, held]) => [principal, [...held].sort()]),
  );
}

/** Applies `{principal, add, remove}` entries: all of them, or none. */
export function changeGrants(state: State, type: SecurableType, name: string, changes: Json[]): void {
  const securable = getSecurable(state, type, name);
  const kind = 'table_type' in securable && securable.table_type === 'VIEW' ? 'view' : type;
  const privileges = (written: unknown) =>
    asList(written).map((item) => {
      const privilege = String(item).replaceAll(' ', '_');
      if (GRANTABLE[kind].includes(privilege)) return privilege;
      throw invalid(`Privilege ${privilege} is not applicable to this entity [${name}:${kind.toUpperCase()}].`);
    });
  const checked = changes.map((change) => ({
    principal: accountPrincipal(state, required(change, 'principal')),
    add: privileges(change.add),
    remove: privileges(change.remove),
  }));

  const grants = state.grants.get(securable) ?? new Map<string, Set<string>>();
  for (const { principal, add, remove } of checked) {
    const kept = [...(grants.get(principal) ?? [])].filter((privilege) => !remove.includes(privilege));
    grants.set(principal, new Set([...kept, ...add]));
  }
  state.grants.set(securable, grants);
}

function read(call: Call): Json {
  const { state, params, query } = call;
  const assignments = Object.entries(grantsOn(state, securableType(state, params.type), params.name))
    .map(([principal, privileges]) => ({ principal, privileges }))
    .filter(({ principal }) => !query.principal || principal === canonicalPrincipal(query.principal));
  // The provider asks for no page size and reads one reply only.
  if (query.max_results === undefined && !query.page_token) {
    return assignments.length > 0 ? { privilege_assignments: assignments } : {};
  }
  const size = Number(query.max_results ?? 0);
  if (size !== 0 && size < 150) throw invalid('max_results must be 0, or 150 or more.');
  return page(call, 'privilege_assignments', assignments);
}

export const grantRoutes: Routes = {
  [`GET ${UC}/permissions/:type/:name`]: read,
  [`PATCH ${UC}/permissions/:type/:name`]: (call) => {
    changeGrants(
      call.state,
      securableType(call.state, call.params.type),
      call.params.name,
      asObjects(call.body.changes),
    );
    return read(call);
  },
};
