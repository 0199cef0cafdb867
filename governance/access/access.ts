import { listed } from '../../model/common/text';
import { type Estate, parentsOf } from '../../model/estate';
import { type Action, ACTIONS } from '../../model/kinds/assertion';
import type { Grant } from '../../model/kinds/grant';
import { EVERYONE, type Principal } from '../../model/kinds/principal';
import { isDotted } from '../../model/names';
import type { Permission } from '../../model/parts/permission';
import type { Securable } from '../../model/parts/securable';
import type { Origin } from '../../model/source/origin';
import { Directory, type Link, NOBODY, principalsOf, type Who } from './directory';
import {
  BEYOND_ALL_PRIVILEGES,
  CONTAINER_OWNER,
  LEVELS,
  type Requirement,
  REQUIREMENTS,
  USE_CATALOG,
  USE_SCHEMA,
} from './requirements';

/** A workspace object, which has permissions in place of grants. */
export interface Permitted {
  kind: string;
  name: string;
  at: Origin;
  permissions: Permission[];
}

export type Target = Securable | Permitted;

/** One link in the reason for an access. */
export interface Step {
  text: string;
  at?: Origin;
}

/** Something that gives a principal, and all in it, a privilege. */
export interface Source {
  principal: Principal;
  on: Target;
  /** Absent for ownership. */
  grant?: Grant;
  permission?: Permission;
}

export function covers(granted: string, wanted: string): boolean {
  return granted === wanted || (granted === 'ALL_PRIVILEGES' && !BEYOND_ALL_PRIVILEGES.includes(wanted));
}

/** Effective access in one estate: inheritance, the USE gates, nested groups, ownership and MANAGE. */
export class Access {
  readonly directory: Directory;
  private readonly chains = new Map<Securable, Securable[]>();
  private readonly granted = new Map<Securable, Map<Requirement['anyOf'], Who>>();

  /**
   * @param principals whom to answer for. Default: everyone whom the specs name.
   * @param links memberships to take for granted, besides those of the specs
   */
  constructor(
    readonly estate: Estate,
    principals = principalsOf(estate),
    links: readonly Link[] = [],
  ) {
    this.directory = new Directory(estate.groups.values(), principals, links);
  }

  /** All who can. For `manage`, that is all who can grant themselves the other actions. */
  who(action: Action, target: Target): Who {
    const { directory } = this;
    if (!('grants' in target)) return directory.anyOf(this.permitted(action, target));
    if (action === 'manage') return this.chain(target).reduce((who, level) => who | this.managers(level), NOBODY);
    const requirements = REQUIREMENTS[target.kind][action];
    return (
      requirements?.reduce((who, requirement) => who && who & this.meeting(requirement, target), directory.everyone) ??
      NOBODY
    );
  }

  can(principal: Principal, action: Action, target: Target): boolean {
    return this.directory.has(this.who(action, target), principal);
  }

  actions(principal: Principal, target: Target): Action[] {
    return ACTIONS.filter((action) => this.can(principal, action, target));
  }

  /** All who hold one of the privileges there, whether or not they can use it. */
  meeting(requirement: Requirement, target: Securable): Who {
    const level = this.levelOf(requirement, target);
    const owner = ownerWith(requirement, level);
    return this.holders(requirement.anyOf, level) | (owner ? this.directory.within(owner) : NOBODY);
  }

  /** The memberships and grants through which a principal has these actions. */
  via(principal: Principal, actions: readonly Action[], target: Target): Step[] {
    const identities = this.directory.identities(principal);
    const nearest = (sources: Source[]): Source[] => {
      const held = sources.filter((source) => identities.has(source.principal.id));
      const distance = (source: Source): number => identities.get(source.principal.id)?.length ?? 0;
      return held.sort((a, b) => distance(a) - distance(b)).slice(0, 1);
    };
    const sources = actions.flatMap((action) => this.alternatives(principal, action, target).flatMap(nearest));
    const links = sources
      .flatMap((source) => identities.get(source.principal.id) ?? [])
      .filter(({ at, group }) => at ?? group.id === EVERYONE.id);
    const steps = [
      ...links.map(({ member, group, at }) => ({ text: `${member.name} is in ${group.name}`, at })),
      ...sources.map(stepOf),
    ];
    return [...new Map(steps.map((step) => [step.text, step])).values()];
  }

  /** What a principal lacks for an action. Empty when they have it. */
  missing(principal: Principal, action: Action, target: Target): string[] {
    if (this.can(principal, action, target)) return [];
    if (!('grants' in target)) return [`a permission on ${target.kind} ${target.name}`];
    const lacking = (requirements: readonly Requirement[], at: Securable): string[] =>
      requirements
        .filter((requirement) => !this.directory.has(this.meeting(requirement, at), principal))
        .map((requirement) => {
          // MODIFY covers INSERT, UPDATE and DELETE, so it is the only one worth naming.
          const privileges = requirement.anyOf[0] === 'MODIFY' ? ['MODIFY'] : requirement.anyOf;
          return `${listed(privileges, 'or')} on ${this.levelOf(requirement, at).name}`;
        });
    if (action !== 'manage') {
      const requirements = REQUIREMENTS[target.kind][action];
      return requirements ? lacking(requirements, target) : [`nobody can ${action} a ${target.kind}`];
    }
    const level = this.chain(target).find((holder) =>
      this.directory.has(this.directory.anyOf(managing(holder)), principal),
    );
    return level ? lacking(gatesAbove(level), level) : [`ownership or MANAGE of ${target.name} or what holds it`];
  }

  /** The object, then its schema and catalog. */
  chain(target: Securable): Securable[] {
    const chain = this.chains.get(target) ?? [target, ...parentsOf(this.estate, target)];
    this.chains.set(target, chain);
    return chain;
  }

  /** The object on which a requirement must be met. */
  levelOf({ on }: Requirement, target: Securable): Securable {
    return (on && this.chain(target).find(({ kind }) => kind === on)) || target;
  }

  private holders(anyOf: Requirement['anyOf'], level: Securable): Who {
    const known = this.granted.get(level) ?? new Map<Requirement['anyOf'], Who>();
    this.granted.set(level, known);
    let who = known.get(anyOf);
    if (who === undefined) {
      const parent = this.chain(level)[1];
      who = this.directory.anyOf(grantsOf(anyOf, level)) | (parent ? this.holders(anyOf, parent) : NOBODY);
      known.set(anyOf, who);
    }
    return who;
  }

  /**
   * Those who own an object or hold MANAGE on it, and have the USE privileges on its parents. Databricks publishes two
   * rules on which USE privileges that takes. This is the looser, so that nobody who can manage is left out.
   */
  private managers(level: Securable): Who {
    return gatesAbove(level).reduce(
      (who, gate) => who && who & this.meeting(gate, level),
      this.directory.anyOf(managing(level)),
    );
  }

  private permitted(action: Action, target: Permitted): Source[] {
    return target.permissions.flatMap((permission) =>
      LEVELS[action].includes(permission.level) ? [{ principal: permission.principal, on: target, permission }] : [],
    );
  }

  /** For each thing that an action takes, all that could give it. */
  private alternatives(principal: Principal, action: Action, target: Target): Source[][] {
    if (!('grants' in target)) return [this.permitted(action, target)];
    const sourcesOf = (requirement: Requirement, at: Securable): Source[] => {
      const level = this.levelOf(requirement, at);
      const owner = ownerWith(requirement, level);
      const grants = this.chain(level).flatMap((on) =>
        grantsOf(requirement.anyOf, on).map((grant) => ({ principal: grant.principal, on, grant })),
      );
      return owner ? [...grants, { principal: owner, on: level }] : grants;
    };
    if (action !== 'manage') {
      return (REQUIREMENTS[target.kind][action] ?? []).map((requirement) => sourcesOf(requirement, target));
    }
    const level = this.chain(target).find((holder) => this.directory.has(this.managers(holder), principal));
    return level ? [...gatesAbove(level).map((gate) => sourcesOf(gate, level)), managing(level)] : [];
  }
}

function grantsOf(anyOf: readonly string[], { grants }: Securable): Grant[] {
  return grants.filter(({ privilege }) => anyOf.some((wanted) => covers(privilege, wanted)));
}

/** The object's owner, if owning it meets the requirement. */
function ownerWith({ anyOf }: Requirement, { owner, kind }: Securable): Principal | undefined {
  const owned = CONTAINER_OWNER[kind];
  return !owned || anyOf.some((privilege) => owned.includes(privilege)) ? owner : undefined;
}

/** What gives the power to grant on one object, gates aside. */
export function managing(on: Securable): Source[] {
  const grants = grantsOf(['MANAGE'], on).map((grant) => ({ principal: grant.principal, on, grant }));
  return on.owner ? [{ principal: on.owner, on }, ...grants] : grants;
}

/** The USE privileges that it takes to reach an object. */
export function gatesAbove({ kind }: Securable): Requirement[] {
  if (kind === 'catalog' || !isDotted(kind)) return [];
  return kind === 'schema' ? [USE_CATALOG] : [USE_CATALOG, USE_SCHEMA];
}

export function stepOf({ principal, on, grant, permission }: Source): Step {
  const what = `${on.kind} ${on.name}`;
  if (permission) return { text: `${principal.name} has ${permission.level} on ${what}`, at: permission.at };
  if (!grant) return { text: `${principal.name} owns ${what}`, at: on.at.get('owner') };
  const { privilege, role, impliedBy, expires, reason, at } = grant;
  const notes = [
    role && (impliedBy ? `implied by role ${role} on ${impliedBy}` : `role ${role}`),
    expires && `until ${expires}`,
    reason,
  ].filter(Boolean);
  return {
    text: `${principal.name} has ${privilege} on ${what}${notes.length > 0 ? ` (${notes.join('; ')})` : ''}`,
    at,
  };
}
