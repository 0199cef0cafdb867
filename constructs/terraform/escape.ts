import { isRecord } from '../../model/common/text';

/** Users' text on its way into Terraform's JSON, where every string is a template and cdktf looks for its tokens. */

export const TOKEN = /\$\{TfToken\[[\w:.-]+\]\}/g;

const EMPTY = '${""}';

function escaped(text: string): string {
  if (!/[{+\r]/.test(text)) return text;
  return (
    text
      .replace(/[$%]\{/g, (opening) => opening.charAt(0) + opening)
      // Terraform stops reading escapes after a carriage return that stands alone.
      .replace(/(?<![$%])([$%]*)\r/g, (_, before: string) => `\${"${before}\\r"}`)
      // cdktf would take these for its own string, list, map and number tokens.
      .replace(/(?<=\{Tf)(?=Token\[)|(?<=\de\+28)(?=9)/g, EMPTY)
  );
}

export class Escaper {
  /** @param tokens references to other resources that a program put into props, and that must stay live */
  constructor(private readonly tokens: ReadonlySet<string> = new Set()) {}

  text<T extends string | undefined>(text: T): T {
    if (text === undefined || this.tokens.size === 0) return (text && escaped(text)) as T;
    const pieces = text.split(new RegExp(`(${TOKEN.source})`));
    return pieces.map((piece) => (this.tokens.has(piece) ? piece : escaped(piece))).join('') as T;
  }

  /** Replaces each live reference in a text. */
  replaceTokens(text: string, replacement: (token: string) => string): string {
    return this.tokens.size === 0
      ? text
      : text.replace(TOKEN, (found) => (this.tokens.has(found) ? replacement(found) : found));
  }

  /** cdktf loses a key named `__proto__`, and takes a map with `_children` for a construct. */
  key(key: string): string {
    return key === '__proto__' || key === '_children' ? EMPTY + key : this.text(key);
  }

  /** Undefined for an empty map, so that nothing is written for it. */
  map(map: ReadonlyMap<string, string>): Record<string, string> | undefined {
    return map.size === 0
      ? undefined
      : Object.fromEntries([...map].map(([key, value]) => [this.key(key), this.text(value)]));
  }

  deep<T>(value: T): T {
    if (typeof value === 'string') return this.text(value);
    if (Array.isArray(value)) return value.map((item: unknown) => this.deep(item)) as T;
    if (!isRecord(value)) return value;
    const result: Record<string, unknown> = {};
    for (const key of Object.keys(value)) result[this.key(key)] = this.deep(value[key]);
    return result as T;
  }
}

/** A quoted string in Terraform's own syntax, for the places that take an address and not a template. */
export function hclString(text: string): string {
  return JSON.stringify(text).replace(/[$%]\{/g, (opening) => `\\u00${opening.charCodeAt(0).toString(16)}{`);
}

export function reference(expression: string): string {
  return `\${${expression}}`;
}
