import { groupBy, unique } from '../../model/common/text';
import type { EstateObject } from '../../model/kinds';
import { targetName } from '../../model/names';
import type { Change } from './change';
import { type Holding, holdingsOn, isGate, longest, OWNERSHIP } from './holdings';
import { same } from './values';

function text(holdings: Holding[] = []): string {
  const words = longest(holdings).map(({ privilege, expires }) => `${privilege}${expires ? ` until ${expires}` : ''}`);
  return words.join(', ') || 'nothing';
}

/**
 * Edits to what is written for someone who gains and loses nothing by them, or only gets an earlier end.
 *
 * @param found the gains and losses on this object
 * @param anywhere those who gain or lose something on any object, which accounts for their USE gates
 */
export function idleEdits(
  old: EstateObject,
  now: EstateObject,
  found: readonly Change[],
  anywhere: ReadonlySet<string | undefined>,
): Change[] {
  if (same(holdingsOn(old), holdingsOn(now))) return [];
  const isNew = ({ principal, privilege }: Holding): boolean =>
    !holdingsOn(old).some((had) => had.principal.id === principal.id && had.privilege === privilege);
  const granted = holdingsOn(now)
    .filter(isNew)
    .map(({ principal }) => principal.name);
  // A loss does not account for a new grant.
  const told = new Set(
    found.flatMap(({ change, principal = '' }) => (change === 'lost' && granted.includes(principal) ? [] : principal)),
  );
  const untold = (object: EstateObject): Map<string, Holding[]> =>
    groupBy(
      holdingsOn(object).filter(
        ({ principal: { name }, privilege }) =>
          privilege !== OWNERSHIP && !(isGate(privilege) ? anywhere : told).has(name),
      ),
      ({ principal }) => principal.id,
    );
  const [had, has] = [untold(old), untold(now)];
  return unique([...had.keys(), ...has.keys()]).flatMap((id): Change[] => {
    const [was, is, first] = [text(had.get(id)), text(has.get(id)), (has.get(id) ?? had.get(id))?.[0]];
    const detail = `what is granted to ${first?.principal.name} changes from ${was} to ${is}, which gives them nothing new`;
    const at = has.get(id)?.[0]?.at ?? now.at;
    return was === is ? [] : [{ change: 'changed', securable: targetName(now), kind: now.kind, detail, at }];
  });
}
