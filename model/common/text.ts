import { distance } from 'fastest-levenshtein';

/** Orders by code unit, so that no locale changes the output. */
export function compare(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function sortedBy<T>(items: Iterable<T>, key: (item: T) => string): T[] {
  return [...items].sort((a, b) => compare(key(a), key(b)));
}

export function unique<T>(items: Iterable<T>): T[] {
  return [...new Set(items)];
}

export function groupBy<T, K>(items: Iterable<T>, key: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const name = key(item);
    const group = groups.get(name);
    if (group) group.push(item);
    else groups.set(name, [item]);
  }
  return groups;
}

/** A number with commas between its thousands, in any locale. */
export function count(value: number): string {
  return String(value).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** `a`, `a and b`, `a, b and c`; past `most` items, `a, b and 3 more`. */
export function listed(items: readonly string[], word = 'and', most = 12): string {
  const shown = items.length > most ? [...items.slice(0, most - 1), `${count(items.length - most + 1)} more`] : items;
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} ${word} ${shown.at(-1)}`;
}

export function plural(amount: number, noun: string, many = `${noun}s`): string {
  return `${count(amount)} ${amount === 1 ? noun : many}`;
}

export function withArticle(noun: string): string {
  return `${/^([aeio]|hour)/i.test(noun) ? 'an' : 'a'} ${noun}`;
}

/** A user's value inside a message: on one line, and short. */
export function quoted(value: string): string {
  return JSON.stringify(value.length > 120 ? `${value.slice(0, 117)}...` : value);
}

function editDistance(a: string, b: string): number {
  const edits = distance(a, b);
  const swapped = edits === 2 && a.length === b.length && [...a].sort().join('') === [...b].sort().join('');
  return swapped ? 1 : edits;
}

/** The candidate that `word` is most likely a slip for. */
export function closest(word: string, candidates: Iterable<string>, within?: number): string | undefined {
  const typed = word.toLowerCase();
  const allowed = within ?? Math.min(3, Math.max(1, Math.floor(typed.length / 3)));
  let best: { name: string; edits: number } | undefined;
  for (const name of candidates) {
    if (Math.abs(name.length - typed.length) > allowed) continue;
    const edits = editDistance(typed, name.toLowerCase());
    if (edits > allowed) continue;
    if (!best || edits < best.edits || (edits === best.edits && name < best.name)) best = { name, edits };
  }
  return best?.name;
}

export function didYouMean(word: string, candidates: Iterable<string>): string | undefined {
  const match = closest(word, candidates);
  return match === undefined ? undefined : `did you mean ${quoted(match)}?`;
}

/** A suggestion if one is near, otherwise the choices. */
export function suggest(word: string, choices: Iterable<string>): string | undefined {
  const all = [...choices];
  return didYouMean(word, all) ?? (all.length > 0 ? `use ${listed(all, 'or', 24)}` : undefined);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Looks a user's word up in a table without meeting `constructor` and its kin. */
export function lookup<T>(table: Readonly<Record<string, T>>, key: string): T | undefined {
  return Object.hasOwn(table, key) ? table[key] : undefined;
}

/** Sets a key as an ordinary property, even when it is `__proto__`. */
export function put<T>(target: Record<string, T>, key: string, value: T): void {
  if (key !== '__proto__') target[key] = value;
  else Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
}

export function messageOf(error: unknown): string {
  return isRecord(error) && typeof error.message === 'string' ? error.message : String(error);
}
