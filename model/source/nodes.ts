import { isRecord } from '../common/text';

/** A parsed file: every scalar is still the text that was typed, and knows its offset. */
export type Node = ScalarNode | ListNode | MapNode;

export interface ScalarNode {
  kind: 'scalar';
  start: number;
  end: number;
  text: string;
  /** `verbatim` is a whole `.sql` file; `code` is a value from a TypeScript program. */
  style: 'plain' | 'single' | 'double' | 'block' | 'verbatim' | 'code';
}

export interface ListNode {
  kind: 'list';
  start: number;
  items: Node[];
}

export interface MapNode {
  kind: 'map';
  start: number;
  pairs: Pair[];
}

export interface Pair {
  key: ScalarNode;
  value: Node;
}

export function isEmpty(node: Node): boolean {
  return node.kind === 'scalar' && node.style === 'plain' && ['', '~', 'null'].includes(node.text);
}

export function childOf(node: Node | undefined, key: string): Node | undefined {
  return node?.kind === 'map' ? node.pairs.find((pair) => pair.key.text === key)?.value : undefined;
}

/** The props of a construct, in the shape of a parsed file. */
export function nodeOf(value: unknown): Node {
  const scalar = (text: string, style: ScalarNode['style']): ScalarNode => ({
    kind: 'scalar',
    start: 0,
    end: 0,
    text,
    style,
  });
  if (Array.isArray(value)) return { kind: 'list', start: 0, items: value.map(nodeOf) };
  if (isRecord(value)) {
    const pairs = Object.entries(value)
      .filter(([, item]) => item !== undefined)
      .map(([key, item]) => ({ key: scalar(key, 'code'), value: nodeOf(item) }));
    return { kind: 'map', start: 0, pairs };
  }
  if (typeof value === 'string') return scalar(value, 'code');
  return scalar(typeof value === 'number' || typeof value === 'boolean' ? String(value) : '', 'plain');
}
