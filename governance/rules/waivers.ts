import { CODES } from '../../model/codes';
import { didYouMean, groupBy, quoted } from '../../model/common/text';
import type { Estate } from '../../model/estate';
import type { Waiver } from '../../model/kinds/waiver';
import { matchesPattern, splitColumnKey } from '../../model/names';
import { type Problem, Problems } from '../../model/problems';
import { place } from '../../model/source/file';
import type { Review, Rule } from './rule';

function covers({ objects, rule, expired }: Waiver, { code, subject, severity }: Problem): boolean {
  // What the compiler refuses would not apply, and an assertion is there to be kept.
  if (expired || code !== rule || subject === undefined || (severity === 'error' && code in CODES)) return false;
  const name = subject.toLowerCase();
  return objects.some(
    (pattern) =>
      pattern === name || matchesPattern(pattern, name) || matchesPattern(pattern, splitColumnKey(name).table),
  );
}

export function waive({ waivers }: Estate, problems: Problems): Review['waivers'] {
  const results = waivers.map((waiver) => ({
    waiver,
    covers: problems.all.filter((problem) => covers(waiver, problem)),
  }));
  problems.remove(new Set(results.flatMap((result) => result.covers)));
  return results;
}

/** A waiver is unused when it covers nothing in any environment, so all must have been looked at. */
export function unusedWaivers(reviews: readonly Review[], rules: readonly Rule[]): Problem[] {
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
