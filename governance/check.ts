import { compile, type Compiled, type CompileOptions } from '../compiler';
import { CODES } from '../compiler/codes';
import type { Estate } from '../compiler/estate';
import type { Waiver } from '../compiler/kinds/waiver';
import type { Sources } from '../compiler/load';
import { matchesPattern, splitColumnKey } from '../compiler/names';
import { hasErrors, mergeProblems, type Problem, Problems, UsageError } from '../compiler/problems';
import { place } from '../compiler/source/file';
import { didYouMean, groupBy, quoted } from '../compiler/text';
import { Access } from './access';
import { checkAssertions } from './assertions';
import { RULES } from './rules';
import type { Rule } from './rules/rule';
import { runRules } from './rules/run';
import { type SensitiveColumn, sensitiveColumns } from './sensitive';

export interface CheckOptions extends CompileOptions {
  /** The team's own rules, besides those built in. */
  rules?: readonly Rule[];
}

/** One environment, with what follows from it. */
export interface Review {
  estate: Estate;
  access: Access;
  sensitive: SensitiveColumn[];
  /** Its problems and findings, less those that are waived. */
  problems: Problem[];
  waivers: { waiver: Waiver; covers: Problem[] }[];
}

export interface Checked extends Compiled {
  reviews: Review[];
  /** Whether the specs compiled, whatever assertions and rules then found. */
  isComplete: boolean;
}

function covers({ objects, rule, expired }: Waiver, { code, subject, severity }: Problem): boolean {
  // What the compiler refuses would not apply, and an assertion is there to be kept.
  if (expired || code !== rule || subject === undefined || (severity === 'error' && code in CODES)) return false;
  const name = subject.toLowerCase();
  return objects.some(
    (pattern) =>
      pattern === name || matchesPattern(pattern, name) || matchesPattern(pattern, splitColumnKey(name).table),
  );
}

function waive({ waivers }: Estate, problems: Problems): Review['waivers'] {
  const results = waivers.map((waiver) => ({
    waiver,
    covers: problems.all.filter((problem) => covers(waiver, problem)),
  }));
  problems.remove(new Set(results.flatMap((result) => result.covers)));
  return results;
}

/** A waiver is unused when it covers nothing in any environment, so all must have been looked at. */
function unusedWaivers(reviews: readonly Review[], rules: readonly Rule[]): Problem[] {
  const problems = new Problems();
  const known = [...rules.map(({ id }) => id), ...Object.keys(CODES)];
  for (const uses of groupBy(
    reviews.flatMap((review) => review.waivers),
    ({ waiver }) => place(waiver.at.location),
  ).values()) {
    const { waiver } = uses[0] as (typeof uses)[number];
    if (!known.includes(waiver.rule)) {
      problems.add(
        'unknown-rule',
        waiver.at,
        `there is no rule ${quoted(waiver.rule)}`,
        didYouMean(waiver.rule, known),
      );
    } else if (!waiver.expired && uses.every((use) => use.covers.length === 0)) {
      problems.add('unused-waiver', waiver.at, `this waiver covers no finding of ${waiver.rule}`);
    }
  }
  return problems.all;
}

/** Compiles the specs, and holds the access that they give to their assertions and rules. */
export function check(sources: Sources, options: CheckOptions): Checked {
  const rules = [...RULES, ...(options.rules ?? [])];
  const twice = rules.find(
    ({ id }, index) => Object.hasOwn(CODES, id) || rules.findIndex((rule) => rule.id === id) < index,
  );
  if (twice) throw new UsageError(`the rule id ${twice.id} is taken`);
  const reviews: Review[] = [];
  let isComplete = !hasErrors(sources.problems);
  const { estates, problems } = compile(sources, options, (estate, found) => {
    const compiled = !hasErrors(sources.problems) && found.errors === 0;
    const access = new Access(estate);
    const sensitive = sensitiveColumns(estate, estate.sensitiveTags);
    isComplete &&= compiled;
    checkAssertions(access, compiled, found);
    // Rules would only mistake what errors left out for what is missing.
    if (compiled) runRules(rules, { estate, access, sensitive }, found);
    reviews.push({ estate, access, sensitive, waivers: waive(estate, found), problems: found.all });
  });
  isComplete &&= estates.length === (options.env === undefined ? sources.environments.size : 1) && estates.length > 0;
  const unused =
    isComplete && (sources.isLibrary || estates.length === sources.environments.size)
      ? unusedWaivers(reviews, rules)
      : [];
  return { estates, reviews, isComplete, problems: unused.length > 0 ? mergeProblems([problems, unused]) : problems };
}
