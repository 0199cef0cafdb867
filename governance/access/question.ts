import { didYouMean, quoted, unique } from '../../model/common/text';
import type { Estate } from '../../model/estate';
import { EMAIL, type Principal, user } from '../../model/kinds/principal';
import { matchesPattern, targetName } from '../../model/names';
import { UsageError } from '../../model/problems';
import type { AccessReport } from '../reports/access';
import { Access, type Target } from './access';
import { answers, denials, targetsOf, unknowns } from './answers';
import { principalsOf } from './directory';

export interface Question {
  principal?: string;
  /** A name, its last parts, or a pattern. */
  securable?: string;
}

function matching(targets: readonly Target[], written: string): Target[] {
  const name = written.toLowerCase();
  const exact = targets.filter((target) => matchesPattern(name, targetName(target).toLowerCase()));
  return exact.length > 0 ? exact : targets.filter((target) => `.${target.name.toLowerCase()}`.endsWith(`.${name}`));
}

/** Answers `access` for every environment that has the principal and the object. */
export function ask(estates: readonly Estate[], { principal: who, securable }: Question): AccessReport {
  const report: AccessReport = { access: [], denied: [], unknown: [] };
  const names = { principals: new Set<string>(), objects: new Set<string>() };
  const found = { principal: who === undefined, object: securable === undefined };
  for (const estate of estates) {
    const known = principalsOf(estate);
    // A person whom the specs never name is still among the account's users.
    const principal: Principal | string | undefined =
      who === undefined
        ? undefined
        : (known.find(({ name, id }) => name === who || id === who) ?? (EMAIL.test(who) ? user(who) : who));
    const access = new Access(estate, typeof principal === 'object' ? [...known, principal] : known);
    const all = targetsOf(access);
    const targets = securable === undefined ? all : matching(all, securable);
    const given = answers(access, targets, principal);
    known.forEach(({ name }) => names.principals.add(name));
    all.forEach((target) => names.objects.add(targetName(target)));
    found.principal ||= typeof principal === 'object' || given.length > 0;
    found.object ||= targets.length > 0;
    report.access = report.access.concat(given);
    if (typeof principal === 'object' && securable !== undefined) {
      report.denied.push(...targets.flatMap((target) => denials(access, principal, target)));
    }
    if (targets.length > 0) report.unknown = unique([...report.unknown, ...unknowns(access)]);
  }
  const refuse = (what: string, written: string, choices: Iterable<string>): never => {
    throw new UsageError(
      [`the specs have no ${what} ${quoted(written)}`, didYouMean(written, choices) ?? []].flat().join('; '),
    );
  };
  if (!found.object) refuse('object', securable ?? '', names.objects);
  if (!found.principal) refuse('principal', who ?? '', names.principals);
  return report;
}
