import { z } from 'zod';
import { findCycles, reachable } from '../../model/common/graph';
import { didYouMean, listed, lookup, quoted, withArticle } from '../../model/common/text';
import { parentsOf, securables } from '../../model/estate';
import type { Grant, Role } from '../../model/kinds/grant';
import type { Principal } from '../../model/kinds/principal';
import type { Securable } from '../../model/parts/securable';
import {
  ALL_KNOWN,
  BUILT_IN_ROLES,
  isGrantable,
  LATER,
  LEGACY,
  privilegeName,
  PRIVILEGES,
} from '../../model/privileges';
import type { Origin } from '../../model/source/origin';
import { isPlainWord, markedWord, PLAIN_WORD_HINT, unchecked } from '../../model/unchecked';
import { selectorKeys, selectSecurables } from '../parts/selectors';
import type { Context } from '../resolve/context';
import { defineKind } from '../resolve/kind';
import {
  date,
  environments,
  keysOf,
  list,
  mapOf,
  oneOrMore,
  optional,
  required,
  struct,
  text,
} from '../schema/builders';
import { resolvePrincipal, resolvePrincipals } from './principal';

/** A role or a privilege, as one word of a grant. */
interface Word {
  at: Origin;
  role?: string;
  /** One that is passed on keeps its mark. */
  privileges: readonly string[];
}

const words = z.union([text, list(text).min(1)]);
const termKeys = {
  privileges: required(words, 'Roles (lower case) and privileges.'),
  reason: optional(text, 'Why it is granted; shown in audits.'),
  expires: optional(date, 'The last day on which it holds. After that it is left out, with a warning.'),
  environments,
};
const terms = struct(termKeys);
type Terms = z.output<typeof terms>;

export const objectGrants = mapOf(z.union([text, list(text).min(1), terms]));

function isRole(word: string, context: Context): boolean {
  return Object.hasOwn(BUILT_IN_ROLES, word) || context.declared('role').get(word)?.name === word;
}

const NAMES = new Set([...ALL_KNOWN, ...Object.values(LATER).flat()]);

function privilegeOf(written: string, at: Origin, context: Context): string | undefined {
  const marked = markedWord(written);
  const name = privilegeName(marked ?? written);
  if (marked !== undefined) {
    if (isPlainWord(name)) return unchecked(name);
    context.problems.add('invalid-value', at, `${quoted(marked)} cannot be a privilege`, PLAIN_WORD_HINT);
    return undefined;
  }
  if (NAMES.has(name)) return name;
  const modern = lookup(LEGACY, name);
  if (modern) {
    context.problems.add('legacy-privilege', at, `${name} is not a Unity Catalog privilege`, `write ${modern}`);
  } else if (!context.mayBeUnreadable(written)) {
    const roles = [...Object.keys(BUILT_IN_ROLES), ...context.declared('role').keys()];
    const hint = didYouMean(written, roles) ?? didYouMean(name, NAMES);
    context.problems.add('unknown-privilege', at, `${quoted(written)} is neither a privilege nor a role`, hint);
  }
  return undefined;
}

function privilegesOfRole(name: string, { estate }: Context): readonly string[] {
  const included = reachable([name], (role) => estate.roles.get(role)?.roles ?? []);
  return (
    lookup(BUILT_IN_ROLES, name) ?? [
      ...new Set([...included].flatMap((role) => estate.roles.get(role)?.privileges ?? [])),
    ]
  );
}

function resolveWords(written: string | string[], list: Origin, context: Context): Word[] {
  return [written].flat().flatMap((word, index): Word[] => {
    const at = list.get(index);
    if (isRole(word, context)) return [{ at, role: word, privileges: privilegesOfRole(word, context) }];
    const privilege = privilegeOf(word, at, context);
    return privilege ? [{ at, privileges: [privilege] }] : [];
  });
}

/** A role gives a privilege that the first release knew only where that release gave it. */
function fits(privilege: string, role: string | undefined, on: Pick<Securable, 'kind' | 'privileges'>): boolean {
  return role !== undefined && ALL_KNOWN.has(privilege)
    ? (on.privileges ?? PRIVILEGES[on.kind]).includes(privilege)
    : isGrantable(privilege, on);
}

function mismatch({ at, role, privileges }: Word, target: Securable, context: Context): void {
  const kind = target.privileges
    ? target.privileges.includes('MODIFY')
      ? 'streaming table'
      : 'materialized view'
    : target.kind;
  const takers = keysOf(PRIVILEGES).filter((taker) =>
    privileges.some((privilege) => fits(privilege, role, { kind: taker })),
  );
  const message = role
    ? `role ${quoted(role)} holds nothing that fits ${withArticle(kind)}`
    : `${privileges.join()} cannot be granted on ${withArticle(kind)}`;
  const own =
    kind === 'catalog' || kind === 'schema'
      ? ''
      : `; ${withArticle(kind)} takes ${listed(target.privileges ?? PRIVILEGES[target.kind], 'or')}`;
  context.problems.add('privilege-mismatch', at, message, `it fits ${withArticle(listed(takers, 'or'))}${own}`);
}

function isInForce({ expires }: Terms, at: Origin, context: Context): boolean {
  const expired = expires !== undefined && expires < context.asOf;
  if (expired) {
    context.problems.add('expired-grant', at.get('expires'), `this grant expired on ${expires}, and is left out`);
  }
  return !expired;
}

function grant(target: Securable, principal: Principal, word: Word, { reason, expires }: Terms): boolean {
  const fitting = word.privileges.flatMap((privilege) =>
    fits(privilege, word.role, target) ? privilege : (markedWord(privilege) ?? []),
  );
  for (const privilege of fitting) {
    target.grants.push({ principal, privilege, at: word.at, role: word.role, reason, expires });
  }
  return fitting.length > 0 || word.privileges.length === 0;
}

/** The `grants` key of one object. */
export function addGrants(
  target: Securable,
  written: z.output<typeof objectGrants>,
  map: Origin,
  context: Context,
): void {
  for (const [name, value] of written) {
    const at = map.get(name);
    const isShort = typeof value === 'string' || Array.isArray(value);
    const given = isShort ? { privileges: value } : value;
    if (!context.isHere(given.environments, at.get('environments'))) continue;
    const principal = resolvePrincipal(name, at.key, context);
    const resolved = resolveWords(given.privileges, isShort ? at : at.get('privileges'), context);
    if (!isInForce(given, at, context) || !principal) continue;
    for (const word of resolved) if (!grant(target, principal, word, given)) mismatch(word, target, context);
  }
}

export const roleSchema = list(text).min(1);

export const roles = defineKind({
  key: 'roles',
  label: 'role',
  description: 'Named sets of privileges and other roles. Built in: read, write, create.',
  namespace: 'role',
  schema: roleSchema,
  resolve({ name, spec, at }, context) {
    const taken = Object.hasOwn(BUILT_IN_ROLES, name)
      ? 'a built-in role'
      : ALL_KNOWN.has(privilegeName(name))
        ? 'a privilege'
        : undefined;
    if (taken) {
      context.problems.add(
        'invalid-name',
        at,
        `${quoted(name)} is the name of ${taken}`,
        'call the role something else',
      );
    } else if (name !== name.toLowerCase()) {
      context.problems.add('invalid-name', at, `role ${quoted(name)} is not lower case`, `write ${name.toLowerCase()}`);
    }
    const role: Role = { at, privileges: [], roles: [] };
    for (const [index, word] of spec.entries()) {
      const builtIn = lookup(BUILT_IN_ROLES, word);
      if (builtIn) role.privileges.push(...builtIn);
      else if (isRole(word, context)) role.roles.push(word);
      else {
        const privilege = privilegeOf(word, at.get(index), context);
        if (privilege !== undefined) role.privileges.push(privilege);
      }
    }
    context.estate.roles.set(name, role);
  },
  finish({ estate, problems }) {
    for (const cycle of findCycles(estate.roles.keys(), (name) => estate.roles.get(name)?.roles ?? [])) {
      const first = estate.roles.get(cycle[0] ?? '');
      if (first) problems.add('cycle', first.at, `roles include each other: ${cycle.join(' -> ')}`);
    }
  },
});

export const grantSchema = struct({
  principals: required(oneOrMore(text), 'Who gets it.'),
  ...selectorKeys,
  ...termKeys,
});

export const grants = defineKind({
  key: 'grants',
  label: 'grant',
  description: 'Grants across many objects. Most grants sit on the object itself.',
  schema: grantSchema,
  resolve(entry, context) {
    const { spec, at } = entry;
    const principals = resolvePrincipals(spec.principals, at.get('principals'), context);
    const resolved = resolveWords(spec.privileges, at.get('privileges'), context);
    const targets = selectSecurables(entry, context);
    if (!isInForce(spec, at, context)) return;
    for (const word of resolved) {
      // A pattern over tables also meets views, so a word must fit some of what is matched, not all of it.
      const given = targets.flatMap((target) =>
        principals.map(({ principal }) => grant(target, principal, word, spec)),
      );
      if (targets[0] && given.length > 0 && !given.includes(true)) mismatch(word, targets[0], context);
    }
  },
  finish(context) {
    warnOfPassedOn(context);
    addImpliedUsage(context);
  },
});

/** A mark before a privilege that is known to fit changes nothing, so it can stay when a later release learns the word. */
function warnOfPassedOn({ estate, problems }: Context): void {
  for (const on of securables(estate)) {
    for (const { privilege, at } of on.grants) {
      if (isGrantable(privilege, on)) continue;
      const message = `privilege ${privilege} on ${on.name} is passed on unchecked`;
      problems.add('passed-on', at, message, undefined, { subject: on.name });
    }
  }
}

/** A role brings the USE privileges without which it would do nothing. */
function addImpliedUsage(context: Context): void {
  const { estate, problems } = context;
  const holds = new Map<Securable, Set<string>>();
  const warned = new Set<string>();
  const imply = (
    target: Securable,
    privilege: string,
    source: Securable,
    { principal, at, role, reason, expires }: Grant,
  ): void => {
    const key = `${privilege} ${principal.id}`;
    if (!target.managed && !target.declaresGrants && target !== source) {
      const granted = [target, ...parentsOf(estate, target)].some((holder) =>
        holder.grants.some((other) => other.principal.id === principal.id && other.privilege === privilege),
      );
      if (granted || warned.has(`${key} ${target.name}`)) return;
      warned.add(`${key} ${target.name}`);
      const message = `${principal.name} needs ${privilege} on ${target.name}, whose grants are managed elsewhere`;
      problems.add('usage-not-granted', at, message, undefined, { subject: source.name });
      return;
    }
    const held = holds.get(target) ?? new Set();
    holds.set(target, held);
    // One implied grant for each end date is enough to explain the access.
    if (held.has(`${key} ${expires}`)) return;
    held.add(`${key} ${expires}`);
    target.grants.push({ principal, privilege, at, role, impliedBy: source.name, reason, expires });
  };
  for (const source of securables(estate)) {
    const fromRoles = source.grants.filter((given) => given.role !== undefined && given.impliedBy === undefined);
    const chain = fromRoles.length > 0 ? [source, ...parentsOf(estate, source)] : [];
    for (const given of fromRoles) {
      for (const target of chain) {
        if (target.kind === 'catalog') imply(target, 'USE_CATALOG', source, given);
        const reachesSchemas =
          target.kind === 'catalog' && target === source && !CATALOG_ONLY.includes(given.privilege);
        if (target.kind === 'schema' || reachesSchemas) imply(target, 'USE_SCHEMA', source, given);
      }
    }
  }
}

const CATALOG_ONLY = [
  ...PRIVILEGES.catalog.filter((privilege) => !PRIVILEGES.schema.includes(privilege)),
  'CREATE_CONNECTION',
];
