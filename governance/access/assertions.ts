import { groupBy, listed, plural, unique } from '../../model/common/text';
import { securables } from '../../model/estate';
import type { Action, Assertion } from '../../model/kinds/assertion';
import type { Principal } from '../../model/kinds/principal';
import { targetName } from '../../model/names';
import type { Securable } from '../../model/parts/securable';
import type { Problems } from '../../model/problems';
import type { Access, Step } from './access';
import { pathsByTarget, pathSteps } from './answers';
import { doubtsAbout } from './doubts';
import type { Doubt } from './doubt';
import type { Path } from './paths';
import { remembered } from './pool';

/** One thing that an assertion says, of one principal and one action. */
interface Claim {
  access: Access;
  assertion: Assertion;
  principal: Principal;
  action: Action;
  problems: Problems;
}

/** Such as `read c.s.t (and 2 more objects)`. */
function doing({ action }: Claim, targets: readonly Securable[]): string {
  const more = targets.length > 1 ? ` (and ${plural(targets.length - 1, 'more object')})` : '';
  return `${action} ${targets[0]?.name}${more}`;
}

function demand({ assertion: { can, reason } }: Claim): string {
  return `and must${can ? '' : ' not'}${reason ? `: ${reason}` : ''}`;
}

/** Warns of the targets for which the specs prove nothing, once for each cause, and gives the others back. */
function reportDoubts(claim: Claim, targets: readonly Securable[]): Securable[] {
  const { access, assertion, principal, action, problems } = claim;
  const byCause = new Map<string, { doubt: Doubt; open: Set<Securable> }>();
  const decided = targets.filter((target) => {
    const doubts = doubtsAbout(access, principal, action, target, assertion.indirect && !assertion.can);
    for (const doubt of doubts) {
      remembered(byCause, doubt.cause, () => ({ doubt, open: new Set<Securable>() })).open.add(target);
    }
    return doubts.length === 0;
  });
  for (const [cause, { doubt, open }] of byCause) {
    problems.add(
      'assertion-unproved',
      assertion.at,
      `it is unknown whether ${principal.name} can ${doing(claim, [...open])}, because ${doubt.reason}`,
      `close that gap, or check it yourself and waive assertion-unproved for ${cause}`,
      { subject: cause, related: [{ at: doubt.at, message: 'the gap is here' }] },
    );
  }
  return decided;
}

function checkCan(claim: Claim): void {
  const { access, assertion, principal, action, problems } = claim;
  const lacking = assertion.securables.filter((target) => !access.can(principal, action, target));
  const broken = reportDoubts(claim, lacking);
  const [first] = broken;
  if (!first) return;
  const message = `${principal.name} cannot ${doing(claim, broken)}, ${demand(claim)}`;
  const hint = `missing: ${listed(access.missing(principal, action, first))}`;
  problems.add('assertion-failed', assertion.at, message, hint);
}

/** @param side the filter, mask or edit by which they get there, if nothing else leads there */
function reportBroken(claim: Claim, broken: readonly Securable[], path: Path | undefined, side?: Path): void {
  const { access, assertion, principal, action, problems } = claim;
  const [first] = broken;
  if (!first) return;
  const steps: Step[] = path
    ? [
        ...pathSteps(access, path, principal),
        {
          text:
            path.by === 'edit'
              ? `${path.through.kind} ${path.through.name} runs as ${path.as}, who reads ${first.name}`
              : `${path.label} reads ${first.name} as ${path.as}`,
          at: path.at,
        },
      ]
    : access.via(principal, [action], first);
  const related = steps.map(({ text, at = assertion.at }) => ({ at, message: text }));
  const chain = listed(
    steps.map(({ text }) => text),
    'and',
    8,
  );
  const message = `${principal.name} can ${doing(claim, broken)}${side ? ` through ${side.label}` : ''}, ${demand(claim)}`;
  problems.add(side ? 'assertion-bypassed' : 'assertion-failed', assertion.at, message, `because ${chain}`, {
    related,
    subject: side && targetName(side.through),
  });
}

function checkCannot(claim: Claim, targets: readonly Securable[], isComplete: boolean): void {
  const { access, assertion, principal, action } = claim;
  const paths = assertion.indirect && action === 'read' ? pathsByTarget(access) : undefined;
  const taken = (target: Securable): Path[] =>
    paths?.get(target)?.filter(({ who }) => access.directory.has(who, principal)) ?? [];
  const queryTo = (target: Securable): Path | undefined => taken(target).find(({ by }) => by === 'query');
  const broken = new Set(targets.filter((target) => access.can(principal, action, target) || queryTo(target)));
  const [first] = broken;
  reportBroken(claim, [...broken], first && !access.can(principal, action, first) ? queryTo(first) : undefined);

  // Neither proves that any value comes out: a filter may only test a row, and an editor has yet to make the edit.
  const rest = targets.filter((target) => !broken.has(target));
  const sides = rest.flatMap((target) => taken(target).map((path) => ({ target, path })));
  for (const alike of groupBy(sides, ({ path }) => path.through).values()) {
    const { path } = alike[0] as (typeof alike)[number];
    reportBroken(claim, unique(alike.map(({ target }) => target)), path, path);
  }
  if (isComplete) reportDoubts(claim, rest);
}

/** `cannot` on a catalog or schema covers all that it holds. */
function withContents(access: Access, named: readonly Securable[]): Securable[] {
  const containers = new Set(named.filter(({ kind }) => kind === 'catalog' || kind === 'schema'));
  const inside = (containers.size > 0 ? securables(access.estate) : []).filter((object) =>
    access.chain(object).some((level) => containers.has(level)),
  );
  return unique([...named, ...inside]);
}

/** @param isComplete false when errors left objects out, so that an access that is absent proves nothing */
export function checkAssertions(access: Access, isComplete: boolean, problems: Problems): void {
  for (const assertion of access.estate.assertions.filter(({ can }) => isComplete || !can)) {
    const covered = assertion.can ? [] : withContents(access, assertion.securables);
    for (const principal of assertion.principals) {
      for (const action of assertion.actions) {
        const claim = { access, assertion, principal, action, problems };
        if (assertion.can) checkCan(claim);
        else checkCannot(claim, covered, isComplete);
      }
    }
  }
}
