import { z } from 'zod';
import { choice, parse, struct } from '../../compiler';
import type { Severity } from '../../model/codes';
import { didYouMean, messageOf, quoted } from '../../model/common/text';
import type { Problems } from '../../model/problems';
import type { Rule, RuleInput } from './rule';

/** Runs each rule at the level, and with the options, that `lakeform.yaml` gives it. */

const level = choice('error', 'warning', 'info', 'off');

export function settingsOf(
  rule: Rule,
  { estate }: Pick<RuleInput<unknown>, 'estate'>,
  problems: Problems,
): { level: Severity | 'off'; options: Record<string, unknown> } {
  const at = estate.at.get('rules', rule.id);
  const usual = rule.level ?? 'warning';
  const budget = { values: 0, length: 0 };
  const options = struct({ ...rule.options, level: level.optional() });
  if (at.node?.kind === 'map') {
    const spec = parse(options, at, budget, problems)?.spec;
    if (!spec) return { level: 'off', options: {} };
    // Giving options to a rule that is off by default turns it on.
    return { level: spec.level ?? (usual === 'off' ? 'warning' : usual), options: spec };
  }
  const chosen = at.node ? (parse(level, at, budget, problems)?.spec ?? 'off') : usual;
  const defaults = z.safeParse(options, {});
  if (chosen !== 'off' && !defaults.success) {
    const needed = defaults.error.issues.map(({ path }) => path.join('.')).join(' and ');
    problems.add(
      'missing-key',
      at,
      `rule ${rule.id} needs ${needed}`,
      `write ${rule.id}: {level: ${chosen}, ${needed}: ...}`,
    );
  }
  return { level: defaults.success ? chosen : 'off', options: defaults.data ?? {} };
}

/** A rule that throws is an error, and never a pass. */
export function runRules(rules: readonly Rule[], input: Omit<RuleInput<unknown>, 'options'>, problems: Problems): void {
  const { estate } = input;
  const ids = rules.map(({ id }) => id);
  for (const id of estate.configuredRules.filter((configured) => !ids.includes(configured))) {
    problems.add('unknown-rule', estate.at.get('rules', id).key, `there is no rule ${quoted(id)}`, didYouMean(id, ids));
  }
  for (const rule of rules) {
    const { level: severity, options } = settingsOf(rule, input, problems);
    if (severity === 'off') continue;
    try {
      for (const { at, object, message, hint, related } of rule.check({ ...input, options })) {
        problems.record(rule.id, severity, at, message, hint ?? rule.why, { subject: object, related });
      }
    } catch (error) {
      problems.add(
        'rule-failed',
        estate.at.get('rules', rule.id),
        `rule ${rule.id} could not finish: ${messageOf(error)}`,
      );
    }
  }
}
