import type { Sources } from '../compiler/load';
import { mergeProblems } from '../compiler/problems';
import { check, type Checked, type CheckOptions } from '../governance/check';
import { planStacks } from './split';

/** Every check: those of the specs, and that the stacks of a split environment can be applied. It loads no cdktf. */
export function checkAll(sources: Sources, options: CheckOptions): Checked {
  const checked = check(sources, options);
  const split = checked.isComplete ? checked.estates.filter((estate) => estate.split) : [];
  const found = split.map((estate) => planStacks(estate).problems);
  return found.flat().length > 0 ? { ...checked, problems: mergeProblems([checked.problems, ...found]) } : checked;
}
