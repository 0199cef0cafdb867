import { isRecord } from '../../model/common/text';

/** Readers for the parser's tree, whose nodes are objects with one key: `{select: {...}}`, `{column: {...}}`. */

export type Body = Record<string, unknown>;

export interface Identifier {
  name: string;
  start?: number;
}

export function unwrap(node: unknown): [kind: string, body: Body] {
  const [only, second] = isRecord(node) ? Object.entries(node) : [];
  return only && !second && isRecord(only[1]) ? [only[0], only[1]] : ['', {}];
}

export function body(value: unknown): Body {
  return isRecord(value) ? value : {};
}

export function items(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

export function string(value: unknown): string {
  return typeof value === 'string' ? value : '';
}

export function identifier(value: unknown): Identifier | undefined {
  const { name, span: start } = body(value);
  return typeof name === 'string' && name !== ''
    ? { name, start: typeof start === 'number' ? start : undefined }
    : undefined;
}

export function identifiers(...values: unknown[]): Identifier[] {
  return values.flat().flatMap((value) => identifier(value) ?? []);
}

/** The parts of `a.b.c`, when the node is nothing more than that. */
export function namePath(node: unknown): Identifier[] | undefined {
  const [kind, fields] = unwrap(node);
  if (kind === 'column') return identifiers(fields.table, fields.name);
  const outer = kind === 'dot' ? namePath(fields.this) : undefined;
  return outer && [...outer, ...identifiers(fields.field)];
}

export function stringLiteral(node: unknown): string | undefined {
  const [kind, fields] = unwrap(node);
  return kind === 'literal' && fields.literal_type === 'string' ? string(fields.value) : undefined;
}

const QUERIES = new Set(['select', 'union', 'intersect', 'except', 'subquery']);

export function isQuery(node: unknown): boolean {
  const [kind, fields] = unwrap(node);
  return QUERIES.has(kind) || kind === 'values' || ((kind === 'paren' || kind === 'annotated') && isQuery(fields.this));
}
