import { type Estate, securables, services } from './estate';
import { targetName } from './names';

/** What an apply deletes only when it is listed under `drop`: what holds data, or what others depend on and cannot get back. */
export const PROTECTED_KINDS = [
  ...['catalog', 'schema', 'table', 'volume', 'model', 'index', 'pipeline'],
  ...[
    'storage credential',
    'external location',
    'metastore assignment',
    'governed tag',
    'policy',
    'vector endpoint',
    'share',
    'recipient',
    'provider',
  ],
];

export interface Protectable {
  kind: string;
  name: string;
  managed?: boolean;
}

export function dropName(object: Protectable): string {
  return targetName(object).toLowerCase();
}

export function protectable(estate: Estate): Protectable[] {
  return [...securables(estate), ...services(estate)].filter(({ kind }) => PROTECTED_KINDS.includes(kind));
}

export function isProtected(estate: Estate, object: Protectable): boolean {
  return (
    estate.protect &&
    object.managed !== false &&
    PROTECTED_KINDS.includes(object.kind) &&
    !estate.drops.has(dropName(object))
  );
}
