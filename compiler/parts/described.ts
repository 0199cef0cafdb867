import type { Described } from '../../model/parts/described';
import type { Entry } from '../resolve/entry';

/** The fields by which an object describes itself to `explain`. */
export function described(
  { name, at }: Entry<unknown>,
  settings: Described['settings'],
  reads?: Described['reads'],
): Described {
  return { name, at, settings, reads };
}

/** One setting for each item. */
export function each(key: string, items: readonly string[], value = 'yes'): Described['settings'] {
  return Object.fromEntries(items.map((item) => [`${key} ${item}`, value]));
}
