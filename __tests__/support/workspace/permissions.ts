import { found, invalid, missing } from './errors';
import { type PrincipalKind, workspacePrincipal } from './identity';
import { asObjects, checkEnum, type Json, required } from './json';
import type { Call, Routes } from './routing';
import type { AclEntry, State } from './state';

interface Kind {
  objectType: string;
  levels: string[];
  exists(state: State, id: string): boolean;
}

const LEVELS = ['CAN_READ', 'CAN_RUN', 'CAN_EDIT', 'CAN_MANAGE'];

const WAREHOUSES: Kind = {
  objectType: 'warehouses',
  levels: ['CAN_VIEW', 'CAN_MONITOR', 'CAN_USE', 'CAN_MANAGE', 'IS_OWNER'],
  exists: (state, id) => state.warehouses.has(id),
};

/** By the kind's name in the URL. */
const KINDS = {
  dashboards: { objectType: 'dashboard', levels: LEVELS, exists: (state, id) => state.dashboards.has(id) },
  alertsv2: { objectType: 'alertv2', levels: LEVELS, exists: (state, id) => state.alerts.has(id) },
  genie: { objectType: 'genie', levels: LEVELS, exists: (state, id) => state.genieSpaces.has(id) },
  directories: {
    objectType: 'directory',
    levels: LEVELS,
    exists: (state, id) => [...state.folders.values()].includes(Number(id)),
  },
  jobs: {
    objectType: 'job',
    levels: ['CAN_VIEW', 'CAN_MANAGE_RUN', 'CAN_MANAGE', 'IS_OWNER'],
    exists: (state, id) => state.jobs.has(id),
  },
  pipelines: {
    objectType: 'pipelines',
    levels: ['CAN_VIEW', 'CAN_RUN', 'CAN_MANAGE', 'IS_OWNER'],
    exists: (state, id) => state.pipelines.has(id),
  },
  'vector-search-endpoints': {
    objectType: 'vector-search-endpoints',
    levels: ['CAN_USE', 'CAN_MANAGE'],
    exists: (state, id) => [...state.vectorEndpoints.values()].some((endpoint) => endpoint.id === id),
  },
  warehouses: WAREHOUSES,
  'sql/warehouses': WAREHOUSES,
} satisfies Record<string, Kind>;

export type AclKind = keyof typeof KINDS;

const PRINCIPAL_FIELDS: Record<string, PrincipalKind> = {
  user_name: 'Users',
  group_name: 'Groups',
  service_principal_name: 'ServicePrincipals',
};

function aclKey(state: State, kind: AclKind, id: string): string {
  const { objectType, exists } = found(KINDS[kind], `Object type '${kind}'`);
  if (!exists(state, id)) throw missing(`${objectType} ${id} does not exist.`);
  return `${objectType}/${id}`;
}

export const aclOf = (state: State, kind: AclKind, id: string) => state.acls.get(aclKey(state, kind, id)) ?? [];

function entry(state: State, kind: AclKind, written: Json): AclEntry {
  const [field, ...others] = Object.keys(PRINCIPAL_FIELDS).filter((candidate) => written[candidate]);
  if (!field || others.length > 0) throw invalid('An access control entry names exactly one principal.');
  if (written.group_name === 'admins') throw invalid('The permissions of the group admins cannot be changed.');
  checkEnum(written, 'permission_level', KINDS[kind].levels);
  const principal = workspacePrincipal(state, required(written, field), PRINCIPAL_FIELDS[field]);
  return { field, principal, level: required(written, 'permission_level') };
}

function read({ state, params }: Call, kind: AclKind): Json {
  const direct = aclOf(state, kind, params.id).map(({ field, principal, level }) => ({
    [field]: principal,
    all_permissions: [{ permission_level: level, inherited: false }],
  }));
  const admins = { group_name: 'admins', all_permissions: [{ permission_level: 'CAN_MANAGE', inherited: true }] };
  return {
    object_id: `/${kind}/${params.id}`,
    object_type: KINDS[kind].objectType,
    access_control_list: [...direct, admins],
  };
}

function write(call: Call, kind: AclKind, kept: AclEntry[]): Json {
  const { state, params, body } = call;
  const key = aclKey(state, kind, params.id);
  const entries = [...kept, ...asObjects(body.access_control_list).map((written) => entry(state, kind, written))];
  // A principal holds one level, the last one given; an owner stays the owner.
  const owners = entries.filter(({ level }) => level === 'IS_OWNER');
  state.acls.set(key, [...new Map([...entries, ...owners].map((item) => [item.principal, item])).values()]);
  return read(call, kind);
}

const routes = (kind: AclKind): Routes => ({
  [`GET /api/2.0/permissions/${kind}/:id`]: (call) => read(call, kind),
  [`PUT /api/2.0/permissions/${kind}/:id`]: (call) => write(call, kind, []),
  [`PATCH /api/2.0/permissions/${kind}/:id`]: (call) => write(call, kind, aclOf(call.state, kind, call.params.id)),
});

export const permissionRoutes: Routes = Object.fromEntries(
  (Object.keys(KINDS) as AclKind[]).flatMap((kind) => Object.entries(routes(kind))),
);
