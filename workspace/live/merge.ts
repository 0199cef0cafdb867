import { principalsOf } from '../../governance/access/directory';
import { type Estate, securables } from '../../model/estate';
import { EMAIL, EVERYONE, type Principal, user, UUID } from '../../model/kinds/principal';
import { SourceFile } from '../../model/source/file';
import { Origin } from '../../model/source/origin';
import { NO_TAGS, readSecurable } from './catalog';
import { readMembers } from './identities';
import { mapLimited } from '../client/limited';
import type { Reader } from './reader';

/** For `--live`: adds the workspace's own access to what the specs give. */

const LIVE = Origin.at(new SourceFile('(live)', '', '.'), 0);

/** The principal that Databricks means by a name, as the specs call it. */
export function principalNamed({ servicePrincipals }: Pick<Estate, 'servicePrincipals'>, id: string): Principal {
  if (EMAIL.test(id)) return user(id);
  if (!UUID.test(id)) return { kind: 'group', name: id, id };
  return (
    [...servicePrincipals.values()].find((known) => known.id === id.toLowerCase()) ?? {
      kind: 'service principal',
      name: id,
      id,
    }
  );
}

/** Adds to an estate the grants, owners and group members that the workspace has and the specs do not. */
export async function addLiveAccess(estate: Estate, reader: Reader): Promise<void> {
  await mapLimited(securables(estate), async (object) => {
    const live = await readSecurable(reader, object, NO_TAGS);
    if (live?.info.owner) object.owner = principalNamed(estate, live.info.owner);
    for (const [id, privileges] of live?.grants ?? []) {
      const principal = principalNamed(estate, id);
      const added = privileges.filter(
        (privilege) =>
          !object.grants.some((grant) => grant.principal.id === principal.id && grant.privilege === privilege),
      );
      object.grants.push(
        ...added.map((privilege) => ({
          principal,
          privilege,
          at: LIVE,
          reason: 'in the workspace, and not in the specs',
        })),
      );
    }
  });
  const groups = principalsOf(estate).flatMap(({ kind, id }) => (kind === 'group' && id !== EVERYONE.id ? [id] : []));
  for (const [name, live] of await readMembers(reader, groups)) {
    const group = estate.groups.get(name) ?? { kind: 'group', name, id: name, at: LIVE };
    const added = live.filter(({ id }) => !group.members?.some(({ principal }) => principal.id === id));
    const members = added.map((member) => ({
      principal: [...estate.servicePrincipals.values()].find(({ id }) => id === member.id) ?? member,
      at: LIVE,
    }));
    estate.groups.set(name, { ...group, members: [...(group.members ?? []), ...members] });
  }
  estate.liveGaps = reader.gaps.map(
    ({ what, reason }) => `Partial: ${what} in ${estate.environment} could not be read (${reason}).`,
  );
}
