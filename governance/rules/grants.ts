import { groupBy, listed } from '../../model/common/text';
import { objectsWith, securables } from '../../model/estate';
import type { Grant } from '../../model/kinds/grant';
import { EVERYONE } from '../../model/kinds/principal';
import { isDotted } from '../../model/names';
import type { Securable } from '../../model/parts/securable';
import { isGrantable } from '../../model/privileges';
import { place } from '../../model/source/file';
import { type Access, covers, gatesAbove } from '../access/access';
import { NOBODY } from '../access/directory';
import { type Requirement, USE_CATALOG, USE_SCHEMA } from '../access/requirements';
import { defineRule, type Finding } from './rule';

interface Written {
  on: Securable;
  grant: Grant;
}

function written({ estate }: Access, wanted: (grant: Grant, on: Securable) => boolean): Written[] {
  return securables(estate).flatMap((on) =>
    on.grants.filter((grant) => grant.impliedBy === undefined && wanted(grant, on)).map((grant) => ({ on, grant })),
  );
}

/** One finding for each principal on each object, however many privileges a role gave. */
function findings(grants: Written[], describe: (first: Written) => string, hint: string): Finding[] {
  return [...groupBy(grants, ({ on, grant }) => `${on.kind} ${on.name} ${grant.principal.id}`).values()].flatMap(
    ([first]) => (first ? [{ at: first.grant.at, object: first.on.name, message: describe(first), hint }] : []),
  );
}

export const grantToPerson = defineRule({
  id: 'grant-to-person',
  why: 'Access given to one person stays behind when they change teams.',
  check({ access, estate }) {
    const hint = 'give it to a group that this person is in';
    const permissions = [...objectsWith(estate, 'content'), ...estate.warehouses.values()].flatMap(
      ({ kind, name, permissions: given }) =>
        given.flatMap(({ principal, at }) =>
          principal.kind === 'user'
            ? [{ at, object: name, message: `${kind} ${name} is shared with the person ${principal.name}`, hint }]
            : [],
        ),
    );
    const grants = written(access, ({ principal }) => principal.kind === 'user');
    return [
      ...findings(grants, ({ on, grant }) => `${on.name} is granted to the person ${grant.principal.name}`, hint),
      ...permissions,
    ];
  },
});

export const allPrivileges = defineRule({
  id: 'all-privileges',
  why: 'ALL_PRIVILEGES also gives every privilege that Databricks adds later.',
  check: ({ access }) =>
    findings(
      written(access, ({ privilege }) => privilege === 'ALL_PRIVILEGES'),
      ({ on, grant }) => `${grant.principal.name} has ALL_PRIVILEGES on ${on.name}`,
      'grant a role, or the privileges that are needed',
    ),
});

const DATA = ['SELECT', 'MODIFY', 'READ_VOLUME', 'WRITE_VOLUME', 'ALL_PRIVILEGES', 'MANAGE'];

export const openToEveryone = defineRule({
  id: 'open-to-everyone',
  why: '"account users" is everyone in the account, in every workspace.',
  check({ access, estate }) {
    const everyone = access.directory.identities(EVERYONE);
    const hint = 'name the groups that need it';
    const dashboards = [...estate.dashboards.values()].flatMap(({ name, embedCredentials, permissions }) => {
      const open = embedCredentials ? permissions.find(({ principal }) => everyone.has(principal.id)) : undefined;
      return open
        ? [
            {
              at: open.at,
              object: name,
              message: `dashboard ${name} shows its data to account users, with embedded credentials`,
              hint,
            },
          ]
        : [];
    });
    const grants = written(
      access,
      ({ principal, privilege }, on) =>
        everyone.has(principal.id) && (DATA.includes(privilege) || !isGrantable(privilege, on)),
    );
    return [...findings(grants, ({ on }) => `the data in ${on.name} is open to account users`, hint), ...dashboards];
  },
});

const SELECT: Requirement = { anyOf: ['SELECT'] };
const NEEDS_NO_GATE = ['BROWSE', 'USE_CATALOG', 'READ_METADATA'];
const NEEDS_NO_SCHEMA = ['CREATE_SCHEMA', 'CREATE_CONNECTION', 'USE_SCHEMA'];
const NEEDS_SELECT = ['MODIFY', 'INSERT', 'UPDATE', 'DELETE'];

/** What a grant's holder lacks to use it anywhere. Empty when they, or someone in them, can. */
function lacking(access: Access, { on, grant }: Written, all: readonly Securable[]): string[] {
  const { privilege, principal } = grant;
  const isContainer = on.kind === 'catalog' || on.kind === 'schema';
  const ownGates = NEEDS_NO_SCHEMA.includes(privilege) ? [USE_CATALOG] : [USE_CATALOG, USE_SCHEMA];
  const requirements =
    privilege === 'MANAGE' || !isDotted(on.kind)
      ? gatesAbove(on)
      : [...ownGates, ...(NEEDS_SELECT.includes(privilege) ? [SELECT] : [])];
  const holders = access.directory.within(principal);
  const usable = (target: Securable): boolean =>
    requirements.reduce((who, requirement) => who & access.meeting(requirement, target), holders) !== NOBODY;
  if (usable(on) || (isContainer && all.some((inner) => inner.name.startsWith(`${on.name}.`) && usable(inner)))) {
    return [];
  }
  return requirements
    .filter((requirement) => !access.directory.has(access.meeting(requirement, on), principal))
    .flatMap(({ anyOf }) => anyOf);
}

export const unusableGrant = defineRule({
  id: 'unusable-grant',
  why: 'A privilege does nothing without USE_CATALOG and USE_SCHEMA, and MODIFY nothing without SELECT.',
  check({ access, estate }) {
    const all = securables(estate);
    // A role brings its own gates, or has been warned of.
    const candidates = written(
      access,
      ({ role, privilege }, on) =>
        isGrantable(privilege, on) &&
        (role === undefined || NEEDS_SELECT.includes(privilege)) &&
        !NEEDS_NO_GATE.includes(privilege),
    );
    const lacks = new Map(
      candidates.map((given) => [
        given,
        lacking(access, given, all).filter((privilege) => given.grant.role === undefined || privilege === 'SELECT'),
      ]),
    );
    return findings(
      candidates.filter((given) => lacks.get(given)?.length),
      (given) =>
        `${given.grant.principal.name} cannot use ${given.grant.privilege} on ${given.on.name} without ${listed(lacks.get(given) ?? [])}`,
      'grant what is missing, or use a role such as read, which brings it',
    );
  },
});

export const redundantGrant = defineRule({
  id: 'redundant-grant',
  why: 'Removing a grant that adds nothing revokes nothing, which misleads whoever removes it.',
  check({ access }) {
    const units = [
      ...groupBy(
        written(access, () => true),
        ({ on, grant }) => `${on.kind} ${on.name} ${grant.principal.id}`,
      ).values(),
    ];
    const indexes = new Map<Securable, Map<string, Grant[]>>();
    const grantsTo = (on: Securable, id: string): Grant[] => {
      const index =
        indexes.get(on) ??
        groupBy(
          on.grants.filter(({ impliedBy }) => impliedBy === undefined),
          ({ principal }) => principal.id,
        );
      indexes.set(on, index);
      return index.get(id) ?? [];
    };
    const coverOf = ({ on, grant }: Written): Written | undefined => {
      for (const level of isGrantable(grant.privilege, on) ? access.chain(on) : []) {
        for (const id of access.directory.identities(grant.principal).keys()) {
          if (level === on && id === grant.principal.id) continue;
          const other = grantsTo(level, id).find(
            ({ privilege, expires }) =>
              covers(privilege, grant.privilege) && (expires ?? '9') >= (grant.expires ?? '9'),
          );
          // A role also brings the gates, which a raw privilege does not.
          if (other && (other.role !== undefined || grant.role === undefined)) return { on: level, grant: other };
        }
      }
      return undefined;
    };
    const judged = units.map((unit) => ({
      first: unit[0] as Written,
      cover: unit.every(coverOf) ? coverOf(unit[0] as Written) : undefined,
    }));
    // One line may grant on many objects, and is needed if it adds something on one.
    const needed = new Set(judged.flatMap(({ first, cover }) => (cover ? [] : [first.grant.at])));
    return judged.flatMap(({ first: { on, grant }, cover }) =>
      cover && !needed.has(grant.at)
        ? [
            {
              at: grant.at,
              object: on.name,
              message: `this grant to ${grant.principal.name} on ${on.name} adds nothing to that of ${cover.grant.principal.name} on ${cover.on.name}`,
              hint: `remove it, or narrow the grant at ${place(cover.grant.at.location)}`,
            },
          ]
        : [],
    );
  },
});
