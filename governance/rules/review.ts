import type { Compiled } from '../../compiler';
import { CODES } from '../../model/codes';
import type { Estate } from '../../model/estate';
import type { Problems } from '../../model/problems';
import { hasErrors, mergeProblems, UsageError } from '../../model/problems';
import { Access } from '../access/access';
import { checkAssertions } from '../access/assertions';
import { sensitiveColumns } from '../access/sensitive';
import { RULES } from '.';
import type { Review, Rule } from './rule';
import { runRules } from './run';
import { unusedWaivers, waive } from './waivers';

export interface Checked extends Pick<Compiled, 'sources' | 'estates' | 'problems'> {
  reviews: Review[];
  /** Whether the specs compiled, whatever assertions and rules then found. */
  isComplete: boolean;
}

function allRules(own: readonly Rule[]): Rule[] {
  const rules = [...RULES, ...own];
  const twice = rules.find(
    ({ id }, index) => Object.hasOwn(CODES, id) || rules.findIndex((rule) => rule.id === id) < index,
  );
  if (twice) throw new UsageError(`the rule id ${twice.id} is taken`);
  return rules;
}

function reviewOf(estate: Estate, found: Problems, rules: readonly Rule[], hasSoundFiles: boolean): Review {
  const isSound = hasSoundFiles && found.errors === 0;
  const access = new Access(estate);
  const sensitive = sensitiveColumns(estate, estate.sensitiveTags);
  checkAssertions(access, isSound, found);
  // Rules would only mistake what errors left out for what is missing.
  if (isSound) runRules(rules, { estate, access, sensitive }, found);
  return { estate, access, sensitive, waivers: waive(estate, found), problems: found.all };
}

/**
 * Holds the access that compiled specs give to their assertions and rules, and takes out what their waivers cover.
 *
 * @param own the team's own rules, besides those built in
 */
export function applyRules(
  { sources, environments, estates, isComplete }: Compiled,
  own: readonly Rule[] = [],
): Checked {
  const rules = allRules(own);
  const reviews = environments.flatMap(({ estate, problems }) =>
    estate ? reviewOf(estate, problems, rules, !hasErrors(sources.problems)) : [],
  );
  // A waiver that is unused here may be needed by an environment that was not asked for, or did not compile.
  const seesAll = isComplete && (sources.isLibrary || estates.length === sources.environments.size);
  const problems = mergeProblems([
    sources.problems,
    ...environments.map((environment) => environment.problems.all),
    seesAll ? unusedWaivers(reviews, rules) : [],
  ]);
  return { sources, estates, reviews, isComplete, problems };
}
