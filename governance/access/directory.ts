import { sortedBy } from '../../model/common/text';
import { type Estate, objectsWith, securables } from '../../model/estate';
import { EVERYONE, type Group, type Principal } from '../../model/kinds/principal';
import type { Origin } from '../../model/source/origin';

/** A set of principals, one bit each, so that a whole column of the access matrix is a few operations. */
export type Who = bigint;

export const NOBODY: Who = 0n;

export interface Link {
  member: Principal;
  group: Principal;
  /** Undefined where no spec says it, as for `account users`, which holds everyone. */
  at?: Origin;
}

/** Everyone whom the specs name. */
export function principalsOf(estate: Estate): Principal[] {
  const mentioned = [
    ...[...estate.groups.values()].flatMap((group) => group.members ?? []),
    ...securables(estate).flatMap(({ grants, owner }) => (owner ? [...grants, { principal: owner }] : grants)),
    ...[...estate.functions.values()].flatMap(({ policy }) => [
      ...(policy?.exempt ?? []),
      ...(policy?.kind === 'row filter' ? policy.allow : []),
    ]),
    ...objectsWith(estate, 'has permissions').flatMap(({ permissions }) => permissions),
  ].map(({ principal }) => principal);
  const inAlerts = [...estate.alerts.values()].flatMap(({ runAs, recipients }) => {
    const users = recipients.flatMap((to) => ('user' in to ? to.user : []));
    return runAs ? [runAs, ...users] : users;
  });
  const runners = objectsWith(estate, 'service').flatMap((object) => ('runAs' in object ? (object.runAs ?? []) : []));
  const holders = [...estate.recipients.values()].flatMap(({ owner }) => owner ?? []);
  const audiences = [...estate.policies.values()].flatMap(({ to, except }) => [...to, ...except]);
  const asserted = estate.assertions.flatMap(({ principals }) => principals);
  return [
    EVERYONE,
    ...estate.groups.values(),
    ...estate.servicePrincipals.values(),
    ...mentioned,
    ...inAlerts,
    ...runners,
    ...holders,
    ...audiences,
    ...asserted,
  ];
}

/** Someone who is each of several principals, with the memberships that make them so. */
export function allOf(principals: readonly Principal[]): { someone: Principal; links: Link[] } {
  const name = principals.map((principal) => principal.name).join(' + ');
  // No name in a spec holds this character, so the id is nobody else's.
  const someone: Principal = { kind: 'user', name, id: `\0${name}` };
  return { someone, links: principals.map((group) => ({ member: someone, group })) };
}

/**
 * Who is in which group, at any depth. To ask what a group can do is to ask about a member of it who is in no other
 * group, except those that hold this one.
 */
export class Directory {
  readonly principals: Principal[];
  readonly everyone: Who;
  private readonly bits = new Map<string, Who>();
  private readonly links = new Map<string, Link[]>();
  private readonly paths = new Map<string, Map<string, Link[]>>();
  private readonly members = new Map<string, Who>();

  constructor(groups: Iterable<Group>, principals: readonly Principal[], more: readonly Link[] = []) {
    const byId = new Map(principals.map(({ kind, name, id }) => [id, { kind, name, id }]));
    this.principals = sortedBy(byId.values(), ({ id }) => id);
    this.principals.forEach(({ id }, index) => this.bits.set(id, 1n << BigInt(index)));
    this.everyone = (1n << BigInt(this.principals.length)) - 1n;
    for (const group of groups) {
      for (const { principal: member, at } of group.members ?? []) {
        this.links.set(member.id, [...(this.links.get(member.id) ?? []), { member, group, at }]);
      }
    }
    for (const link of more) this.links.set(link.member.id, [...(this.links.get(link.member.id) ?? []), link]);
    for (const principal of this.principals) {
      for (const id of this.identities(principal).keys()) {
        this.members.set(id, (this.members.get(id) ?? NOBODY) | this.only(principal));
      }
    }
  }

  /** The ids that a principal acts under, its own first, each with the shortest chain of memberships that leads there. */
  identities(principal: Principal): Map<string, Link[]> {
    const known = this.paths.get(principal.id);
    if (known) return known;
    const paths = new Map<string, Link[]>([[principal.id, []]]);
    const climb = (): void => {
      for (const [id, path] of paths) {
        for (const link of this.links.get(id) ?? []) {
          if (!paths.has(link.group.id)) paths.set(link.group.id, [...path, link]);
        }
      }
    };
    climb();
    // Everyone is in `account users`, and so in every group that lists it as a member.
    if (!paths.has(EVERYONE.id)) paths.set(EVERYONE.id, [{ member: principal, group: EVERYONE }]);
    climb();
    this.paths.set(principal.id, paths);
    return paths;
  }

  only({ id }: Pick<Principal, 'id'>): Who {
    return this.bits.get(id) ?? NOBODY;
  }

  /** The principal, and all who are in it. */
  within({ id }: Pick<Principal, 'id'>): Who {
    return this.members.get(id) ?? NOBODY;
  }

  anyOf(mentions: readonly { principal: Principal }[]): Who {
    return mentions.reduce((who, { principal }) => who | this.within(principal), NOBODY);
  }

  has(who: Who, principal: Pick<Principal, 'id'>): boolean {
    return (who & this.only(principal)) !== NOBODY;
  }

  list(who: Who): Principal[] {
    const digits = who === NOBODY ? '' : who.toString(2);
    return digits ? this.principals.filter((_, index) => digits[digits.length - 1 - index] === '1') : [];
  }
}
