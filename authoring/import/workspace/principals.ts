import { freeName } from '../../../compiler';
import { compare, plural } from '../../../model/common/text';
import type { Estate } from '../../../model/estate';
import { EVERYONE, type Principal, WORKSPACE_LOCAL } from '../../../model/kinds/principal';
import { lookUp, readMembers } from '../../../workspace/live/identities';
import { principalNamed } from '../../../workspace/live/merge';
import { mapLimited } from '../../../workspace/client/limited';
import { Reader } from '../../../workspace/live/reader';

/** The principals that an import meets, and what the specs call them. */
export class PrincipalNames {
  private readonly met = new Map<string, Principal>();
  private readonly taken: Set<string>;
  private readonly displayNames = new Map<string, string>();

  /** @param known the project as it stands */
  constructor(private readonly known: Pick<Estate, 'groups' | 'servicePrincipals'>) {
    this.taken = new Set([...known.groups.keys(), ...known.servicePrincipals.keys()]);
  }

  /** Looks up what service principals are called. One that cannot be looked up is named after its id. */
  async learn(ids: Iterable<string>, reader: Reader): Promise<void> {
    const all = [...new Set(ids)].sort(compare).map((id) => principalNamed(this.known, id));
    for (const { kind, id } of all) if (kind === 'group') this.taken.add(id);
    await mapLimited(
      all.filter(({ kind, name, id }) => kind === 'service principal' && name === id),
      async (principal) => {
        const name = (await lookUp(reader.client, principal).catch(() => undefined))?.identity?.displayName?.trim();
        if (name && !name.includes('@')) this.displayNames.set(principal.id, name);
      },
    );
  }

  /** Undefined for a workspace-local group, which specs cannot name. */
  of(id: string): string | undefined {
    if (WORKSPACE_LOCAL.includes(id)) return undefined;
    if (!this.met.has(id)) {
      const principal = principalNamed(this.known, id);
      const isNew = principal.kind === 'service principal' && principal.name === id;
      this.met.set(
        id,
        isNew
          ? { ...principal, name: freeName(this.displayNames.get(id) ?? `sp-${id.slice(0, 8)}`, this.taken) }
          : principal,
      );
    }
    return this.met.get(id)?.name;
  }

  /** The declarations that the project lacks. People are left to the identity provider, and only nesting is listed. */
  async declarations({ client }: Reader, note: (text: string) => void): Promise<Record<string, unknown>> {
    const isNew = ({ kind, name }: Principal): boolean =>
      kind !== 'user' &&
      name !== EVERYONE.name &&
      !this.known.groups.has(name) &&
      !this.known.servicePrincipals.has(name);
    const fresh = (kind: Principal['kind']): Principal[] =>
      [...this.met.values()]
        .filter((principal) => principal.kind === kind && isNew(principal))
        .sort((a, b) => compare(a.name, b.name));
    // Nesting only helps audits, so an import without it is still whole.
    const reader = new Reader(client);
    const members = await readMembers(
      reader,
      fresh('group').map(({ id }) => id),
    );
    if (reader.gaps[0]) {
      note(`the nesting of ${plural(reader.gaps.length, 'group')} is not listed: ${reader.gaps[0].reason}`);
    }
    const nested = new Map<string, string[]>();
    for (const [group, all] of members) {
      const listed = all.filter(({ kind }) => kind !== 'user');
      for (const { kind, id, name } of listed) {
        if (kind === 'service principal' && !this.displayNames.has(id)) this.displayNames.set(id, name);
      }
      nested.set(group, listed.flatMap(({ id }) => this.of(id) ?? []).sort(compare));
    }
    const groups = fresh('group').map(
      ({ name }) => [name, nested.get(name)?.length ? { members: nested.get(name) } : {}] as const,
    );
    const services = fresh('service principal').map(({ name, id }) => [name, { application_id: id }] as const);
    return {
      ...(groups.length > 0 && { groups: new Map(groups) }),
      ...(services.length > 0 && { service_principals: new Map(services) }),
    };
  }
}
