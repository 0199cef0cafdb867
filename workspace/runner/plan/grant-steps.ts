import { securableType, type SecurableKind } from '../../../model/privileges';
import { path, UC } from '../../client/client';
import type { Memory } from '../memory';
import { nameOf, parentsOf, typeOf } from '../wanted';
import type { Step, Write } from './step';
import type { Grants, Situation, Thing, World } from './world';

/** Steps that grant, revoke and hand over ownership. */

export type Privileges = [principal: string, privileges: string[]][];

const kindOf = (key: string): SecurableKind => typeOf(key).replace('_', ' ') as SecurableKind;

export function grantsRoute(key: string): string {
  return path(`${UC}/permissions`, securableType(kindOf(key)), nameOf(key));
}

export function objectRoute(key: string): string {
  const base = typeOf(key) === 'index' ? '/api/2.0/vector-search/indexes' : `${UC}/${typeOf(key).replace('_', '-')}s`;
  return path(base, nameOf(key));
}

export function grantsWrite(key: string, verb: 'add' | 'remove', privileges: Privileges): Write {
  const changes = privileges.map(([principal, list]) => ({ principal, [verb]: list }));
  return { method: 'PATCH', route: grantsRoute(key), body: { changes } };
}

/** The grants that pass a test. */
export function where(
  grants: Iterable<readonly [string, readonly string[]]>,
  test: (principal: string, privilege: string) => boolean,
): Privileges {
  const kept = [...grants].map(([principal, list]): Privileges[0] => [
    principal,
    list.filter((privilege) => test(principal, privilege)),
  ]);
  return kept.filter(([, list]) => list.length > 0);
}

export function gives(grants: Grants | undefined, principal: string, privilege: string): boolean {
  return grants?.get(principal)?.includes(privilege) ?? false;
}

function inherits(world: World, key: string, principal: string, privilege: string): boolean {
  return parentsOf(key).some((parent) => gives(world.get(parent)?.grants, principal, privilege));
}

function grant(key: string, privileges: Privileges, opens: boolean): Step[] {
  return privileges.length > 0 ? [{ key, write: grantsWrite(key, 'add', privileges), states: [], opens }] : [];
}

function revoke(key: string, privileges: Privileges): Step[] {
  const revoked = new Map(privileges);
  const before = ({ suspended }: Memory): void => {
    const suspension = suspended.get(key);
    if (suspension) suspension.grants = where(suspension.grants, (...pair) => !gives(revoked, ...pair));
  };
  return revoked.size > 0 ? [{ key, write: grantsWrite(key, 'remove', privileges), states: [], before }] : [];
}

/** Grants what is missing. */
export function openings(live: Thing, goal: Thing): Step[] {
  const missing = where(goal.grants, (...pair) => !gives(live.grants, ...pair));
  return grant(live.key, missing, true);
}

/** A grant that moves down from a catalog or schema gives nothing new, so it is made before the old one goes. */
export function movesDown(live: Thing, goal: World, situation: Situation): Step[] {
  const { key } = live;
  if (parentsOf(key).some((parent) => situation.memory.suspended.has(parent))) return [];
  const moving = where(
    goal.get(key)?.grants ?? [],
    (...pair) =>
      !gives(live.grants, ...pair) && inherits(situation.live, key, ...pair) && !inherits(goal, key, ...pair),
  );
  return grant(key, moving, false);
}

/** Revokes what the specs no longer give. A grant that moves up to a catalog or schema stays until `isLast`. */
export function revocations(live: Thing, goal: World, isLast: boolean): Step[] {
  const { key } = live;
  const isKept = (principal: string, privilege: string): boolean =>
    gives(goal.get(key)?.grants, principal, privilege) || (!isLast && inherits(goal, key, principal, privilege));
  return revoke(
    key,
    where(live.grants, (...pair) => !isKept(...pair)),
  );
}

/** Databricks stores an address in lower case, and a group's name as it is. */
export function isSamePrincipal(a = '', b = ''): boolean {
  return a === b || (a.includes('@') && a.toLowerCase() === b.toLowerCase());
}

export function handOver({ key, owner: had }: Thing, owner: string | undefined, opens: boolean): Step[] {
  if (isSamePrincipal(had, owner)) return [];
  const before = ({ claims }: Memory): void => {
    const claim = claims.get(key);
    if (claim) claim.formerOwner ??= had;
  };
  return [{ key, write: { method: 'PATCH', route: objectRoute(key), body: { owner } }, states: [], opens, before }];
}
