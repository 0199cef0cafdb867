import { compare, listed, unique } from '../../model/common/text';
import type { EstateObject } from '../../model/kinds';
import type { Principal } from '../../model/kinds/principal';
import { isGrantable } from '../../model/privileges';
import type { Origin } from '../../model/source/origin';
import { type Access, covers } from '../access/access';
import { CONTAINER_OWNER } from '../access/requirements';
import { unjudgedGrants } from '../access/unjudged';
import { oneLine } from './values';

/** Grants, permission levels and ownership in one form. */

export interface Holding {
  principal: Principal;
  privilege: string;
  expires?: string;
  reason?: string;
  isUnchecked?: true;
  at: Origin;
}

export const OWNERSHIP = 'ownership';

export const isGate = (privilege: string): boolean => privilege === 'USE_CATALOG' || privilege === 'USE_SCHEMA';

/** What is written on the object itself. */
export function holdingsOn(object: EstateObject): Holding[] {
  if ('permissions' in object) return object.permissions.map(({ level, ...rest }) => ({ privilege: level, ...rest }));
  const grants = 'grants' in object ? object.grants : [];
  const owner = 'owner' in object ? object.owner : undefined;
  return owner ? [...grants, { principal: owner, privilege: OWNERSHIP, at: object.at.get('owner') }] : grants;
}

/** Those too that it inherits. Owning a catalog or schema gives nothing on what it holds, and an unknown privilege may not. */
export function holdingsAt(access: Access, object: EstateObject): Holding[] {
  const parents = 'grants' in object ? access.chain(object).slice(1) : [];
  return [
    ...holdingsOn(object),
    ...parents.flatMap((on) => on.grants.filter(({ privilege }) => isGrantable(privilege, on))),
  ];
}

/** The privileges of unknown meaning that an object may inherit. */
export function unjudgedAbove(access: Access, object: EstateObject): Holding[] {
  const parents = 'grants' in object ? access.chain(object).slice(1) : [];
  return parents.flatMap((on) => unjudgedGrants(access, on));
}

/** Nothing else is known to include it. */
export function isUnjudged({ privilege, isUnchecked }: Holding, on: EstateObject): boolean {
  return 'grants' in on ? privilege !== OWNERSHIP && !isGrantable(privilege, on) : isUnchecked === true;
}

/** The levels that each one includes, beside those that they include in turn. */
const INCLUDES: Record<string, string[] | undefined> = {
  IS_OWNER: ['CAN_MANAGE'],
  CAN_MANAGE: ['CAN_EDIT', 'CAN_MANAGE_RUN', 'CAN_MONITOR'],
  CAN_EDIT: ['CAN_RUN'],
  CAN_RUN: ['CAN_READ', 'CAN_VIEW'],
  CAN_MANAGE_RUN: ['CAN_VIEW'],
  CAN_MONITOR: ['CAN_USE', 'CAN_VIEW'],
  MODIFY: ['INSERT', 'UPDATE', 'DELETE'],
};

export function includes(held: string, wanted: string, on: EstateObject): boolean {
  if (held === wanted) return true;
  if (wanted === OWNERSHIP) return false;
  if (held !== OWNERSHIP) {
    return covers(held, wanted) || (INCLUDES[held]?.some((next) => includes(next, wanted, on)) ?? false);
  }
  const limited = 'grants' in on ? CONTAINER_OWNER[on.kind] : undefined;
  return wanted === 'MANAGE' || (limited ? limited.includes(wanted) : covers('ALL_PRIVILEGES', wanted));
}

/** Whether something that ends on the first day holds until the second. No day means for ever. */
export function outlasts(day: string | undefined, other: string | undefined): boolean {
  return day === undefined || (other !== undefined && day >= other);
}

/** For each privilege, the holding that lasts longest. */
export function longest(holdings: readonly Holding[]): Holding[] {
  const best = new Map<string, Holding>();
  for (const holding of holdings) {
    const other = best.get(holding.privilege);
    if (!other || !outlasts(other.expires, holding.expires)) best.set(holding.privilege, holding);
  }
  return [...best.values()].sort((a, b) => compare(a.privilege, b.privilege));
}

/** @param until the day on which each holding ended before the change, if it was held then */
export function termsOf(
  holdings: readonly Holding[],
  until?: (holding: Holding) => string | undefined,
): string | undefined {
  const texts = unique(
    longest(holdings).map((holding) => {
      const [{ expires, reason }, earlier] = [holding, until?.(holding)];
      const end = expires ? `until ${expires}` : earlier && 'with no end';
      return [end && `${end}${earlier ? `, instead of until ${earlier}` : ''}`, reason && oneLine(reason)]
        .filter(Boolean)
        .join('; ');
    }),
  );
  const given = texts.filter(Boolean);
  return given.length === 0 ? undefined : `${texts.length > 1 ? 'in part ' : ''}${listed(given, 'and', Infinity)}`;
}
