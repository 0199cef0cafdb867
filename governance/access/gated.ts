import { groupBy } from '../../model/common/text';
import type { Principal } from '../../model/kinds/principal';
import { targetName } from '../../model/names';
import { type Access, gatesAbove, type Source, stepOf, type Target } from './access';
import { type Via, viaOf } from './answers';

/** A grant or an ownership whose holder lacks the gates in the specs. It works for whoever has them from elsewhere. */
export interface Gated {
  env: string;
  principal: string;
  securable: string;
  via: Via[];
  missing: string[];
  /** The groups that have all that is missing. Someone who is also in one can use it. */
  openedBy: string[];
}

/** @param only keeps those that this principal holds, and cannot use */
export function gatedOn(access: Access, on: Target, only?: Principal): Gated[] {
  if (!('grants' in on)) return [];
  const { directory, estate } = access;
  const gates = gatesAbove(on).map((gate) => ({ gate, who: access.meeting(gate, on) }));
  const sources: Source[] = [
    ...(on.owner ? [{ principal: on.owner, on }] : []),
    ...on.grants.flatMap((grant) => (grant.impliedBy ? [] : { principal: grant.principal, on, grant })),
  ];
  const held = sources.filter(({ principal }) => !only || directory.has(directory.within(principal), only));
  return [...groupBy(held, ({ principal }) => (only ?? principal).id).values()].flatMap((alike) => {
    const principal = only ?? (alike[0] as Source).principal;
    const shut = gates.filter(({ who }) => !directory.has(who, principal));
    if (shut.length === 0) return [];
    const openers = shut.reduce((all, { who }) => all & who, directory.everyone);
    return {
      env: estate.environment,
      principal: principal.name,
      securable: targetName(on),
      via: viaOf(alike.map(stepOf)),
      missing: shut.map(({ gate }) => `${gate.anyOf[0]} on ${access.levelOf(gate, on).name}`),
      openedBy: directory.list(openers).flatMap(({ kind, name }) => (kind === 'group' ? name : [])),
    };
  });
}
