import { compile, type CompileOptions, loadSources, type Sources } from '../compiler';
import { problemReport, SpecError, wantsColor } from '../governance/reports/problems';
import { applyRules, type Checked } from '../governance/rules/review';
import type { Rule } from '../governance/rules/rule';
import { hasErrors, mergeProblems } from '../model/problems';
import { planStacks } from './stacks/split';

export interface CheckOptions extends CompileOptions {
  /** The team's own rules, besides those built in. */
  rules?: readonly Rule[];
}

export interface SpecOptions extends CheckOptions {
  /** The folder of `lakeform.yaml`. Default: `specs`. */
  specs?: string;
}

/** Every check, in order. `validate`, `synth`, the reports and the constructs all come through here. It loads no cdktf. */
export function checkSpecs(options: SpecOptions, given?: Sources): Checked {
  const sources = given ?? loadSources(options.specs ?? 'specs');
  const compiled = compile(sources, options);
  const reviewed = applyRules(compiled, options.rules);
  return checkStacks(reviewed);
}

/** Adds what keeps the stacks of a split environment from being applied. */
function checkStacks(checked: Checked): Checked {
  const split = checked.isComplete ? checked.estates.filter((estate) => estate.split) : [];
  const found = split.map((estate) => planStacks(estate).problems);
  return found.flat().length > 0 ? { ...checked, problems: mergeProblems([checked.problems, ...found]) } : checked;
}

/** Specs that are fit to synthesize. Warnings go to standard error, and an error is thrown. */
export function soundSpecs(options: SpecOptions): Checked {
  const checked = checkSpecs(options);
  if (hasErrors(checked.problems)) throw new SpecError(checked.problems);
  if (checked.problems.length > 0) process.stderr.write(problemReport(checked.problems, wantsColor(process.stderr)));
  return checked;
}
