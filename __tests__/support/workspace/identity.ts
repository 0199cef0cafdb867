import { createHash } from 'node:crypto';
import { found, invalid, missing } from './errors';
import type { Json } from './json';
import type { Call, Routes } from './routing';
import { DEPLOYER, type Options, type State } from './state';

export type PrincipalKind = 'Users' | 'Groups' | 'ServicePrincipals';

const LOCAL_GROUPS = ['users', 'admins'];
const SCIM = '/api/2.0/preview/scim/v2';
const ACCOUNT_SCIM = '/api/2.0/account/scim/v2';

const isEmail = (name: string) => name.includes('@');

export const canonicalPrincipal = (name: string) => (isEmail(name) ? name.toLowerCase() : name);

/** The names by which grants and ACLs know each kind of principal. */
function directory({ groups = {}, users = [], servicePrincipals = {} }: Options): Record<PrincipalKind, string[]> {
  const emails = [DEPLOYER, ...users, ...Object.values(groups).flat().filter(isEmail)];
  return {
    Users: [...new Set(emails.map(canonicalPrincipal))],
    Groups: [...new Set([...Object.keys(groups), ...LOCAL_GROUPS])],
    ServicePrincipals: Object.values(servicePrincipals),
  };
}

const unknownPrincipal = (name: string) =>
  missing(`Could not find principal with name ${name}.`, 'PRINCIPAL_DOES_NOT_EXIST');

/** A principal in an ACL, in the spelling that is stored. */
export function workspacePrincipal({ options }: State, name: string, kind?: PrincipalKind): string {
  const principal = canonicalPrincipal(name);
  if (!options.groups) return principal;
  const names = directory(options);
  names.Groups.push('account users');
  if (!(kind ? names[kind] : Object.values(names).flat()).includes(principal)) throw unknownPrincipal(name);
  return principal;
}

/** A grantee or owner in Unity Catalog, which does not know the workspace's own groups. */
export function accountPrincipal(state: State, name: string): string {
  if (LOCAL_GROUPS.includes(name)) throw unknownPrincipal(name);
  return workspacePrincipal(state, name);
}

const scimId = (name: string) => String(createHash('sha256').update(name).digest().readUIntBE(0, 6));

const displayName = ({ servicePrincipals = {} }: Options, name: string) =>
  Object.keys(servicePrincipals).find((key) => servicePrincipals[key] === name) ?? name;

function member(options: Options, written: string): Json {
  const name = options.servicePrincipals?.[written] ?? canonicalPrincipal(written);
  const kind = Object.entries(directory(options)).find(([, names]) => names.includes(name))?.[0] ?? 'Groups';
  return { value: scimId(name), display: displayName(options, name), $ref: `${kind}/${scimId(name)}` };
}

function group(options: Options, name: string): Json {
  const builtIn: Record<string, string[]> = { users: directory(options).Users, admins: [DEPLOYER] };
  const members = (options.groups?.[name] ?? builtIn[name] ?? []).map((written) => member(options, written));
  return {
    meta: { resourceType: LOCAL_GROUPS.includes(name) ? 'WorkspaceGroup' : 'Group' },
    ...(members.length > 0 && { members }),
  };
}

const DETAILS: Record<PrincipalKind, (options: Options, name: string) => Json> = {
  Users: (_, name) => ({ userName: name, active: true }),
  Groups: group,
  ServicePrincipals: (_, name) => ({ applicationId: name, active: true }),
};

const resources = ({ options }: State, kind: PrincipalKind): Json[] =>
  directory(options)[kind].map((name) => ({
    id: scimId(name),
    displayName: displayName(options, name),
    ...DETAILS[kind](options, name),
  }));

function list({ state, query }: Call, kind: PrincipalKind): Json {
  const [, field, value = ''] = /^(\w+) eq ["']?(.*?)["']?$/.exec(query.filter ?? '') ?? [];
  if (query.filter && !field) throw invalid(`Unsupported filter: ${query.filter}`);
  const all = resources(state, kind).filter(
    (resource) => !field || String(resource[field]).toLowerCase() === value.toLowerCase(),
  );
  const startIndex = Number(query.startIndex) || 1;
  const count = Math.min(Number(query.count) || Infinity, state.options.pageSize ?? Infinity);
  const items = all.slice(startIndex - 1, startIndex - 1 + count);
  return {
    totalResults: all.length,
    startIndex,
    itemsPerPage: items.length,
    ...(items.length > 0 && { Resources: items }),
  };
}

const scimRoutes = (base: string, kind: PrincipalKind): Routes => ({
  [`GET ${base}/${kind}`]: (call) => list(call, kind),
  [`GET ${base}/${kind}/:id`]: ({ state, params }) =>
    found(
      resources(state, kind).find(({ id }) => id === params.id),
      `${kind}/${params.id}`,
    ),
});

export const identityRoutes: Routes = {
  [`GET ${SCIM}/Me`]: ({ state }) => resources(state, 'Users').find(({ userName }) => userName === DEPLOYER),
  ...scimRoutes(SCIM, 'Users'),
  ...scimRoutes(SCIM, 'Groups'),
  ...scimRoutes(SCIM, 'ServicePrincipals'),
  ...scimRoutes(ACCOUNT_SCIM, 'Users'),
  ...scimRoutes(ACCOUNT_SCIM, 'Groups'),
  ...scimRoutes(ACCOUNT_SCIM, 'ServicePrincipals'),
};
