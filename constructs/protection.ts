import { isDotted } from '../compiler/names';
import { dropName, isProtected, type Protectable, protectable } from '../compiler/protection';
import { compare } from '../compiler/text';
import type { Emitter } from './emitter';
import { hclString } from './text';

/** Terraform's refusal shows this address, so it says what to do. */
const PROTECTED = 'terraform_data.protected_unless_listed_under_drop';
const RELEASED = 'terraform_data.released';

const KINDS_BY_PARTS = [[], ['catalog'], ['schema'], ['table', 'volume', 'pipeline table', 'model', 'index']];

/** A table that moves into or out of a pipeline is made again, so its key changes. */
function keyOf(object: Protectable & { flow?: unknown }): string {
  return isDotted(object.kind) ? `${object.flow ? 'pipeline table' : object.kind} ${object.name}` : dropName(object);
}

/**
 * One key for each protected name, in a resource that is always there: when a key vanishes, the plan fails. A name is
 * released by moving its key to a resource that may be destroyed.
 */
export function emitProtection(emitter: Emitter): void {
  const { estate, escape } = emitter;
  const holders = protectable(estate);
  const keys = holders
    .filter((object) => isProtected(estate, object))
    .map((object) => [escape.key(keyOf(object)), true] as const);
  emitter.data(PROTECTED, { for_each: Object.fromEntries(keys) }, { lifecycle: { prevent_destroy: estate.protect } });
  emitter.data(RELEASED, { for_each: {} });
  const dropped = [...estate.drops.keys()].flatMap((name) =>
    /^\w+:/.test(name) ? [name] : (KINDS_BY_PARTS[name.split('.').length] ?? []).map((kind) => `${kind} ${name}`),
  );
  // What becomes unmanaged is forgotten, not destroyed, so it needs no entry under drop.
  const handedOver = holders.filter(({ managed }) => managed === false).map(keyOf);
  const released = estate.protect ? [...new Set([...dropped, ...handedOver])].sort(compare) : [];
  const moved = released.map((key) => ({
    from: `${PROTECTED}[${hclString(key)}]`,
    to: `${RELEASED}[${hclString(key)}]`,
  }));
  if (moved.length > 0) emitter.fragment('moved', { moved });
}
