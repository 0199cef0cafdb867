import type { Code } from '../codes';
import { count, didYouMean, quoted } from '../common/text';
import { LIMITS } from '../limits';
import type { SourceFile } from './file';
import { isEmpty, type Node, type ScalarNode } from './nodes';

/** `$${`, or `${` and a name. The last group is missing when the name is not closed. */
const REFERENCE = /\$\$\{|\$\{([A-Za-z_]\w*)(\})?/g;
const WHOLE = /^\$\{([A-Za-z_]\w*)\}$/;

export interface Definition {
  file: SourceFile;
  node: Node;
}

export interface Fault {
  code: Code;
  message: string;
  hint?: string;
  /** In the filled text. */
  offset: number;
}

export interface Filled {
  text: string;
  fault?: Fault;
}

/** Writes text so that filling it in gives the same text back. */
export function escapeVariables(text: string): string {
  return text.replace(/\$\{(?=[A-Za-z_])|(?<=\$)\$\{/g, '$$$${');
}

/** The `${name}` values of one environment. */
export class Variables {
  private readonly filled = new Map<string, Filled>();
  private readonly filling: string[] = [];

  constructor(
    readonly environment: string,
    readonly definitions: ReadonlyMap<string, Definition>,
  ) {}

  /** The definition that a value stands for, when the value is only `${name}`. */
  whole(node: ScalarNode): { name: string; node: Node } | undefined {
    const name = node.style === 'code' || !node.text.startsWith('$') ? undefined : WHOLE.exec(node.text)?.[1];
    const definition = name === undefined ? undefined : this.definitions.get(name);
    return definition && name ? { name, node: definition.node } : undefined;
  }

  namesIn(node: ScalarNode): string[] {
    return [...node.text.matchAll(REFERENCE)].flatMap(([, name, closed]) => (name && closed ? [name] : []));
  }

  fill(node: ScalarNode): Filled {
    if (node.style === 'code' || !node.text.includes('${')) return { text: node.text };
    let text = '';
    let from = 0;
    let fault: Fault | undefined;
    for (const match of node.text.matchAll(REFERENCE)) {
      text += node.text.slice(from, match.index);
      const piece = this.piece(match);
      if (piece.fault) fault ??= { ...piece.fault, offset: text.length };
      text += piece.text;
      from = match.index + match[0].length;
      if (text.length > LIMITS.valueLength) {
        const message = `this value is longer than ${count(LIMITS.valueLength)} characters once variables are filled in`;
        return { text: node.text, fault: { code: 'limit-exceeded', message, offset: 0 } };
      }
    }
    return { text: text + node.text.slice(from), fault };
  }

  /** From an offset in the filled text to the text as typed. Inside a variable's value, that is its `${`. */
  typedOffset(node: ScalarNode, offset: number): number {
    let growth = 0;
    for (const match of node.style === 'code' ? [] : node.text.matchAll(REFERENCE)) {
      const { length } = this.piece(match).text;
      if (offset < match.index + growth) break;
      if (offset < match.index + growth + length) return match.index;
      growth += length - match[0].length;
    }
    return offset - growth;
  }

  private piece([typed, name, closed]: RegExpMatchArray): Filled {
    if (name === undefined) return { text: '${' };
    if (!closed) {
      const hint = 'a variable is written ${name}, with letters, digits and _; write $${ for a literal ${';
      return failed(typed, 'invalid-variable', `${quoted(typed)} is not closed by }`, hint);
    }
    const filled = this.value(name);
    return filled.fault ? { ...filled, text: typed } : filled;
  }

  private value(name: string): Filled {
    const known = this.filled.get(name);
    if (known) return known;
    const node = this.definitions.get(name)?.node;
    if (!node) {
      const message = `variable ${quoted(name)} is not defined in environment ${this.environment}`;
      return failed('', 'undefined-variable', message, didYouMean(name, this.definitions.keys()));
    }
    if (node.kind !== 'scalar' || isEmpty(node)) {
      const what = node.kind === 'scalar' ? 'empty' : `a ${node.kind}`;
      const hint = 'give it a text value ("" for none), or use it alone as a whole value';
      return failed(
        '',
        'invalid-variable',
        `variable ${quoted(name)} is ${what}, so it cannot be part of a text`,
        hint,
      );
    }
    if (this.filling.includes(name)) return { text: '', fault: variableCycle([...this.filling, name]) };
    if (this.filling.length >= LIMITS.nesting) {
      return failed('', 'limit-exceeded', `variables refer to variables more than ${LIMITS.nesting} deep`);
    }
    this.filling.push(name);
    const filled = this.fill(node);
    this.filling.pop();
    this.filled.set(name, filled);
    return filled;
  }
}

export function variableCycle(chain: string[]): Fault {
  return { code: 'cycle', message: `variables refer to each other in a cycle: ${chain.join(' -> ')}`, offset: 0 };
}

function failed(text: string, code: Code, message: string, hint?: string): Filled {
  return { text, fault: { code, message, hint, offset: 0 } };
}
