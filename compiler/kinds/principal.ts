import { findCycles } from '../../model/common/graph';
import { didYouMean, quoted } from '../../model/common/text';
import {
  EMAIL,
  EVERYONE,
  type Mention,
  type Principal,
  user,
  UUID,
  WORKSPACE_LOCAL,
} from '../../model/kinds/principal';
import type { Origin } from '../../model/source/origin';
import type { Context } from '../resolve/context';
import { defineKind } from '../resolve/kind';
import { environments, list, optional, required, struct, text } from '../schema/builders';

function isWorkspaceLocal(name: string, at: Origin, context: Context): boolean {
  const local = WORKSPACE_LOCAL.includes(name);
  if (local) {
    context.problems.add(
      'workspace-local-group',
      at,
      `${quoted(name)} is a workspace-local group, which Unity Catalog does not know`,
    );
  }
  return local;
}

export function resolvePrincipal(written: string, at: Origin, context: Context): Principal | undefined {
  const { servicePrincipals } = context.estate;
  const declared = context.declared('principal');
  if (written === EVERYONE.name) return EVERYONE;
  if (isWorkspaceLocal(written, at, context)) return undefined;
  const declaration = declared.get(written);
  if (declaration) {
    return declaration.kind === 'groups'
      ? { kind: 'group', name: written, id: written }
      : servicePrincipals.get(written);
  }
  if (EMAIL.test(written)) return user(written);
  const known = [...servicePrincipals.values()].find(({ id }) => id === written.toLowerCase());
  if (!known && !context.mayBeUnreadable(written)) {
    const hint = context.hintFor('principal', written) ?? didYouMean(written, [EVERYONE.name]);
    context.problems.add('unknown-principal', at, `principal ${quoted(written)} is not declared`, hint);
  }
  return known;
}

export function resolvePrincipals(written: readonly string[] | undefined, at: Origin, context: Context): Mention[] {
  return (written ?? []).flatMap((name, index) => {
    const principal = resolvePrincipal(name, at.get(index), context);
    return principal ? [{ principal, at: at.get(index) }] : [];
  });
}

export function resolveRunAs(written: string | undefined, at: Origin, context: Context): Principal | undefined {
  const principal = written === undefined ? undefined : resolvePrincipal(written, at, context);
  if (principal?.kind === 'group') {
    context.problems.add('invalid-value', at, 'nothing can run as a group', 'name a service principal');
  }
  return principal;
}

export const servicePrincipalSchema = struct({
  application_id: required(text.regex(UUID, 'an application id is a UUID'), 'The UUID that Databricks knows it by.'),
  description: optional(text, 'What it is for.'),
  environments,
});

export const servicePrincipals = defineKind({
  key: 'service_principals',
  label: 'service principal',
  description: 'Service principals that exist in the account. None is created.',
  namespace: 'principal',
  schema: servicePrincipalSchema,
  resolve({ name, spec, at }, { estate, problems }) {
    const id = spec.application_id.toLowerCase();
    const twin = [...estate.servicePrincipals.values()].find((other) => other.id === id);
    const earlier =
      twin && estate.declarations.find((other) => other.kind === 'service_principals' && other.name === twin.name);
    if (earlier) problems.duplicate(`application id ${id}`, at.get('application_id'), earlier.at.get('application_id'));
    estate.servicePrincipals.set(name, { kind: 'service principal', name, id });
  },
});

export const groupSchema = struct({
  members: optional(list(text), 'Its groups, service principals and users, so that audits can follow nesting.'),
  description: optional(text, 'Who is in it.'),
  environments,
});

export const groups = defineKind({
  key: 'groups',
  label: 'group',
  description: 'Account groups that come from the identity provider. None is created.',
  namespace: 'principal',
  schema: groupSchema,
  resolve({ name, spec, at }, context) {
    if (name === EVERYONE.name || isWorkspaceLocal(name, at, context)) return;
    const members = spec.members && resolvePrincipals(spec.members, at.get('members'), context);
    context.estate.groups.set(name, { kind: 'group', name, id: name, at, members });
  },
  finish({ estate, problems }) {
    const members = (name: string): Mention[] => estate.groups.get(name)?.members ?? [];
    for (const cycle of findCycles(estate.groups.keys(), (name) =>
      members(name).map(({ principal }) => principal.name),
    )) {
      const link = members(cycle[0] ?? '').find(({ principal }) => principal.name === cycle[1]);
      if (link) problems.add('cycle', link.at, `groups contain each other: ${cycle.join(' -> ')}`);
    }
  },
});
