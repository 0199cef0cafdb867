import type { Json, JsonObject } from '../../model/common/json';
import { isRecord } from '../../model/common/text';

/** Results that fit an assistant's context, and say what they leave out. */

export const MOST_CHARACTERS = 40_000;
const MOST_ITEMS = 200;
const CHARACTERS_AN_ITEM = 100;

export function fits(result: object): boolean {
  return JSON.stringify(result).length <= MOST_CHARACTERS;
}

/** Keeps the start of each list and text, and notes the keys of those that were longer. */
function shortened(value: Json | undefined, most: number, key: string, cut: Set<string>): Json | undefined {
  if (typeof value === 'string' && value.length > most * CHARACTERS_AN_ITEM) {
    cut.add(key);
    return `${value.slice(0, most * CHARACTERS_AN_ITEM)}…`;
  }
  if (Array.isArray(value)) {
    if (value.length > most) cut.add(key);
    return value.slice(0, most).map((item) => shortened(item, most, key, cut) ?? null);
  }
  if (!isRecord(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, shortened(item, most, name, cut)]));
}

/**
 * As many items from `offset` on as fit. When even one is too large, the lists and texts inside it are shortened.
 *
 * @param lists what is paged, all in step
 * @param rest what every page repeats
 */
export function page(lists: Record<string, readonly object[]>, rest: object, offset = 0): object {
  const totals = Object.fromEntries(Object.entries(lists).map(([key, items]) => [key, items.length]));
  const longest = Math.max(...Object.values(totals));
  const attempt = (size: number, most: number): object => {
    const slices = Object.entries(lists).map(([key, items]) => [key, items.slice(offset, offset + size)] as const);
    const keys = new Set<string>();
    const body = shortened({ ...rest, ...Object.fromEntries(slices) } as JsonObject, most, '', keys) as JsonObject;
    const nextOffset = offset + size < longest ? offset + size : undefined;
    if (offset === 0 && nextOffset === undefined && keys.size === 0) return body;
    const note = [
      'This is not the whole result.',
      ...(nextOffset === undefined ? [] : [`Call again with offset ${nextOffset}, or ask a narrower question.`]),
      ...(keys.size > 0 ? [`Only the start of ${[...keys].join(', ')} is shown; the command line gives all.`] : []),
    ].join(' ');
    return { cut: { note, totals, nextOffset }, ...body };
  };
  let [size, most] = [MOST_ITEMS, Infinity];
  let result = attempt(size, most);
  while (!fits(result) && most > 1) {
    if (size > 1) size = Math.floor(size * 0.7);
    else most = Math.min(MOST_ITEMS, Math.floor(most / 2));
    result = attempt(size, most);
  }
  return result;
}
