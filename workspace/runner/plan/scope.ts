import { unique } from '../../../model/common/text';
import { nameOf, parentsOf, targetOf, typeOf } from '../wanted';
import { functionOfPolicy } from './cover';
import { needsRemaking } from './definition-steps';
import { isMadeByRunner } from './goal';
import type { Work } from './work';
import { guardsOn, homeOf, isPending, isPolicy, isTable, type Situation, type Thing } from './world';

/** What a run has to read. */

/** The objects of its own stack, those of stacks with unfinished changes, whatever is held, and what stands above them. */
export function scopeOf(situation: Omit<Situation, 'live'>): string[] {
  const { wanted, memory, stack } = situation;
  const isRead = (key: string): boolean => {
    const [object, claim, home = ''] = [wanted.objects.get(key), memory.claims.get(key), homeOf(key, situation)];
    if (home === stack || object?.tagStack === stack) return true;
    if (!object && isMadeByRunner(key, claim?.made)) return true;
    // What another stack has not made yet cannot be open.
    return isPending(home, situation) && (claim !== undefined || object?.managed === false || object?.adopt === true);
  };
  const keys = [
    ...unique([...wanted.objects.keys(), ...memory.claims.keys()]).filter(isRead),
    ...memory.holds.keys(),
    ...memory.suspended.keys(),
    ...[...memory.holdFunctions].map((name) => `function ${name}`),
    ...[...wanted.objects.values()].flatMap((object) => (object.stack === stack && object.needs_grants) || []),
  ];
  const withTargets = keys.flatMap((key) => (isPolicy({ key }) ? [key, targetOf(key)] : key));
  return unique(withTargets.flatMap((key) => [key, ...parentsOf(key)]));
}

/** What to read besides, because a function, a policy or a container's tags bear on tables that the specs do not change. */
export interface Survey {
  /** The catalogs whose tables are listed. */
  catalogs: string[];
  /** Whether a table from those lists, or one that is read already, is touched. */
  touches(table: Thing): boolean;
  /** Whether all of a table's tags are read, and not only those that Lakeform sets. */
  needsTags(table: Thing): boolean;
}

export function surveyOf(work: Work): Survey | undefined {
  const { situation, goal, mentions, covers } = work;
  const { live, wanted, memory } = situation;
  const differs = (key: string): boolean => {
    if (typeOf(key) === 'function') return live.has(key) && mentions.version(key, live) !== mentions.version(key, goal);
    if (isPolicy({ key })) return live.get(key)?.definition !== goal.get(key)?.definition;
    return ['catalog', 'schema'].includes(typeOf(key)) && work.hasSteps(key);
  };
  const changed = new Set(unique([...live.keys(), ...goal.keys()]).filter(differs));
  if (changed.size === 0) return undefined;
  const needsTags = ({ key }: Thing): boolean =>
    [...covers.live.policiesOver(key), ...covers.goal.policiesOver(key)].some(({ key: policy, policy: body }) =>
      [policy, `function ${functionOfPolicy(body)}`, ...parentsOf(key)].some((other) => changed.has(other)),
    );
  const uses = (table: Thing): boolean => guardsOn(table).some(({ use }) => changed.has(`function ${use}`));
  // One change is one write, which takes such a table straight from the old to the new. A new policy only narrows.
  const isSafeAlone = (key: string): boolean => {
    const [had, end] = [live.get(key), goal.get(key)];
    const isDropped = typeOf(key) === 'function' && (!end || needsRemaking(had, end));
    return work.isOwn(key) && !isDropped && (changed.size === 1 || [...changed].every((other) => !live.has(other)));
  };
  const named = [...wanted.objects.keys(), ...memory.claims.keys()].flatMap((key) => [key, ...parentsOf(key)]);
  const catalogs = unique(named.filter((key) => typeOf(key) === 'catalog')).map(nameOf);
  const isWide = ![...changed].every(isSafeAlone);
  return {
    catalogs: isWide ? catalogs : [],
    touches: (table) => isTable(table) && (uses(table) || needsTags(table)),
    needsTags: (table) => needsTags(table) && (isWide || work.hasSteps(table.key) || table.isStale === true),
  };
}
