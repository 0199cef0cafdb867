import { compare } from '../../model/common/text';
import { RELEASED } from '../parts/protection';
import { type Emitter, remoteState } from '../terraform/emitter';
import { hclString, reference } from '../terraform/escape';
import { outputName } from './backend';
import type { Part } from './layout';

/** What stops a plan when the specs divide an environment in another way than its state is divided. */

export const SPLIT = 'terraform_data.split';
export const SPLIT_VALUE = `${SPLIT}.input`;
/** One key for each further stack. Terraform's refusal shows this address. */
export const STACKS = 'terraform_data.stacks_unless_listed_under_drop';

export function emitSplitGuard(emitter: Emitter, parts: readonly Part[]): void {
  const { estate, part } = emitter;
  const { environment, split = 'none' } = estate;
  const advice = `run: lakeform restack --env ${environment}`;
  const followsFirst = part.name !== environment && !part.isEmptied;
  const precondition = followsFirst && {
    condition: reference(`try(${remoteState(environment, emitter)}.${outputName(SPLIT_VALUE)}, "") == "${split}"`),
    error_message: `Apply the stack ${environment} first. If it was applied with another split, ${advice}`,
  };
  if (followsFirst) emitter.imports.set(SPLIT_VALUE, environment);
  // Changes to `input` are ignored, so `self.input` is the split that the state was first applied with.
  const postcondition = {
    condition: reference(`self.input == "${split}"`),
    error_message: `The specs say split: ${split}, and the state says ${reference('self.input')}. To move the state over, ${advice}`,
  };
  const lifecycle = {
    ignore_changes: ['input'],
    precondition: precondition ? [precondition] : undefined,
    postcondition: [postcondition],
  };
  emitter.data(SPLIT, { input: split }, { lifecycle });
  if (part.name !== environment || !estate.split) return;

  // A stack that is no longer written would keep all that it made, grants included. So the first stack holds a protected
  // key for each of the others, and a plan fails when one goes that `drop` does not name.
  const others = parts.filter((other) => other !== part);
  const kept = others.flatMap(({ name, isEmptied }) => (isEmptied ? [] : name)).sort(compare);
  const emptied = others.flatMap(({ name, isEmptied }) => (isEmptied ? name : [])).sort(compare);
  const keys = Object.fromEntries(kept.map((name) => [name, true]));
  emitter.data(STACKS, { for_each: keys }, { lifecycle: { prevent_destroy: estate.protect } });
  const moved = emptied.map((name) => ({
    from: `${STACKS}[${hclString(name)}]`,
    to: `${RELEASED}[${hclString(`stack ${name}`)}]`,
  }));
  if (moved.length > 0) emitter.fragment('moved stacks', { moved });
}
