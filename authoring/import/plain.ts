import { type Json, type JsonObject, objectOf, sameJson } from '../../model/common/json';
import { isRecord, lookup, put, unique } from '../../model/common/text';

/** Helpers for building specs as plain values. */

export type Plain = Record<string, unknown>;

export interface Imported {
  /** The value under the object's name. */
  spec: Plain;
  /** What could not be expressed. */
  notes: string[];
}

export function defined(spec: Plain): Plain {
  return Object.fromEntries(Object.entries(spec).filter(([, value]) => value !== undefined && value !== null));
}

/** Undefined when the value is the default, which a spec leaves out. */
export function unless<T>(value: T, usual: unknown): T | undefined {
  return value === usual ? undefined : value;
}

export function mapOrNothing(entries: (readonly [string, unknown])[]): Plain | undefined {
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** The value of `key` alone, where the map has nothing else. */
export function shortest(spec: Plain, key: string): unknown {
  const all = defined(spec);
  return Object.keys(all).join() === key ? all[key] : all;
}

/** The JSON Merge Patch that turns one document into the other, if they differ. */
export function patchFor(from: JsonObject, to: JsonObject): JsonObject | undefined {
  const patch: JsonObject = {};
  for (const key of unique([...Object.keys(to), ...Object.keys(from)])) {
    const [before, after] = [lookup(from, key), lookup(to, key)];
    if (isRecord(before) && isRecord(after)) {
      const inner = patchFor(objectOf(before), objectOf(after));
      if (inner) put(patch, key, inner);
    } else if (!sameJson(before, after)) {
      // In a merge patch, null removes the key.
      put<Json | undefined>(patch, key, after ?? null);
    }
  }
  return Object.keys(patch).length > 0 ? patch : undefined;
}
