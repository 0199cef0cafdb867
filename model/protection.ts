import { type Estate, objectsWith } from './estate';
import { hasTrait } from './kinds';
import { targetName } from './names';

/** Which objects an apply may delete only when `drop` lists them. */

export interface Protectable {
  kind: string;
  name: string;
  managed?: boolean;
}

/** What to write under `drop` for this object. */
export function dropName(object: Protectable): string {
  return targetName(object).toLowerCase();
}

export function protectable(estate: Estate): Protectable[] {
  return objectsWith(estate, 'protected');
}

export function isProtected(estate: Estate, object: Protectable): boolean {
  return (
    estate.protect &&
    object.managed !== false &&
    hasTrait(object.kind, 'protected') &&
    !estate.drops.has(dropName(object))
  );
}
