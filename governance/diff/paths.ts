import type { EstateObject } from '../../model/kinds';
import { targetName } from '../../model/names';
import type { Access, Target } from '../access/access';
import { NOBODY, type Who } from '../access/directory';
import { type Path, showsNoMore } from '../access/paths';
import { type Change, pairs, type Sides } from './change';
import { affected } from './members';

/** Who gains or loses an indirect path to each object. */

/** A target, and one path to it. Either may be missing on that side. */
interface Side {
  access: Access;
  target?: Target;
  path?: Path;
}

/** Those who read a target on a path on one side, and get that data neither on the path nor directly on the other. */
function readersOnlyOn({ access, target, path }: Side, other: Side): Who {
  if (!path || !target) return NOBODY;
  const onPath = path.who & ~(other.path?.who ?? NOBODY);
  // A view shows no more than its table does.
  if (onPath === NOBODY || !showsNoMore(path, target)) return onPath;
  return onPath & ~access.who('read', target) & ~(other.target ? other.access.who('read', other.target) : NOBODY);
}

const asTarget = (object?: EstateObject): Target | undefined => (object && 'grants' in object ? object : undefined);

export function pathChanges({ before, after, objects, renamed, paths }: Sides): Change[] {
  const earlierNames = new Map([...renamed].map(([now, name]) => [targetName(now), targetName({ ...now, name })]));
  const keyOf = ({ through, label }: Path): string => {
    const earlier = renamed.get(through);
    return earlier === undefined ? label : label.replace(` ${through.name}`, () => ` ${earlier}`);
  };
  return objects.flatMap((pair) => {
    const [old, now] = [asTarget(pair.old), asTarget(pair.now)];
    const ways = pairs((old && paths.get(old)) ?? [], (now && paths.get(now)) ?? [], keyOf);
    return ways.flatMap((way) => {
      const was = { access: before, target: old, path: way.old };
      const is = { access: after, target: now, path: way.now };
      const [had, has] = [way.old?.outsiders ?? [], way.now?.outsiders ?? []];
      const earlier = (name: string): string => earlierNames.get(name) ?? name;
      const shifts = [
        ['gained', is, was, has.filter((name) => !had.includes(earlier(name)))],
        ['lost', was, is, had.filter((name) => !has.map(earlier).includes(name))],
      ] as const;
      return shifts.flatMap(([change, side, other, outsiders]) =>
        [
          ...affected(side.access.directory, readersOnlyOn(side, other)).map(({ principal, memberOf }) => ({
            principal: principal.name,
            memberOf,
          })),
          ...outsiders.map((principal) => ({ principal })),
        ].map((who) => ({
          change,
          ...who,
          securable: targetName(pair.either),
          kind: pair.either.kind,
          detail: `indirect access through ${way.either.label}`,
          at: way.now?.at,
        })),
      );
    });
  });
}
