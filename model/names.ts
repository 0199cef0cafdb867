import { quoted } from './common/text';
import { hasTrait } from './kinds';

/** The names of objects and columns: how they are completed, compared and matched. */

/** How many parts a Unity Catalog name has. */
export type Parts = 1 | 2 | 3;

/** Unity Catalog refuses some of these; the provider puts the others unescaped into SQL, URLs and import ids. */
const FORBIDDEN = /[\s\p{Cc}/\\?#%`*,]/u;
const SHAPES = { 1: 'name', 2: 'catalog.schema', 3: 'catalog.schema.name' } as const;

export type NameResult = { name: string } | { message: string; hint?: string };

/** Completes a name from the scope, in lower case. */
export function completed(written: string, parts: Parts, scope: readonly string[]): string | undefined {
  const given = written.toLowerCase().split('.');
  const missing = parts - given.length;
  return missing < 0 || missing > scope.length ? undefined : [...scope.slice(0, missing), ...given].join('.');
}

export function fullName(written: string, parts: Parts, scope: readonly string[]): NameResult {
  const name = completed(written, parts, scope);
  if (name === undefined) {
    const hint =
      written.split('.').length < parts ? 'write the full name, or set scope in this file' : 'a part cannot hold a dot';
    return { message: `${quoted(written)} is not of the form ${SHAPES[parts]}`, hint };
  }
  const forbidden = FORBIDDEN.exec(name)?.[0];
  if (forbidden === '`') return { message: `${quoted(written)} holds a backtick`, hint: 'write names without quoting' };
  if (forbidden) return { message: `${quoted(written)} holds ${quoted(forbidden)}, which a name cannot` };
  if (name.split('.').some((part) => part === '' || part.length > 255)) {
    return { message: `each part of ${quoted(written)} must have 1 to 255 characters` };
  }
  return { name };
}

export function parentName(name: string): string {
  return name.slice(0, Math.max(0, name.lastIndexOf('.')));
}

export function shortName(name: string): string {
  return name.slice(name.lastIndexOf('.') + 1);
}

/** Databricks matches the name of a column in any case. */
export function columnNamed<T extends { name: string }>(
  columns: readonly T[] | undefined,
  name: string,
): T | undefined {
  const wanted = name.toLowerCase();
  return columns?.find((column) => column.name.toLowerCase() === wanted);
}

/** `catalog.schema.table.column`, in lower case. The column's own name may hold dots. */
export function columnKey(table: string, column: string): string {
  return `${table}.${column.toLowerCase()}`;
}

export function splitColumnKey(key: string): { table: string; column: string } {
  const parts = key.split('.');
  return { table: parts.slice(0, 3).join('.'), column: parts.slice(3).join('.') };
}

/** `*` stands for any text within one part, `?` for one character. Never backtracks more than once a star. */
export function matchesPattern(pattern: string, name: string): boolean {
  const [patterns, parts] = [pattern.split('.'), name.split('.')];
  return patterns.length === parts.length && patterns.every((part, index) => matchesPart(part, parts[index] ?? ''));
}

function matchesPart(pattern: string, text: string): boolean {
  let inPattern = 0;
  let inText = 0;
  // The last star that was met, and the end of the text that it stands for so far.
  let star = -1;
  let starEnd = 0;
  while (inText < text.length) {
    if (pattern[inPattern] === '*') {
      star = inPattern++;
      starEnd = inText;
    } else if (pattern[inPattern] === '?' || pattern[inPattern] === text[inText]) {
      inPattern++;
      inText++;
    } else if (star >= 0) {
      // What follows the star does not match here, so the star takes one more character.
      inPattern = star + 1;
      inText = ++starEnd;
    } else return false;
  }
  return /^\**$/.test(pattern.slice(inPattern));
}

export function isPattern(name: string): boolean {
  return /[*?]/.test(name);
}

/** Whether objects of this kind are named within the tree of catalogs. */
export function isDotted(kind: string): boolean {
  return hasTrait(kind, 'in the tree');
}

/** What reports and `drop` call an object. Those outside the tree of catalogs carry their kind, since names may repeat. */
export function targetName({ kind, name }: { kind: string; name: string }): string {
  return isDotted(kind) ? name : `${kind.toLowerCase().replaceAll(' ', '_')}:${name}`;
}
