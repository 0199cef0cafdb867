import type { Principal } from '../../model/kinds/principal';
import type { Client } from '../client/client';
import { unless } from '../client/errors';
import { mapLimited } from '../client/limited';
import type { Reader } from './reader';

const WORKSPACE = '/api/2.0/preview/scim/v2';
/** Open to workspace admins. It has the principals that are not assigned to this workspace too. */
const ACCOUNT = '/api/2.0/account/scim/v2';

export interface Identity {
  id: string;
  displayName?: string;
  userName?: string;
  applicationId?: string;
  meta?: { resourceType?: string };
  members?: { value: string; display?: string; $ref?: string }[];
}

const KINDS = {
  group: { route: 'Groups', field: 'displayName' },
  user: { route: 'Users', field: 'userName' },
  'service principal': { route: 'ServicePrincipals', field: 'applicationId' },
} as const;

async function search(
  client: Client,
  base: string,
  { kind, id }: Pick<Principal, 'kind' | 'id'>,
): Promise<Identity | undefined> {
  const { route, field } = KINDS[kind];
  const matches: Identity[] = [];
  for (let more = true; more && matches.length < 1000;) {
    const query = { filter: `${field} eq ${JSON.stringify(id)}`, startIndex: String(matches.length + 1) };
    const page = await client.get<{ Resources?: Identity[]; totalResults?: number }>(`${base}/${route}`, query);
    matches.push(...(page.Resources ?? []));
    more = Boolean(page.Resources?.length) && matches.length < (page.totalResults ?? 0);
  }
  // The search ignores case, and grants do not.
  return matches.find(
    (match) =>
      (kind === 'group' ? match.displayName : match[field]?.toLowerCase()) === id &&
      match.meta?.resourceType !== 'WorkspaceGroup',
  );
}

export interface Lookup {
  identity?: Identity;
  /** The whole account was searched, not only this workspace. */
  isCertain: boolean;
}

export async function lookUp(
  client: Client,
  principal: Pick<Principal, 'kind' | 'id'>,
): Promise<Lookup & { base: string }> {
  const inAccount = await unless(
    search(client, ACCOUNT, principal).then((identity) => ({ identity })),
    400,
    403,
    404,
  );
  return inAccount
    ? { ...inAccount, isCertain: true, base: ACCOUNT }
    : { identity: await search(client, WORKSPACE, principal), isCertain: false, base: WORKSPACE };
}

/** The direct members of these groups, and of the groups within them. */
export async function readMembers(reader: Reader, groups: readonly string[]): Promise<Map<string, Principal[]>> {
  const { client } = reader;
  const members = new Map<string, Principal[]>();
  const known = new Map<string, Promise<Identity | undefined>>();
  const principalOf = async (
    base: string,
    { value, display = value, $ref = '' }: NonNullable<Identity['members']>[number],
  ): Promise<Principal> => {
    const kind = $ref.includes('Users/') ? 'user' : $ref.includes('ServicePrincipals/') ? 'service principal' : 'group';
    if (kind === 'group') return { kind, name: display, id: display };
    // A member is listed by its display name, which grants do not use.
    const route = `${KINDS[kind].route}/${encodeURIComponent(value)}`;
    const get = (from: string): Promise<Identity | undefined> =>
      unless(client.get<Identity>(`${from}/${route}`), 403, 404);
    if (!known.has(route)) {
      known.set(
        route,
        get(WORKSPACE).then((found) => found ?? (base === WORKSPACE ? undefined : get(base))),
      );
    }
    const id = (await known.get(route))?.[KINDS[kind].field]?.toLowerCase() ?? display;
    return { kind, name: kind === 'user' ? id : display, id };
  };
  const seen = new Set(groups);
  for (let pending = [...seen]; pending.length > 0;) {
    const found = await mapLimited(pending, async (name) => {
      const what = `the members of ${name}`;
      const listed = await reader.attempt(what, async () => {
        const { identity, base } = await lookUp(client, { kind: 'group', id: name });
        if (!identity) reader.gaps.push({ what, reason: 'no such group was found' });
        // Lists no longer hold the members.
        const whole = identity && (await client.get<Identity>(`${base}/Groups/${encodeURIComponent(identity.id)}`));
        return whole && mapLimited(whole.members ?? [], (member) => principalOf(base, member));
      });
      if (listed) members.set(name, listed);
      return listed ?? [];
    });
    pending = found.flat().flatMap(({ kind, id }) => (kind === 'group' && !seen.has(id) && seen.add(id) ? [id] : []));
  }
  return members;
}
