import { listed } from '../../model/common/text';
import { type Action, ACTIONS } from '../../model/kinds/assertion';
import { targetName } from '../../model/names';
import type { Access, Target } from '../access/access';
import { pathsByTarget, targetsOf } from '../access/answers';
import { NOBODY, type Who } from '../access/directory';
import { type Path, showsNoMore } from '../access/paths';
import { type Change, pairs, type Sides } from './change';

/** An unmanaged object is there whether or not the specs declare it, and inherits its parents' grants all the same. */
function undeclared<T extends Target>(other: T | undefined): T | undefined {
  return other && 'grants' in other && !other.managed ? { ...other, grants: [] } : undefined;
}

function actionsText(actions: readonly Action[]): string {
  return listed(actions.map((action) => (action === 'manage' ? 'manage (can grant themselves access)' : action)));
}

function directChanges(
  { before, after }: Sides,
  old: Target | undefined,
  now: Target | undefined,
  target: Target,
): Change[] {
  const { directory } = after;
  const able = (access: Access, side: Target | undefined): Who[] =>
    ACTIONS.map((action) => (side ? access.who(action, side) : NOBODY));
  const [had, has] = [able(before, old ?? undeclared(now)), able(after, now ?? undeclared(old))];
  const common = { securable: targetName(target), kind: target.kind, at: now?.at };
  return (['gained', 'lost'] as const).flatMap((change) => {
    const [from, to] = change === 'gained' ? [had, has] : [has, had];
    const moved = to.map((who, index) => who & ~(from[index] ?? NOBODY));
    return directory.list(moved.reduce((all, who) => all | who)).map((principal) => {
      const actions = ACTIONS.filter((_, index) => directory.has(moved[index] ?? NOBODY, principal));
      return { change, principal: principal.name, ...common, actions, detail: actionsText(actions) };
    });
  });
}

/** Those on a path, less those to whom it adds nothing: a view shows no more than its table does. */
function readersOn(access: Access, path: Path | undefined, target: Target | undefined): string[] {
  if (!path || !target) return [];
  const direct = showsNoMore(path, target) ? access.who('read', target) : NOBODY;
  return [...access.directory.list(path.who & ~direct).map(({ name }) => name), ...path.outsiders];
}

export function accessChanges(sides: Sides): Change[] {
  const { before, after } = sides;
  const [oldPaths, newPaths] = [pathsByTarget(before), pathsByTarget(after)];
  return pairs(targetsOf(before), targetsOf(after), (target) => `${target.kind} ${target.name}`).flatMap(
    ({ old, now, either }) => {
      const ways = pairs((old && oldPaths.get(old)) ?? [], (now && newPaths.get(now)) ?? [], ({ label }) => label);
      const indirect = ways.flatMap((way) =>
        (['gained', 'lost'] as const).flatMap((change): Change[] => {
          const [other, otherPath, otherTarget] = change === 'gained' ? [before, way.old, old] : [after, way.now, now];
          const readers = change === 'gained' ? readersOn(after, way.now, now) : readersOn(before, way.old, old);
          const kept = otherPath
            ? [...other.directory.list(otherPath.who).map(({ name }) => name), ...otherPath.outsiders]
            : [];
          const direct =
            otherTarget && showsNoMore(way.either, way.now ? (now ?? either) : (old ?? either))
              ? other.directory.list(other.who('read', otherTarget)).map(({ name }) => name)
              : [];
          const unmoved = new Set([...kept, ...direct]);
          const detail = `indirect access through ${way.either.label}`;
          return readers
            .filter((name) => !unmoved.has(name))
            .map((principal) => ({
              change,
              principal,
              securable: targetName(either),
              kind: either.kind,
              detail,
              at: way.now?.at,
            }));
        }),
      );
      return [...directChanges(sides, old, now, either), ...indirect];
    },
  );
}
