import { EVERYONE, type Principal } from '../../model/kinds/principal';
import type { Directory, Who } from '../access/directory';
import { remembered } from '../access/pool';

/** One of those to whom a change happens. */
export interface Affected {
  principal: Principal;
  /** The nearest of their groups to which it happens too. */
  memberOf?: string;
}

const known = new WeakMap<Directory, Map<string, Affected[]>>();

/** @param named those whom the specs name there, and to whom it so happens in their own right */
export function affected(directory: Directory, who: Who, named: Who = 0n): Affected[] {
  if (who === 0n) return [];
  const lists = known.get(directory) ?? new Map<string, Affected[]>();
  known.set(directory, lists);
  return remembered(lists, `${who.toString(32)} ${(who & named).toString(32)}`, () =>
    directory.list(who).map((principal) => {
      const isOwn = principal.id === EVERYONE.id || directory.has(named, principal);
      const chains = isOwn ? [] : [...directory.identities(principal).values()];
      const group = chains.map((chain) => chain.at(-1)?.group).find((other) => other && directory.has(who, other));
      return { principal, memberOf: group?.name };
    }),
  );
}
