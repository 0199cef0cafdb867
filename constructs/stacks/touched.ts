import { isDeepStrictEqual } from 'node:util';
import { type Diff, diffEstates, type TouchedStack } from '../../governance/diff';
import type { Estate } from '../../model/estate';
import type { Problem } from '../../model/problems';
import { planStacks, type StackPlan } from './split';

/** Which stacks a change has to be applied to. */

function contentOf({ host, profile, backend, providerVersion }: Estate, plan: StackPlan): unknown[] {
  return [host, profile, backend, providerVersion, plan.resources, plan.fragments, plan.files];
}

const resourceOf = (value: string): string => value.slice(0, value.lastIndexOf('.'));

/**
 * The resources that may get a new id, and so change what another stack reads. Those are the new ones, and the changed
 * ones whose replacement no protection stops.
 */
function renewed(plans: readonly StackPlan[], earlier: ReadonlyMap<string, StackPlan>): Set<string> {
  const blocks = plans.flatMap(({ name, resources }) =>
    [...resources.values()].filter((block) => {
      const old = earlier.get(name)?.resources.get(block.address);
      return !old || (!block.lifecycle?.prevent_destroy && !isDeepStrictEqual(old.config, block.config));
    }),
  );
  return new Set(blocks.map(({ address }) => address));
}

function touchedIn(old: Estate | undefined, now: Estate): TouchedStack[] {
  const env = now.environment;
  const earlier = new Map((old ? planStacks(old).stacks : []).map((plan) => [plan.name, plan]));
  const plans = planStacks(now).stacks;
  const changed = renewed(plans, earlier);
  const touched = plans.filter((plan) => {
    const was = earlier.get(plan.name);
    if (!old || !was || !isDeepStrictEqual(contentOf(old, was), contentOf(now, plan))) return true;
    return plan.imports.some((value) => changed.has(resourceOf(value)));
  });
  const names = new Set(plans.map(({ name }) => name));
  const gone = [...earlier.values()].filter(({ name, isEmptied }) => !names.has(name) && !isEmptied);
  return [...touched.map(({ name }) => ({ env, name })), ...gone.map(({ name }) => ({ env, name, gone: true }))];
}

/** What a change means, and the stacks whose Terraform differs or that read a value which may, in the order of apply. */
export function review(
  before: readonly Estate[],
  after: readonly Estate[],
  baseErrors: readonly Problem[] = [],
): Required<Diff> {
  const diff = diffEstates(before, after, baseErrors);
  const stacks = after.flatMap((now) =>
    touchedIn(
      before.find(({ environment }) => environment === now.environment),
      now,
    ),
  );
  return { ...diff, stacks };
}
