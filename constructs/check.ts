import type { Estate } from '../compiler/estate';
import { loadSources, type Sources } from '../compiler/load';
import { hasErrors, mergeProblems } from '../compiler/problems';
import { problemReport, SpecError, wantsColor } from '../formats/problems';
import { check, type Checked, type CheckOptions } from '../governance/check';
import { planStacks } from './split';

/** Every check: those of the specs, and that the stacks of a split environment can be applied. It loads no cdktf. */
export function checkAll(sources: Sources, options: CheckOptions): Checked {
  const checked = check(sources, options);
  const split = checked.isComplete ? checked.estates.filter((estate) => estate.split) : [];
  const found = split.map((estate) => planStacks(estate).problems);
  return found.flat().length > 0 ? { ...checked, problems: mergeProblems([checked.problems, ...found]) } : checked;
}

export interface SpecOptions extends CheckOptions {
  /** The folder of `lakeform.yaml`. Default: `specs`. */
  specs?: string;
}

/** Warnings go to standard error, and an error is thrown. */
export function checkedSpecs(options: SpecOptions): { sources: Sources; estates: Estate[] } {
  const sources = loadSources(options.specs ?? 'specs');
  const { estates, problems } = checkAll(sources, options);
  if (hasErrors(problems)) throw new SpecError(problems);
  if (problems.length > 0) process.stderr.write(problemReport(problems, wantsColor(process.stderr)));
  return { sources, estates };
}
