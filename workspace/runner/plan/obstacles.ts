import { isHeldDefinition } from '../../../formats/sql/hold';
import { listed } from '../../../model/common/text';
import type { Memory } from '../memory';
import { nameOf, targetOf, typeOf } from '../wanted';
import { needsRemaking } from './definition-steps';
import { isOtherSort, isProviderTable } from './goal';
import { RANK } from './step';
import { tableRefusals } from './table-obstacles';
import type { Work } from './work';
import { homeOf, isPending, isPolicy, isTable, type Thing } from './world';

/** Why an apply cannot go on. Each message names the step that helps. */

export const inWords = (key: string): string =>
  isPolicy({ key }) ? `policy ${key.split(' ').slice(3).join(' ')} on ${targetOf(key)}` : key;

/** Databricks drops a function that is in use, and its tables are then unreadable. */
function functionRefusals(live: Thing, work: Work): string[] {
  const { key } = live;
  const goal = work.goal.get(key);
  if (!work.isOwn(key) || (goal && !needsRemaking(live, goal))) return [];
  const isDeclared = ({ key: user }: Thing): boolean => {
    const { row_filter, columns = [], policy } = work.situation.wanted.objects.get(user) ?? {};
    return (
      policy !== undefined ||
      [row_filter, ...columns.map(({ mask }) => mask)].some((guard) => guard?.use === nameOf(key))
    );
  };
  const users = work.usersOf(key, work.goal).filter((user) => !goal || !isDeclared(user));
  if (users.length === 0) return [];
  const where = `it still guards ${listed(users.map((user) => inWords(user.key)))}, and the specs do not say so`;
  return goal
    ? [`The parameters of ${key} cannot change: ${where}. Give the new function another name, or declare that use.`]
    : [
        `${key} is kept, because ${where}. Declare the function with managed: false to let it go too, or detach it there.`,
      ];
}

export function existsAlready(key: string): string {
  return `${typeOf(key) === 'table' ? nameOf(key) : key} exists already. Set adopt: true to take it over, or use another name.`;
}

export function nameIsTaken(key: string, { claims }: Memory): string {
  if (isPolicy({ key })) {
    return `${inWords(key)} exists already, and is not as the specs say. Delete it, or use another name.`;
  }
  const ifOurs = claims.has(key)
    ? ''
    : ' If Lakeform made it, its record was deleted: first apply the specs that were applied last.';
  return existsAlready(key) + ifOurs;
}

/** What is refused before anything is changed. */
export function refusals(work: Work): string[] {
  const { live, memory, wanted, stack } = work.situation;
  const ofObjects = work.own.flatMap(([key, object]) => {
    const [thing, goal, suspender] = [live.get(key), work.goal.get(key), memory.suspended.get(key)?.stack ?? stack];
    if (suspender !== stack && wanted.stacks.has(suspender)) {
      return `An apply of the stack ${suspender} has suspended grants on ${key}. Apply that stack first.`;
    }
    if (!thing || !goal || isOtherSort(thing, object)) return [];
    const claim = memory.claims.get(key);
    if (claim) return isProviderTable(key, object) && isTable(thing) ? tableRefusals(thing, goal, object, claim) : [];
    return isProviderTable(key, object) && work.hasSteps(key) ? nameIsTaken(key, memory) : [];
  });
  const functions = [...live.values()].filter(({ key }) => typeOf(key) === 'function');
  return [...ofObjects, ...functions.flatMap((thing) => functionRefusals(thing, work))];
}

/** What something else should have made. This comes after the changes, so that every guard that can be set is. */
export function missingObjects(work: Work): string[] {
  const { live } = work.situation;
  return work.own.flatMap(([key, { managed, grants, tags, row_filter, columns = [] }]) => {
    const thing = live.get(key);
    if (managed !== false || !(grants ?? tags ?? row_filter ?? columns[0])) return [];
    if (!thing) return `${key} does not exist. Make it, or take it out of the specs.`;
    const named = [
      ...columns.map(({ name }) => name),
      ...[row_filter, ...columns.map(({ mask }) => mask)].flatMap((guard) => guard?.columns ?? []),
    ];
    const absent = new Set(named.filter((name) => !thing.columns.some(({ id }) => id === name.toLowerCase())));
    return absent.size === 0 ? [] : `${key} has no column ${listed([...absent], 'or')}. Bring the spec up to date.`;
  });
}

/** What keeps a stack from being opened, once the provider and the pipelines have done their part. */
export function unfinishedObjects(work: Work): string[] {
  if (!work.isAllMade) return [];
  const { situation } = work;
  const { live, wanted, stack } = situation;
  const stacks = [...wanted.stacks.keys()];
  const pending = stacks.filter((other) => other !== stack && isPending(other, situation));
  const earlier = pending.filter((other) => stacks.indexOf(other) < stacks.indexOf(stack));
  const advice = earlier.length > 0 ? `Apply ${listed(earlier)} first.` : 'Apply again.';
  const absent = work.own.flatMap(([key, object]) => {
    const thing = live.get(key);
    if (thing && isOtherSort(thing, object)) {
      return `${nameOf(key)} exists already as another sort of object. Use another name.`;
    }
    const isThere = typeOf(key) === 'pipeline' ? !work.stale.has(key) : thing !== undefined || object.managed === false;
    return isThere || work.hasSteps(key) ? [] : `${inWords(key)} is not there yet. ${advice}`;
  });
  const waiting = work.unfinished(RANK.links).map((key) => `${inWords(key)} waits for what it reads. ${advice}`);
  const held = [...live.values()].flatMap(({ key, hold, definition }) => {
    if (homeOf(key, situation) !== stack) return [];
    if (isHeldDefinition(definition) && wanted.objects.get(key)?.sql === undefined && work.goal.has(key)) {
      return `${key} was let go while an apply held it. Declare it as before with adopt: true and apply, and then let it go.`;
    }
    if (!hold) return [];
    if (!wanted.objects.has(key)) {
      return `${key} left the specs while an apply held it. Declare it again with adopt: true and apply, or set or drop its row filter by hand.`;
    }
    if (!situation.memory.holds.has(key) && !wanted.objects.get(key)?.row_filter) {
      return `${key} is held, and the record of the row filter that it had before is lost. Set or drop its row filter by hand, and apply again.`;
    }
    // A later stack has the rest of its change, and lifts the hold.
    return pending.length > 0 && earlier.length === 0
      ? []
      : `${key} stays held, because its guards are not in force. ${advice}`;
  });
  return [...absent, ...waiting, ...held];
}
