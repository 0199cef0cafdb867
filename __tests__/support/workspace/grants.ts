import { invalid } from './errors';
import { accountPrincipal, canonicalPrincipal } from './identity';
import { asList, asObjects, type Json, required } from './json';
import { page } from './paging';
import { type Call, type Routes, UC } from './routing';
import { getSecurable, securableType, type SecurableType } from './securables';
import { DEPLOYER, type State } from './state';

const FUNCTION = ['ALL_PRIVILEGES', 'MANAGE', 'EXECUTE'];
const COMMON = ['ALL_PRIVILEGES', 'MANAGE', 'APPLY_TAG', 'READ_METADATA'];
const VIEW = [...COMMON, 'SELECT'];
const TABLE = [...VIEW, 'MODIFY', 'INSERT', 'UPDATE', 'DELETE'];
const VOLUME = [...COMMON, 'READ_VOLUME', 'WRITE_VOLUME'];
const CREATE = ['TABLE', 'MATERIALIZED_VIEW', 'FUNCTION', 'MODEL', 'VOLUME'].map((kind) => `CREATE_${kind}`);
const SCHEMA = [...TABLE, ...VOLUME, ...FUNCTION, ...CREATE, 'USE_SCHEMA', 'EXTERNAL_USE_SCHEMA', 'REFRESH'];
const CATALOG = [...SCHEMA, 'USE_CATALOG', 'CREATE_SCHEMA', 'BROWSE', 'CREATE_CONNECTION', 'CREATE_MODEL_VERSION'];

const STORAGE = ['ALL_PRIVILEGES', 'MANAGE', 'READ_FILES', 'WRITE_FILES', 'CREATE_EXTERNAL_TABLE'];

/** By the type of a table, or else of the securable. */
const GRANTABLE: Record<string, string[]> = {
  catalog: CATALOG,
  schema: SCHEMA,
  managed: TABLE,
  external: TABLE,
  view: VIEW,
  metric_view: VIEW,
  streaming_table: [...TABLE, 'REFRESH'],
  materialized_view: [...VIEW, 'REFRESH'],
  index: VIEW,
  volume: VOLUME,
  function: FUNCTION,
  model: [...FUNCTION, 'APPLY_TAG', 'CREATE_MODEL_VERSION'],
  storage_credential: [...STORAGE, 'CREATE_EXTERNAL_LOCATION'],
  external_location: [
    ...STORAGE,
    'BROWSE',
    'CREATE_EXTERNAL_VOLUME',
    'CREATE_MANAGED_STORAGE',
    'EXTERNAL_USE_LOCATION',
  ],
  share: ['SELECT'],
};

const newer = new WeakMap<State, string[]>();
const admins = new WeakMap<State, string>();

/** From now on this workspace has a privilege that Lakeform does not know, on every securable. */
export function addPrivilege(state: State, privilege: string): void {
  newer.set(state, [...(newer.get(state) ?? []), privilege]);
}

const metastoreAdmin = (state: State) => admins.get(state) ?? DEPLOYER;

/** The caller, and the groups that hold them at any depth. */
function callerNames({ options }: State): Set<string> {
  const names = new Set([DEPLOYER, 'account users']);
  for (const name of names) {
    for (const [group, members] of Object.entries(options.groups ?? {})) if (members.includes(name)) names.add(group);
  }
  return names;
}

/** It takes a metastore admin, or ownership or MANAGE of the object or of what holds it. */
function seesAllGrants(state: State, type: SecurableType, name: string): boolean {
  const mine = callerNames(state);
  if (mine.has(metastoreAdmin(state))) return true;
  const [catalog = '', schema, object] = name.split('.');
  return [
    getSecurable(state, type, name),
    ...(schema ? [getSecurable(state, 'catalog', catalog)] : []),
    ...(object ? [getSecurable(state, 'schema', `${catalog}.${schema}`)] : []),
  ].some((level) => mine.has(level.owner) || [...mine].some((id) => state.grants.get(level)?.get(id)?.has('MANAGE')));
}

export function grantsOn(state: State, type: SecurableType, name: string): Record<string, string[]> {
  const grants = [...(state.grants.get(getSecurable(state, type, name)) ?? [])];
  return Object.fromEntries(
    grants.filter(([, held]) => held.size > 0).map(([principal, held]) => [principal, [...held].sort()]),
  );
}

/** Applies `{principal, add, remove}` entries: all of them, or none. */
export function changeGrants(state: State, type: SecurableType, name: string, changes: Json[]): void {
  const securable = getSecurable(state, type, name);
  const kind = 'table_type' in securable ? String(securable.table_type).toLowerCase() : type;
  const privileges = (written: unknown) =>
    asList(written).map((item) => {
      const privilege = String(item).replaceAll(' ', '_');
      if (GRANTABLE[kind]?.includes(privilege) || newer.get(state)?.includes(privilege)) return privilege;
      throw invalid(`Privilege ${privilege} is not applicable to this entity [${name}:${kind.toUpperCase()}].`);
    });
  const holder = (written: string) =>
    type === 'share' ? getSecurable(state, 'recipient', written).name : accountPrincipal(state, written);
  const checked = changes.map((change) => ({
    principal: holder(required(change, 'principal')),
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
  const type = securableType(state, params.type, params.name);
  const visible = seesAllGrants(state, type, params.name) ? undefined : callerNames(state);
  const assignments = Object.entries(grantsOn(state, type, params.name))
    .map(([principal, privileges]) => ({ principal, privileges }))
    .filter(({ principal }) => visible?.has(principal) ?? true)
    .filter(({ principal }) => !query.principal || principal === canonicalPrincipal(query.principal));
  // The provider asks for no page size and reads one reply only.
  if (query.max_results === undefined && !query.page_token) {
    return assignments.length > 0 ? { privilege_assignments: assignments } : {};
  }
  const size = Number(query.max_results ?? 0);
  if (size !== 0 && size < 150) throw invalid('max_results must be 0, or 150 or more.');
  return page(call, 'privilege_assignments', assignments);
}

function change(call: Call): Json {
  const { state, params, body } = call;
  changeGrants(state, securableType(state, params.type, params.name), params.name, asObjects(body.changes));
  return read(call);
}

const onShare = (handler: typeof read) => (call: Call) =>
  handler({ ...call, params: { ...call.params, type: 'share' } });

export const grantRoutes: Routes = {
  [`GET ${UC}/metastore_summary`]: ({ state }) => ({ metastore_id: state.metastoreId, owner: metastoreAdmin(state) }),
  [`PATCH ${UC}/metastores/:id`]: ({ state, body }) =>
    void admins.set(state, accountPrincipal(state, required(body, 'owner'))),
  [`GET ${UC}/permissions/:type/:name`]: read,
  [`PATCH ${UC}/permissions/:type/:name`]: change,
  [`GET ${UC}/shares/:name/permissions`]: onShare(read),
  [`PATCH ${UC}/shares/:name/permissions`]: onShare(change),
};
