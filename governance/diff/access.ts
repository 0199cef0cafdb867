import { listed } from '../../model/common/text';
import { type Action, ACTIONS } from '../../model/kinds/assertion';
import { targetName } from '../../model/names';
import type { Access, Target } from '../access/access';
import { pathsByTarget, targetsOf } from '../access/answers';
import { NOBODY, type Who } from '../access/directory';
import { type Path, showsNoMore } from '../access/paths';
import { type Change, pairs, type Sides } from './change';

/** Who gains or loses access to each object, by a grant or on an indirect path. */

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

/** One side of a comparison: a target, and one path to it. Either may be missing on that side. */
interface PathSide {
  access: Access;
  target?: Target;
  path?: Path;
}

/** Those who read a target on a path on one side, and get that data neither on the path nor directly on the other. */
function readersOnlyOn(side: PathSide, other: PathSide, isNoMoreThanDirect: boolean): string[] {
  const { access, target, path } = other;
  const direct = target && isNoMoreThanDirect ? access.who('read', target) : NOBODY;
  const principals = access.directory.list((path?.who ?? NOBODY) | direct);
  const onOtherSide = new Set([...principals.map(({ name }) => name), ...(path?.outsiders ?? [])]);
  return readersOn(side.access, side.path, side.target).filter((name) => !onOtherSide.has(name));
}

export function accessChanges(sides: Sides): Change[] {
  const { before, after } = sides;
  const [oldPaths, newPaths] = [pathsByTarget(before), pathsByTarget(after)];
  const targets = pairs(targetsOf(before), targetsOf(after), ({ kind, name }) => `${kind} ${name}`);
  return targets.flatMap(({ old, now, either }) => {
    const ways = pairs((old && oldPaths.get(old)) ?? [], (now && newPaths.get(now)) ?? [], ({ label }) => label);
    const indirect = ways.flatMap((way) => {
      const was = { access: before, target: old, path: way.old };
      const is = { access: after, target: now, path: way.now };
      const isNoMoreThanDirect = showsNoMore(way.either, (way.now ? now : old) ?? either);
      const changeOf = (change: 'gained' | 'lost', principal: string): Change => ({
        change,
        principal,
        securable: targetName(either),
        kind: either.kind,
        detail: `indirect access through ${way.either.label}`,
        at: way.now?.at,
      });
      return [
        ...readersOnlyOn(is, was, isNoMoreThanDirect).map((name) => changeOf('gained', name)),
        ...readersOnlyOn(was, is, isNoMoreThanDirect).map((name) => changeOf('lost', name)),
      ];
    });
    return [...directChanges(sides, old, now, either), ...indirect];
  });
}
