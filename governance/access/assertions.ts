import { listed, plural, unique } from '../../model/common/text';
import { securables } from '../../model/estate';
import type { Action, Assertion } from '../../model/kinds/assertion';
import type { Principal } from '../../model/kinds/principal';
import type { Securable } from '../../model/parts/securable';
import type { Problems } from '../../model/problems';
import type { Access, Step } from './access';
import { pathsByTarget, pathSteps } from './answers';

function others(broken: readonly unknown[]): string {
  return broken.length > 1 ? ` (and ${plural(broken.length - 1, 'more object')})` : '';
}

function checkCan(
  access: Access,
  { at, securables: targets, reason }: Assertion,
  principal: Principal,
  action: Action,
  problems: Problems,
): void {
  const broken = targets.filter((target) => !access.can(principal, action, target));
  const [first] = broken;
  if (!first) return;
  const message = `${principal.name} cannot ${action} ${first.name}${others(broken)}, and must${reason ? `: ${reason}` : ''}`;
  problems.add('assertion-failed', at, message, `missing: ${listed(access.missing(principal, action, first))}`);
}

function checkCannot(
  access: Access,
  assertion: Assertion,
  principal: Principal,
  action: Action,
  problems: Problems,
): void {
  const { directory, estate } = access;
  const containers = new Set(assertion.securables.filter(({ kind }) => kind === 'catalog' || kind === 'schema'));
  const inside =
    containers.size > 0
      ? securables(estate).filter((object) => access.chain(object).some((level) => containers.has(level)))
      : [];
  const paths = assertion.indirect && action === 'read' ? pathsByTarget(access) : undefined;
  const chainOf = (target: Securable): (() => Step[]) | undefined => {
    if (access.can(principal, action, target)) return () => access.via(principal, [action], target);
    const path = paths?.get(target)?.find(({ who }) => directory.has(who, principal));
    return (
      path &&
      (() => [
        ...pathSteps(access, path, principal),
        { text: `${path.label} reads ${target.name} as ${path.as}`, at: path.at },
      ])
    );
  };
  const broken = unique([...assertion.securables, ...inside]).filter(chainOf);
  const [first] = broken;
  if (!first) return;
  const related = (chainOf(first)?.() ?? []).map(({ text, at = assertion.at }) => ({ at, message: text }));
  const message = `${principal.name} can ${action} ${first.name}${others(broken)}, and must not${assertion.reason ? `: ${assertion.reason}` : ''}`;
  problems.add(
    'assertion-failed',
    assertion.at,
    message,
    `because ${listed(
      related.map((step) => step.message),
      'and',
      8,
    )}`,
    { related },
  );
}

/** @param isComplete false when errors left objects out, so that an access that is absent proves nothing */
export function checkAssertions(access: Access, isComplete: boolean, problems: Problems): void {
  for (const assertion of access.estate.assertions.filter(({ can }) => isComplete || !can)) {
    for (const principal of assertion.principals) {
      for (const action of assertion.actions) {
        (assertion.can ? checkCan : checkCannot)(access, assertion, principal, action, problems);
      }
    }
  }
}
