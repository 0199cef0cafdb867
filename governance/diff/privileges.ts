import { listed } from '../../model/common/text';
import type { Estate } from '../../model/estate';
import type { EstateObject } from '../../model/kinds';
import { type Action, ACTIONS } from '../../model/kinds/assertion';
import type { Principal } from '../../model/kinds/principal';
import { parentName, targetName } from '../../model/names';
import { BUILT_IN_ROLES } from '../../model/privileges';
import type { Access } from '../access/access';
import { NOBODY, type Who } from '../access/directory';
import type { Change, Pair, Sides } from './change';
import {
  type Holding,
  holdingsAt,
  holdingsOn,
  includes,
  isGate,
  isUnjudged,
  longest,
  outlasts,
  OWNERSHIP,
  termsOf,
  unjudgedAbove,
} from './holdings';
import { idleEdits } from './idle-grants';
import { isManaged } from './loss';
import { reachOf } from './meaning';
import { affected } from './members';

/**
 * Who gains or loses what by grants, permissions and ownership. An action is reported on every object where it takes
 * effect. A privilege that no action accounts for is reported where it is written, whoever holds the USE gates.
 */

/** The privileges that go without saying once someone is said to gain or lose an action. */
const PART_OF: Record<Action, readonly string[]> = {
  read: [...(BUILT_IN_ROLES.read ?? []), 'CAN_READ', 'CAN_VIEW', 'CAN_USE'],
  write: ['MODIFY', 'INSERT', 'UPDATE', 'DELETE', 'WRITE_VOLUME', 'WRITE_FILES', 'CAN_EDIT'],
  create: BUILT_IN_ROLES.create ?? [],
  manage: ['MANAGE', OWNERSHIP, 'CAN_MANAGE'],
};

interface Side {
  access: Access;
  object?: EstateObject;
  /** Who can do each of `ACTIONS` on it. */
  able: Who[];
}

/** What the specs would say of an object that is missing on one side: that it has only what it inherits. */
function bare(object: EstateObject): EstateObject | undefined {
  if (!('grants' in object)) return undefined;
  return { ...object, grants: [], owner: isManaged(object) ? undefined : object.owner };
}

function sideOf(access: Access, object: EstateObject | undefined): Side {
  const target = object && ('grants' in object || 'permissions' in object) ? object : undefined;
  return { access, object, able: ACTIONS.map((action) => (target ? access.who(action, target) : NOBODY)) };
}

/** Whether inheriting access to it, when it is new, gives any data. */
function holdsNothing(estate: Estate, object: EstateObject): boolean {
  if ('adopt' in object && object.adopt) return false;
  return object.kind === 'function' ? !Object.values(reachOf(estate, object)).includes(true) : object.kind === 'schema';
}

/** What one side has and the other lacks: a gain when `to` is the later side, and otherwise a loss. */
class Shift {
  /** For each container, all to whom something happens on it or in it. That accounts for their USE gates. */
  private readonly within = new Map<string, Who>();

  constructor(private readonly change: 'gained' | 'lost') {}

  /** To be called for what a container holds before the container. */
  on(from: Side, to: Side & { object: EstateObject }): Change[] {
    const { object, access } = to;
    const other = from.object ? from : sideOf(from.access, bare(object));
    // An unmanaged object is there whether or not the specs declare it, and inherits all the same.
    const countsInherited = !from.object && isManaged(object) && !holdsNothing(access.estate, object);
    const actions = ACTIONS.map(
      (action, n) =>
        (to.able[n] ?? NOBODY) & ~(countsInherited && action !== 'manage' ? NOBODY : (other.able[n] ?? NOBODY)),
    );
    const own = other.object ? holdingsOn(other.object) : [];
    const isDeleted = this.change === 'lost' && !from.object && isManaged(object);
    const isIn = (among: Holding[], { principal, privilege, expires }: Holding): boolean =>
      access.directory.within(principal) === from.access.directory.within(principal) &&
      among.some((had) => had.principal.id === principal.id && had.privilege === privilege && had.expires === expires);
    const given = countsInherited ? [...holdingsOn(object), ...unjudgedAbove(access, object)] : holdingsOn(object);
    const edited = isDeleted ? [] : given.filter((holding) => !isIn(own, holding));
    const acting = actions.reduce((all, who) => all | who);
    // Most objects have not changed, and what they inherit is then not needed.
    const held = other.object && edited.length > 0 ? holdingsAt(other.access, other.object) : [];
    const privileges = edited
      .filter((holding) => !isIn(held, holding))
      .map((holding) => {
        const { privilege, expires } = holding;
        const covering = held.filter(
          (had) =>
            (isUnjudged(holding, object) ? had.privilege === privilege : includes(had.privilege, privilege, object)) &&
            (this.change === 'lost' || outlasts(had.expires, expires)),
        );
        const said = ACTIONS.reduce(
          (who, action, n) => (PART_OF[action].includes(privilege) ? who | (actions[n] ?? NOBODY) : who),
          NOBODY,
        );
        return {
          holding,
          who: access.directory.within(holding.principal) & ~from.access.directory.anyOf(covering) & ~said,
        };
      });
    const accounted = privileges.reduce(
      (all, { holding, who }) => (isGate(holding.privilege) ? all : all | who),
      acting | (this.within.get(object.name) ?? NOBODY),
    );
    if ('grants' in object && accounted) {
      for (let name = parentName(object.name); name; name = parentName(name)) {
        this.within.set(name, accounted | (this.within.get(name) ?? NOBODY));
      }
    }
    const left = privileges
      .map(({ holding, who }) => ({ holding, who: isGate(holding.privilege) ? who & ~accounted : who }))
      .filter(({ who }) => who !== NOBODY);
    if (acting === NOBODY && left.length === 0) return [];
    return [...this.actionChanges(to, actions), ...this.privilegeChanges(to, left, from.access, held)];
  }

  private actionChanges({ access, object }: Required<Side>, moved: Who[]): Change[] {
    const { directory } = access;
    const holdings = holdingsAt(access, object).filter(({ privilege }) => !isGate(privilege));
    const named = holdings.reduce((who, { principal }) => who | directory.only(principal), NOBODY);
    const hasTerms = this.change === 'gained' && holdings.some(({ expires, reason }) => expires ?? reason);
    const common = { securable: targetName(object), kind: object.kind };
    return affected(
      directory,
      moved.reduce((all, who) => all | who),
      named,
    ).map(({ principal, memberOf }) => {
      const actions = ACTIONS.filter((_, n) => directory.has(moved[n] ?? NOBODY, principal));
      const gives = ({ privilege }: Holding): boolean =>
        actions.some((action) => PART_OF[action].some((part) => includes(privilege, part, object)));
      const terms = hasTerms ? termsOf(heldBy(access, principal, holdings).filter(gives)) : undefined;
      const detail = listed(
        actions.map((action) => (action === 'manage' ? 'manage (can grant themselves access)' : action)),
      );
      return {
        change: this.change,
        principal: principal.name,
        ...common,
        actions,
        detail,
        terms,
        memberOf,
        at: object.at,
      };
    });
  }

  private privilegeChanges(
    { access: { directory }, object }: Required<Side>,
    moved: { holding: Holding; who: Who }[],
    earlier: Access,
    held: Holding[],
  ): Change[] {
    const named = moved.reduce((who, { holding }) => who | directory.only(holding.principal), NOBODY);
    return affected(
      directory,
      moved.reduce((all, { who }) => all | who, NOBODY),
      named,
    ).map(({ principal, memberOf }) => {
      const own = longest(moved.filter(({ who }) => directory.has(who, principal)).map(({ holding }) => holding));
      const until = ({ privilege }: Holding): string | undefined =>
        heldBy(earlier, principal, held)
          .flatMap((had) => (includes(had.privilege, privilege, object) ? (had.expires ?? []) : []))
          .sort()
          .at(-1);
      const privileges = own.map(({ privilege }) => privilege);
      return {
        change: this.change,
        principal: principal.name,
        securable: targetName(object),
        kind: object.kind,
        privileges,
        detail: listed(privileges, 'and', Infinity),
        terms: this.change === 'gained' ? termsOf(own, until) : undefined,
        memberOf,
        at: own[0]?.at,
      };
    });
  }
}

function heldBy({ directory }: Access, principal: Principal, holdings: Holding[]): Holding[] {
  const identities = directory.identities(principal);
  return holdings.filter((holding) => identities.has(holding.principal.id));
}

export function privilegeChanges({ before, after, objects }: Sides): Change[] {
  const [gains, losses] = [new Shift('gained'), new Shift('lost')];
  const depth = ({ either: { kind } }: Pair<EstateObject>): number => ['schema', 'catalog'].indexOf(kind);
  const found = new Map<Pair<EstateObject>, Change[]>();
  const anywhere = new Set<string | undefined>();
  for (const pair of [...objects].sort((a, b) => depth(a) - depth(b))) {
    const { old, now } = pair;
    const [earlier, later] = [sideOf(before, old), sideOf(after, now)];
    const changes = [
      ...(now ? gains.on(earlier, { ...later, object: now }) : []),
      ...(old ? losses.on(later, { ...earlier, object: old }) : []).map((change) => ({ ...change, at: now?.at })),
    ];
    for (const { principal } of changes) anywhere.add(principal);
    found.set(pair, old && now ? [...changes, ...idleEdits(old, now, changes, anywhere)] : changes);
  }
  return objects.flatMap((pair) => found.get(pair) ?? []);
}
