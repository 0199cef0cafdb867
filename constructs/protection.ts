import type { Estate } from '../compiler/estate';
import type { Securable } from '../compiler/securable';
import { compare } from '../compiler/text';
import type { Emitter } from './emitter';
import { hclString } from './text';

/** Terraform's refusal shows this address, so it says what to do. */
const PROTECTED = 'terraform_data.protected_unless_listed_under_drop';
const RELEASED = 'terraform_data.released';

const KINDS_BY_PARTS = [[], ['catalog'], ['schema'], ['table', 'volume']];

export function isProtected(estate: Estate, { name, managed }: Securable): boolean {
  return estate.protect && managed && !estate.drops.has(name);
}

/** Stops a replacement. It cannot stop a deletion, since it is deleted with the object's entry. */
export function preventDestroy(estate: Estate, object: Securable): true | undefined {
  return isProtected(estate, object) || undefined;
}

/**
 * One key for each protected name, in a resource that is always there: when a key vanishes, the plan fails. A name is
 * released by moving its key to a resource that may be destroyed.
 */
export function emitProtection(emitter: Emitter): void {
  const { estate, escape } = emitter;
  const holders = [estate.catalogs, estate.schemas, estate.tables, estate.volumes].flatMap((kind): Securable[] => [
    ...kind.values(),
  ]);
  const keyOf = ({ kind, name }: Securable): string => `${kind} ${name}`;
  const keys = holders
    .filter((object) => isProtected(estate, object))
    .map((object) => [escape.key(keyOf(object)), true] as const);
  emitter.data(PROTECTED, { for_each: Object.fromEntries(keys) }, { lifecycle: { prevent_destroy: estate.protect } });
  emitter.data(RELEASED, { for_each: {} });
  const dropped = [...estate.drops.keys()].flatMap((name) =>
    (KINDS_BY_PARTS[name.split('.').length] ?? []).map((kind) => `${kind} ${name}`),
  );
  // What becomes unmanaged is forgotten, not destroyed, so it needs no entry under drop.
  const handedOver = holders.filter(({ managed }) => !managed).map(keyOf);
  const released = estate.protect ? [...new Set([...dropped, ...handedOver])].sort(compare) : [];
  const moved = released.map((key) => ({
    from: `${PROTECTED}[${hclString(key)}]`,
    to: `${RELEASED}[${hclString(key)}]`,
  }));
  if (moved.length > 0) emitter.fragment('moved', { moved });
}
