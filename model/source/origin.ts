import type { Location, SourceFile } from './file';
import { isEmpty, type MapNode, type Node, type Pair, type ScalarNode } from './nodes';
import type { Variables } from './variables';

interface Spot {
  node: Node;
  key?: ScalarNode;
  /** False when the path led past what the file holds, so this is the nearest enclosing value. */
  exact: boolean;
}

type Step = string | number | { key: true } | { offset: number };

const pairIndexes = new WeakMap<Variables, WeakMap<MapNode, Map<string, Pair>>>();

/** Where a value was written. Cheap to make: the position is worked out only when it is asked for. */
export class Origin {
  private constructor(
    readonly file: SourceFile,
    readonly variables: Variables | undefined,
    private found: Spot | undefined,
    private readonly parent?: Origin,
    private readonly step?: Step,
  ) {}

  static of(file: SourceFile, node: Node, variables?: Variables, key?: ScalarNode): Origin {
    return new Origin(file, variables, { node, key, exact: true });
  }

  static at(file: SourceFile, offset: number): Origin {
    return Origin.of(file, { kind: 'scalar', start: offset, end: offset, text: '', style: 'verbatim' });
  }

  /** The value under these keys and indexes, named as they are once variables are filled in. */
  get(...path: (string | number)[]): Origin {
    return path.reduce<Origin>((origin, step) => origin.then(step), this);
  }

  /** The key that this value stands under. */
  get key(): Origin {
    return this.then({ key: true });
  }

  /** A character of this text (or list of lines), counted once variables are filled in. */
  within(offset: number): Origin {
    return this.then({ offset });
  }

  /** What the file holds here, if it holds anything. */
  get node(): Node | undefined {
    const spot = this.spot();
    return spot.exact ? spot.node : undefined;
  }

  get location(): Location {
    return this.file.locate(this.offset());
  }

  toJSON(): Location {
    return this.location;
  }

  private then(step: Step): Origin {
    return new Origin(this.file, this.variables, undefined, this, step);
  }

  private spot(): Spot {
    if (this.found) return this.found;
    const outer = (this.parent as Origin).spot();
    const { node } = outer;
    const { step } = this;
    let spot: Spot | undefined;
    if (typeof step === 'object' || !outer.exact) spot = outer;
    else if (node.kind === 'list') {
      const item = node.items[Number(step)];
      // A single value stands for a list of one, so index 0 of a scalar falls through to the scalar.
      spot = item && { node: item, exact: true };
    } else if (node.kind === 'map') {
      const pair = this.pair(node, String(step));
      spot = pair && { node: pair.value, key: pair.key, exact: true };
    }
    return (this.found = spot ?? { ...outer, exact: false });
  }

  private pair(node: MapNode, key: string): Pair | undefined {
    const { variables } = this;
    if (!variables) return node.pairs.find((pair) => pair.key.text === key);
    const indexes = pairIndexes.get(variables) ?? new WeakMap<MapNode, Map<string, Pair>>();
    pairIndexes.set(variables, indexes);
    const index = indexes.get(node) ?? new Map(node.pairs.map((pair) => [variables.fill(pair.key).text, pair]));
    indexes.set(node, index);
    return index.get(key);
  }

  private offset(): number {
    const { node, key, exact } = this.spot();
    const { step } = this;
    if (typeof step === 'object' && 'offset' in step && exact) {
      const inside = this.inside(node, step.offset);
      if (inside !== undefined) return inside;
    }
    const wantsKey = typeof step === 'object' && 'key' in step;
    const shown = key && (wantsKey || node.kind !== 'scalar' || node.start < 0 || isEmpty(node)) ? key : node;
    if (shown.kind !== 'scalar') return shown.start;
    if (shown.style === 'block') return key?.start ?? shown.start;
    return Math.max(0, shown.style === 'single' || shown.style === 'double' ? shown.start - 1 : shown.start);
  }

  private inside(node: Node, offset: number): number | undefined {
    const lines = node.kind === 'list' ? node.items : [node];
    let rest = offset;
    for (const [index, line] of lines.entries()) {
      if (line.kind !== 'scalar') return undefined;
      const { length } = this.variables?.fill(line).text ?? line.text;
      if (rest < length || index === lines.length - 1) {
        return sourceOffset(this.file.text, line, this.variables?.typedOffset(line, rest) ?? rest);
      }
      rest -= length;
    }
    return undefined;
  }
}

const ESCAPE_LENGTHS: Record<string, number> = { x: 4, u: 6, U: 10 };

/**
 * From an offset in a scalar's value to the file. Folding and indentation change only white space, so the
 * n-th other character of the value is the n-th of the source, once quoting is allowed for.
 */
function sourceOffset(source: string, node: ScalarNode, offset: number): number {
  if (node.style === 'verbatim') return node.start + offset;
  let remaining = node.text.slice(0, offset).replace(/\s/g, '').length;
  let last = node.start;
  for (let at = node.start; at < node.end;) {
    let [length, character] = [1, source.charAt(at)];
    if (node.style === 'single' && character === "'") length = 2;
    if (node.style === 'double' && character === '\\') {
      const escape = source.charAt(at + 1);
      length = ESCAPE_LENGTHS[escape] ?? 2;
      if (length > 2) character = String.fromCodePoint(parseInt(source.slice(at + 2, at + length), 16));
      else character = /[nrtfv_LP\s]/.test(escape) ? ' ' : escape;
    }
    if (!/\s/.test(character)) {
      if (remaining <= 0) return at;
      remaining -= character.length;
      last = at;
    }
    at += length;
  }
  return last;
}
