import { compare, isRecord, lookup, put } from './text';

/** Helpers for documents that have no published schema. */

export type Json = string | number | boolean | null | Json[] | JsonObject;

export interface JsonObject {
  [key: string]: Json | undefined;
}

export function objectOf(value: unknown): JsonObject {
  return isRecord(value) ? (value as JsonObject) : {};
}

export function listOf(value: unknown): Json[] {
  return Array.isArray(value) ? (value as Json[]) : [];
}

export function objectsOf(value: unknown): JsonObject[] {
  return listOf(value).map(objectOf);
}

export function textOf(value: unknown): string | undefined {
  return typeof value === 'string' ? value : undefined;
}

export function getPath(value: unknown, path: string): Json | undefined {
  return path.split('.').reduce((outer, key) => lookup(objectOf(outer), key), value as Json | undefined);
}

/** A key such as the `0` of `column.0.comment` leads into a list that is there. */
export function setPath(target: JsonObject, path: string, value: Json | undefined): void {
  if (value === undefined) return;
  const keys = path.split('.');
  const last = keys.pop() ?? '';
  const inside = (outer: JsonObject, key: string): JsonObject => {
    if (typeof outer[key] !== 'object' || outer[key] === null) outer[key] = {};
    return outer[key] as JsonObject;
  };
  keys.reduce(inside, target)[last] = value;
}

/** Text as the lines that dashboards and Genie spaces store: joined with nothing, each keeps its own line end. */
export function toLines(text: string): string[] {
  return text.split(/(?<=\n)/);
}

export function fromLines(value: unknown): string {
  return typeof value === 'string'
    ? value
    : listOf(value)
        .map((line) => textOf(line) ?? '')
        .join('');
}

/** JSON Merge Patch (RFC 7396): maps merge, null removes a key, and anything else replaces. */
export function patched(target: JsonObject, patch: JsonObject | undefined): JsonObject {
  const result = { ...target };
  for (const [key, value] of Object.entries(patch ?? {})) {
    if (value === null) delete result[key];
    else put(result, key, isRecord(value) ? patched(objectOf(lookup(result, key)), value) : value);
  }
  return result;
}

/** Keys sorted, and undefined ones gone, so that equal documents give equal text. */
export function canonical(value: Json | undefined): Json {
  if (Array.isArray(value)) return value.map(canonical);
  if (!isRecord(value)) return value ?? null;
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  return Object.fromEntries(entries.sort(([a], [b]) => compare(a, b)).map(([key, item]) => [key, canonical(item)]));
}

export function sameJson(a: Json | undefined, b: Json | undefined): boolean {
  return JSON.stringify(canonical(a)) === JSON.stringify(canonical(b));
}

/** One value a line, so that a small edit is a small diff. */
export function documentText(document: Json): string {
  return `${JSON.stringify(document, undefined, 2)}\n`;
}

export function nonEmpty<T>(items: T[] | undefined): T[] | undefined {
  return items?.length ? items : undefined;
}
