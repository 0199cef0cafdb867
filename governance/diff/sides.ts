import { groupBy } from '../../model/common/text';
import { allObjects, type Estate } from '../../model/estate';
import type { EstateObject } from '../../model/kinds';
import { Access } from '../access/access';
import { pathsByTarget } from '../access/answers';
import { NOBODY, principalsOf } from '../access/directory';
import { type Pair, pairs, type Sides } from './change';
import { meaningOf } from './kinds';

/** Lines up two versions of an environment. */

function identityOf(object: EstateObject): string | undefined {
  const identity = meaningOf(object).identity?.(object);
  const entries = (_: string, value: unknown): unknown => (value instanceof Map ? [...value] : value);
  return identity ? JSON.stringify([object.kind, identity], entries) : undefined;
}

/** Joins each object that goes with one that comes, where the two differ only in what can be compared. */
function withRenames(matched: Pair<EstateObject>[]): Pair<EstateObject>[] {
  const gone = groupBy(
    matched.filter(({ now }) => !now),
    ({ either }) => identityOf(either),
  );
  gone.delete(undefined);
  const taken = new Set<Pair<EstateObject>>();
  const joined = matched.map((pair) => {
    const earlier = pair.old || gone.size === 0 ? undefined : gone.get(identityOf(pair.either))?.shift();
    if (earlier) taken.add(earlier);
    return earlier ? { ...pair, old: earlier.old } : pair;
  });
  return joined.filter((pair) => !taken.has(pair));
}

export function sidesOf(old: Estate, now: Estate): Sides {
  // On a side that does not name someone, they have what `account users` has.
  const principals = [...principalsOf(old), ...principalsOf(now)];
  const [before, after] = [new Access(old, principals), new Access(now, principals)];
  const objects = withRenames(pairs(allObjects(old), allObjects(now), ({ kind, name }) => `${kind} ${name}`));
  const renamed = objects.flatMap((pair) =>
    pair.old && pair.now && pair.old.name !== pair.now.name ? [[pair.now, pair.old.name] as const] : [],
  );
  const moved = [...old.groups.values(), ...now.groups.values()].reduce(
    (who, group) => who | (before.directory.within(group) ^ after.directory.within(group)),
    NOBODY,
  );
  const paths = new Map([...pathsByTarget(before), ...pathsByTarget(after)]);
  return { before, after, objects, renamed: new Map(renamed), moved, paths };
}
