import { addressOf, type Named } from '../../model/addresses';
import type { Estate } from '../../model/estate';
import { isWithin } from '../../model/kinds/storage';
import { isDotted } from '../../model/names';
import type { Securable } from '../../model/parts/securable';
import { isProtected } from '../../model/protection';
import type { Emitter, Meta } from '../terraform/emitter';
import { protectorsOf } from './protection';
import { managedAddress, parentAddress } from './references';

/**
 * The arguments that catalogs, schemas, volumes, tables and views share. The owner is not among them: the runner sets it,
 * since the provider loses or taints a new object whose owner is refused.
 */
export function common(
  object: Pick<Securable, 'name' | 'description'> & { kind: string },
  { escape }: Emitter,
): { catalogName: string; schemaName: string; name: string; comment?: string } {
  const parts = isDotted(object.kind) ? object.name.split('.') : [object.name];
  const name = escape.text(parts.pop() ?? '');
  return {
    // Each is there just when the kind's resource has that argument.
    catalogName: escape.text(parts[0] as string),
    schemaName: escape.text(parts[1] as string),
    name,
    comment: escape.text(object.description),
  };
}

type Owned = Named & { managed?: boolean; adopt?: boolean };

/** What must exist before the object can be made: its parent, or else the metastore. */
function foundations(estate: Estate, object: Owned): (string | undefined)[] {
  const parent = isDotted(object.kind) ? parentAddress(estate, object) : undefined;
  return parent
    ? [parent]
    : [...estate.metastoreAssignments.values()].filter((other) => other !== object).map(addressOf);
}

/** The caller may add to its lifecycle. */
export type OwnMeta = Meta & Required<Pick<Meta, 'lifecycle'>>;

/** `prevent_destroy` stops a replacement. It cannot stop a deletion, since it is deleted with the object's entry. */
export function commonMeta(object: Owned, { estate }: Emitter, after: Meta['dependsOn'] = []): OwnMeta {
  const ground = object.kind === 'metastore assignment' ? [] : foundations(estate, object);
  return {
    dependsOn: [...ground, ...protectorsOf(object), ...after],
    lifecycle: { prevent_destroy: isProtected(estate, object) || undefined },
    importId: object.adopt ? object.name : undefined,
  };
}

/** Whether a construct sets this argument of the object's resource itself. */
export function isOverridden(object: Named, argument: string, { overrides }: Emitter): boolean {
  return overrides.some(({ address, path }) => address === addressOf(object) && path.split('.')[0] === argument);
}

/** Of the external location that covers a path. */
export function locationOf(path: string | undefined, { estate }: Emitter): string | undefined {
  if (path === undefined) return undefined;
  return managedAddress([...estate.externalLocations.values()].find(({ url }) => isWithin(path, url)));
}
