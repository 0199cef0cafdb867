import { factsOfKind, isObjectKind, type ObjectKind } from '../../model/kinds';
import type { Parts } from '../../model/names';
import type { Origin } from '../../model/source/origin';

/** Where something was written, and what completes the short names there. */
export interface Site {
  at: Origin;
  scope: readonly string[];
}

export interface Entry<Spec> extends Site {
  /** Complete and canonical. Empty for the items of a list. */
  name: string;
  spec: Spec;
  /** Some of its keys were faulty, and were reported and taken out. They must not be reported again as missing. */
  mended: boolean;
}

/**
 * Names that must differ from each other, and that references are looked up in. Views and indexes have theirs among
 * the tables, and models among the functions.
 */
export type Namespace = Exclude<ObjectKind, 'view' | 'index' | 'model'> | 'principal' | 'role' | 'route' | 'layer';

/** How many parts a Unity Catalog name has. Undefined for other names, which are plain words. */
export function namePartsOf(namespace: Namespace): Parts | undefined {
  return isObjectKind(namespace) ? factsOfKind(namespace).nameParts : undefined;
}

/** Group names and tag keys keep their case; all others ignore it. */
export function nameKey(namespace: Namespace, name: string): string {
  return namespace === 'principal' || namespace === 'governed tag' ? name : name.toLowerCase();
}
