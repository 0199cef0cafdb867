import type { Described } from '../../model/parts/described';
import type { Entry } from '../resolve/entry';

/** The fields by which an object describes itself to `explain` and `diff`. */
export function described(
  { name, at }: Entry<unknown>,
  settings: Described['settings'],
  reads?: Described['reads'],
): Described {
  return { name, at, settings, reads };
}

/** One setting for each item, so that a diff names the one that came or went. */
export function each(key: string, items: readonly string[], value = 'yes'): Described['settings'] {
  return Object.fromEntries(items.map((item) => [`${key} ${item}`, value]));
}
