import { PHASES } from '../../model/addresses';
import { dependencyOrder, reachable } from '../../model/common/graph';
import { documentText } from '../../model/common/json';
import { compare, listed } from '../../model/common/text';
import type { Estate } from '../../model/estate';
import { type Problem, Problems } from '../../model/problems';
import { STACKS_FILE } from '../../workspace/runner/wanted-files';
import { emitEstate } from '../kinds';
import { RECORD_VALUE } from '../phases/record';
import type { Blocks } from '../terraform/blocks';
import { Emitter } from '../terraform/emitter';
import { Escaper, reference } from '../terraform/escape';
import { backendOf, outputName, STATE_KEYS } from './backend';
import { partsOfEstate } from './layout';
import { emitSplitGuard } from './split-guard';

/** Plans the stacks of an environment: the blocks of each, what they read from each other, and their order. */

export interface StackPlan extends Blocks {
  name: string;
  /** The stacks that are applied before it. */
  needs: string[];
  /** The values that it reads from them, as `address.attribute`. */
  imports: string[];
  /** Its catalog or schema is under `drop`, and it is there only to delete what it held. */
  isEmptied?: boolean;
}

/** By stack, the stacks that it waits for, each with an example of why. */
type Needs = Map<string, Map<string, string>>;

/** Turns what resources of different stacks need of each other into outputs, and an order of the stacks. */
function link(emitters: readonly Emitter[], environment: string): Needs {
  const needs: Needs = new Map(emitters.map(({ part }) => [part.name, new Map<string, string>()]));
  const homes = new Map<string, Emitter>();
  for (const emitter of emitters) for (const address of emitter.resources.keys()) homes.set(address, emitter);
  const byName = new Map(emitters.map((emitter) => [emitter.part.name, emitter]));
  for (const { part, resources, imports, needs: required } of emitters) {
    const own = needs.get(part.name);
    for (const [value, stack] of imports) {
      own?.set(stack, `it reads ${value}`);
      const output = { value: reference(value), sensitive: value === RECORD_VALUE || undefined };
      byName.get(stack)?.fragment(`output ${value}`, { output: { [outputName(value)]: output } });
    }
    for (const block of resources.values()) {
      for (const address of block.dependsOn.filter((other) => !resources.has(other))) {
        own?.set(homes.get(address)?.part.name ?? environment, `${block.address} waits for ${address}`);
      }
      block.dependsOn = block.dependsOn.filter((other) => resources.has(other));
    }
    for (const [stack, why] of required) own?.set(stack, why);
    if (!part.isEmptied) continue;
    // A dropped schema must be emptied before its catalog is, and both before the first stack is applied.
    const catalog = emitters.find((other) => other.part.isEmptied && part.name.startsWith(`${other.part.name}--`));
    needs.get(environment)?.set(part.name, 'drop');
    if (catalog) needs.get(catalog.part.name)?.set(part.name, 'drop');
  }
  // An order that is only wished for is kept unless it would close a cycle.
  const wishes = emitters.flatMap(({ part, wishes: others }) =>
    [...others].map((other) => [part.name, other] as const),
  );
  for (const [stack, other] of wishes) {
    const before = reachable([other], (name) => needs.get(name)?.keys() ?? []);
    if (!before.has(stack)) needs.get(stack)?.set(other, 'order');
  }
  return needs;
}

function plan(estate: Estate): { stacks: StackPlan[]; problems: Problem[] } {
  const { environment, host, profile } = estate;
  const escape = new Escaper();
  const parts = partsOfEstate(estate);
  const emitters = parts.map((part) => new Emitter(estate, part, escape, escape.deep({ host, profile })));
  for (const emitter of emitters) {
    emitEstate(emitter);
    emitSplitGuard(emitter, parts);
  }
  const needs: Needs = estate.split ? link(emitters, environment) : new Map<string, Map<string, string>>();
  const needsOf = (name: string): string[] => [...(needs.get(name)?.keys() ?? [])].sort(compare);
  const stacks = new Map(
    emitters.map(({ part: { name, isEmptied }, resources, fragments, files, imports }) => [
      name,
      { name, isEmptied, resources, fragments, files, imports: [...imports.keys()], needs: needsOf(name) },
    ]),
  );
  const { order, cycles } = dependencyOrder(stacks.keys(), needsOf);

  const running = order.filter((name) => stacks.get(name)?.resources.has(PHASES.open));
  if (estate.split) stacks.get(environment)?.files.set(STACKS_FILE, documentText(running));

  const problems = new Problems(environment);
  const at = estate.at.get('environments', environment, 'split');
  for (const cycle of cycles) {
    const reasons = cycle
      .slice(1)
      .map((next, index) => `in ${cycle[index]}, ${needs.get(cycle[index] ?? '')?.get(next)}`);
    problems.add('split-cycle', at, `the stacks ${cycle.join(' -> ')} wait for each other: ${reasons.join('; ')}`);
  }
  if (parts.some(({ name }) => !backendOf(estate, name))) {
    const keys = Object.entries(STATE_KEYS).map(([type, key]) => `${type}.${key}`);
    problems.add('split-state', at, 'all stacks would share one state', `set ${listed(keys, 'or')} under backend`);
  }
  const taken = estate.allEnvironments?.find((other) => other !== environment && stacks.has(other));
  if (taken) problems.add('split-state', at, `${taken} is both a stack and an environment`, 'rename that environment');
  return { stacks: order.map((name) => stacks.get(name) as StackPlan), problems: problems.all };
}

const plans = new WeakMap<Estate, ReturnType<typeof plan>>();

/** The stacks of an environment in the order in which they are applied, and what is wrong with its split. */
export function planStacks(estate: Estate): ReturnType<typeof plan> {
  const known = plans.get(estate) ?? plan(estate);
  plans.set(estate, known);
  return known;
}
