import { createHash } from 'node:crypto';
import { compare, groupBy } from '../../model/common/text';
import { factsOfKind, hasTrait, OBJECT_KINDS } from '../../model/kinds';
import { isDotted } from '../../model/names';
import { dropName, protectable, type Protectable } from '../../model/protection';
import { stackOf } from '../stacks/layout';
import type { Emitter } from '../terraform/emitter';
import { hclString, reference } from '../terraform/escape';

/**
 * Terraform evaluates a `for_each` again for each of its keys, so the keys are dealt out by hash and stand in a local.
 * The number of resources and the hash are part of users' state.
 */
const SHARES = 16;
const shares = new Map<string, number>();

/** Each key is asked for twice, and a hash is slow to set up. */
function shareOf(key: string): number {
  let share = shares.get(key);
  if (share === undefined) shares.set(key, (share = createHash('sha256').update(key).digest().readUInt8(0) % SHARES));
  return share;
}

/** Terraform's refusal shows this address, so it says what to do. */
const protector = (share: number): string => `terraform_data.protected_unless_listed_under_drop_${share}`;
/** The local that holds the keys of one share. */
const localOf = (share: number): string => `protected_${share}`;
export const RELEASED = 'terraform_data.released';

/** A key outlives all that waits for it, and some of that is destroyed only after the phases. Any other order is a cycle. */
const GOES_LAST = { create_before_destroy: true };

const PROTECTED_KINDS = OBJECT_KINDS.filter((kind) => hasTrait(kind, 'protected') && isDotted(kind));

/** A table that moves into, out of or between pipelines is made again, so its key changes. */
function keyOf(object: Protectable & { flow?: { pipeline: string } }): string {
  if (!isDotted(object.kind)) return dropName(object);
  return `${object.kind} ${object.name}${object.flow ? ` of pipeline:${object.flow.pipeline.toLowerCase()}` : ''}`;
}

/** An object waits for its key, so that not even `-target` makes one without it. The key then also outlives the object. */
export function protectorsOf(object: Protectable): string[] {
  return hasTrait(object.kind, 'protected') ? [protector(shareOf(keyOf(object))), RELEASED] : [];
}

/** Every key that a name under `drop` may have had in this stack. */
function droppedKeys({ estate, part }: Emitter): string[] {
  const names = [...estate.drops.keys()];
  const pipelines = [...part.own.pipelines.values()].map(dropName);
  const makers = [...pipelines, ...names.filter((name) => name.startsWith('pipeline:'))];
  return names.flatMap((name) => {
    if (/^\w+:/.test(name)) return [name];
    const kinds = PROTECTED_KINDS.filter((kind) => factsOfKind(kind).nameParts === name.split('.').length);
    const ofPipelines = kinds.includes('table') ? makers.map((maker) => `table ${name} of ${maker}`) : [];
    const here = kinds.filter((kind) => stackOf(estate, { kind, name }) === part.name);
    return [...here.map((kind) => `${kind} ${name}`), ...ofPipelines];
  });
}

/**
 * One key for each object that could be protected, in a resource that is always there: when a key vanishes, the plan
 * fails. An object has its key whatever `protect` and `drop` say, because either may change in the edit that removes it.
 * A name is released by moving its key to a resource that may be destroyed.
 */
export function emitProtection(emitter: Emitter): void {
  const { estate, escape } = emitter;
  const holders = protectable(emitter.part.own);
  const kept = new Set(holders.filter(({ managed }) => managed !== false).map(keyOf));
  const keys = groupBy(kept, shareOf);
  const locals: Record<string, object> = {};
  for (let share = 0; share < SHARES; share++) {
    const own = keys.get(share)?.map((key) => [escape.key(key), true] as const);
    if (own) locals[localOf(share)] = Object.fromEntries(own);
    const lifecycle = { prevent_destroy: estate.protect, ...GOES_LAST };
    emitter.data(protector(share), { for_each: own ? reference(`local.${localOf(share)}`) : {} }, { lifecycle });
  }
  if (keys.size > 0) emitter.fragment('protected', { locals });
  emitter.data(RELEASED, { for_each: {} }, { lifecycle: GOES_LAST });
  // What becomes unmanaged is forgotten, not destroyed, so it needs no entry under drop.
  const handedOver = holders.filter(({ managed }) => managed === false).map(keyOf);
  const released = estate.protect ? [...new Set([...droppedKeys(emitter), ...handedOver])].sort(compare) : [];
  const moved = released
    .filter((key) => !kept.has(key))
    .map((key) => ({
      from: `${protector(shareOf(key))}[${hclString(key)}]`,
      to: `${RELEASED}[${hclString(key)}]`,
    }));
  if (moved.length > 0) emitter.fragment('moved', { moved });
}
