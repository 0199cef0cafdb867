import type { Estate } from '../compiler/estate';
import { isWithin } from '../compiler/kinds/storage';
import { isDotted } from '../compiler/names';
import { isProtected } from '../compiler/protection';
import { addressOf, type Named } from '../formats/address';
import type { Emitter, Meta } from './emitter';
import { managedAddress, parentAddress } from './references';

type Owned = Named & { managed?: boolean; adopt?: boolean };

/** What must exist before the object can be made: its parent, or else the metastore. */
function foundations(estate: Estate, object: Owned): (string | undefined)[] {
  const parent = isDotted(object.kind) ? parentAddress(estate, object) : undefined;
  return parent
    ? [parent]
    : [...estate.metastoreAssignments.values()].filter((other) => other !== object).map(addressOf);
}

/** `prevent_destroy` stops a replacement. It cannot stop a deletion, since it is deleted with the object's entry. */
export function commonMeta(object: Owned, { estate }: Emitter, after: Meta['dependsOn'] = []): Meta {
  return {
    dependsOn: [...(object.kind === 'metastore assignment' ? [] : foundations(estate, object)), ...after],
    lifecycle: { prevent_destroy: isProtected(estate, object) || undefined },
    importId: object.adopt ? object.name : undefined,
  };
}

/** Of the external location that covers a path. */
export function locationOf(path: string | undefined, { estate }: Emitter): string | undefined {
  if (path === undefined) return undefined;
  return managedAddress([...estate.externalLocations.values()].find(({ url }) => isWithin(path, url)));
}
