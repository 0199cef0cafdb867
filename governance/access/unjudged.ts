import { groupBy, listed, unique } from '../../model/common/text';
import { securables } from '../../model/estate';
import type { Action } from '../../model/kinds/assertion';
import type { Grant } from '../../model/kinds/grant';
import { targetName } from '../../model/names';
import type { Securable } from '../../model/parts/securable';
import { isGrantable } from '../../model/privileges';
import type { Access, Target } from './access';
import { NOBODY } from './directory';
import type { Doubt } from './doubt';
import { once } from './once';
import { isPossible } from './requirements';

/** Privileges and permission levels whose meaning is not known: those that are passed on, and those that `--live` finds. */

const bySecurable = once(({ estate }: Access) => {
  const all = securables(estate).map(
    (on) => [on, on.grants.filter(({ privilege }) => !isGrantable(privilege, on))] as const,
  );
  return new Map<Securable, Grant[]>(all.filter(([, grants]) => grants.length > 0));
});

export function unjudgedGrants(access: Access, on: Securable): Grant[] {
  return bySecurable(access).get(on) ?? [];
}

/** Such a privilege may be inherited, and may need no gate, so its holders may be able to do anything there and below. */
export function unjudgedDoubts(access: Access, action: Action, target: Target): Doubt[] {
  if ('grants' in target && bySecurable(access).size === 0) return [];
  const held =
    'grants' in target
      ? access.chain(target).flatMap((on) => unjudgedGrants(access, on).map((grant) => ({ ...grant, on })))
      : target.permissions.flatMap((one) => (one.isUnchecked ? { ...one, privilege: one.level, on: target } : []));
  if (held.length === 0 || !isPossible(action, target)) return [];
  const able = access.who(action, target);
  type Held = (typeof held)[number];
  return [...groupBy<Held, string>(held, ({ on, principal }) => `${on.name} ${principal.id}`).values()].flatMap(
    (alike) => {
      const { principal, on, at } = alike[0] as Held;
      const who = access.directory.within(principal) & ~able;
      const privileges = listed(unique(alike.map(({ privilege }) => privilege)));
      const reason = `${principal.name} has ${privileges} on ${on.kind} ${on.name}, and what that allows is not known`;
      return who === NOBODY ? [] : { who, reason, general: false, cause: targetName(on), at };
    },
  );
}
