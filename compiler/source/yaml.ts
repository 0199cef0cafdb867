import { type Event, EVENT_ID, getScalarValue, parseEvents, SCALAR_STYLE, YAMLException } from 'js-yaml';
import { count, quoted } from '../../model/common/text';
import { LIMITS } from '../../model/limits';
import type { Problems } from '../../model/problems';
import type { SourceFile } from '../../model/source/file';
import type { MapNode, Node, Pair, ScalarNode } from '../../model/source/nodes';
import { Origin } from '../../model/source/origin';
import { syntaxAdvice } from './yaml-advice';

const STYLES = {
  [SCALAR_STYLE.PLAIN]: 'plain',
  [SCALAR_STYLE.SINGLE_QUOTED]: 'single',
  [SCALAR_STYLE.DOUBLE_QUOTED]: 'double',
  [SCALAR_STYLE.LITERAL_BLOCK]: 'block',
  [SCALAR_STYLE.FOLDED_BLOCK]: 'block',
} as const;
const FLOW = 2;
const STANDARD_TAG = /^!!(str|int|float|bool|null|map|seq|merge)$/;

class Refused extends Error {}

/** The documents of a YAML or JSON file, or undefined when it cannot be read. */
export function parseDocuments(file: SourceFile, problems: Problems): Node[] | undefined {
  if (countMarks(file.text) > LIMITS.fileMarks) {
    const message = `this file has more than ${count(LIMITS.fileMarks)} lines, commas, colons and brackets`;
    problems.add('limit-exceeded', Origin.at(file, 0), message, 'split it into several files');
    return undefined;
  }
  try {
    return new TreeBuilder(file, parseEvents(file.text, { maxDepth: LIMITS.nesting }), problems).documents();
  } catch (error) {
    if (error instanceof YAMLException) {
      const { code, offset, message, hint } = syntaxAdvice(file, error.reason, error.mark?.position ?? 0);
      problems.add(code, Origin.at(file, offset), message, hint);
    } else if (!(error instanceof Refused)) throw error;
    return undefined;
  }
}

function countMarks(text: string): number {
  if (text.length <= LIMITS.fileMarks) return text.length;
  const mark = /[\n,:[{]|[-?][ \t]/g;
  let marks = 0;
  while (marks <= LIMITS.fileMarks && mark.test(text)) marks++;
  return marks;
}

/** How many brackets a value leaves open: `decimal(10` and `map<string` are what a comma in `{ }` cuts off. */
function openBrackets(text: string): number {
  const times = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  const angles = Math.max(0, times(/\b(?:array|map|struct)</gi) - times(/>/g));
  return Math.max(0, times(/\(/g) - times(/\)/g)) + angles;
}

class TreeBuilder {
  private next = 0;
  /** Values so far, counting an alias as all that it stands for. */
  private size = 0;
  private aliased = 0;
  private readonly anchors = new Map<string, { node: Node; size: number }>();

  constructor(
    private readonly file: SourceFile,
    private readonly events: Event[],
    private readonly problems: Problems,
  ) {}

  documents(): Node[] {
    const documents: Node[] = [];
    while (this.events[this.next++]?.type === EVENT_ID.DOCUMENT) {
      this.anchors.clear();
      while (!this.closes()) documents.push(this.node());
    }
    return documents;
  }

  private closes(): boolean {
    const closes = (this.events[this.next]?.type ?? EVENT_ID.POP) === EVENT_ID.POP;
    if (closes) this.next++;
    return closes;
  }

  private refuse(code: 'yaml-syntax' | 'limit-exceeded', offset: number, message: string, hint: string): never {
    this.problems.add(code, Origin.at(this.file, Math.max(0, offset)), message, hint);
    throw new Refused();
  }

  private node(): Node {
    const event = this.events[this.next++];
    if (!event || event.type === EVENT_ID.POP || event.type === EVENT_ID.DOCUMENT) {
      throw new Error('YAML node expected');
    }
    const { text } = this.file;
    const anchor = event.anchorStart < 0 ? undefined : text.slice(event.anchorStart, event.anchorEnd);
    if (event.type === EVENT_ID.ALIAS) return this.alias(anchor ?? '', event.anchorStart - 1);
    const tag = event.tagStart < 0 ? undefined : text.slice(event.tagStart, event.tagEnd);
    if (tag && !STANDARD_TAG.test(tag)) {
      const hint = 'put a value that starts with ! in quotes';
      this.refuse('yaml-syntax', event.tagStart, `YAML reads ${quoted(tag)} as a tag, and specs have none`, hint);
    }
    const sizeBefore = this.size++;
    let node: Node;
    if (event.type === EVENT_ID.SCALAR) {
      const value = event.valueStart < 0 ? '' : getScalarValue(text, event);
      const style = tag === '!!str' && event.style === SCALAR_STYLE.PLAIN ? 'block' : STYLES[event.style];
      node = { kind: 'scalar', start: event.valueStart, end: event.valueEnd, text: value, style };
    } else {
      const items: Node[] = [];
      while (!this.closes()) items.push(this.node());
      const whole = event.style === FLOW ? this.rejoined(items, event.type === EVENT_ID.MAPPING) : items;
      const { start } = event;
      node = event.type === EVENT_ID.MAPPING ? this.map(start, whole) : { kind: 'list', start, items: whole };
    }
    if (anchor !== undefined) this.anchors.set(anchor, { node, size: this.size - sizeBefore });
    return node;
  }

  private alias(name: string, offset: number): Node {
    const target = this.anchors.get(name);
    if (!target) {
      const hint = 'define it with & earlier in the same document, or put a value that starts with * in quotes';
      this.refuse(
        'yaml-syntax',
        offset,
        `YAML reads ${quoted(`*${name}`)} as an alias, and there is no such anchor`,
        hint,
      );
    }
    this.size += target.size;
    this.aliased += target.size;
    if (this.aliased > LIMITS.aliasValues) {
      const message = `aliases in this file expand to more than ${count(LIMITS.aliasValues)} values`;
      this.refuse('limit-exceeded', offset, message, 'use fewer aliases inside anchors, or split the file');
    }
    return target.node;
  }

  /** Reports a value that a comma cut in two, and mends it so that nothing else is reported for it. */
  private rejoined(items: Node[], isMap: boolean): Node[] {
    const stride = isMap ? 2 : 1;
    const result: Node[] = [];
    for (let index = 0; index < items.length; index++) {
      const item = items[index] as Node;
      const isValue = !isMap || index % 2 === 1;
      result.push(item);
      if (!isValue || item.kind !== 'scalar' || item.style !== 'plain' || !/[(<]/.test(item.text)) continue;
      let [text, end, last] = [item.text, item.end, index];
      while (openBrackets(text) > 0 && last - index < 200) {
        const rest = items[last + 1];
        if (rest?.kind !== 'scalar' || rest.start < end) break;
        [text, end, last] = [this.file.text.slice(item.start, rest.end), rest.end, last + stride];
      }
      if (last === index || openBrackets(text) > 0) continue;
      const message = `inside ${isMap ? '{ }' : '[ ]'} a comma ends the value, so ${text} is cut after ${quoted(item.text)}`;
      this.problems.add('needs-quotes', Origin.at(this.file, item.start), message, `write ${JSON.stringify(text)}`);
      result[result.length - 1] = { ...item, text, end };
      index = last;
    }
    return result;
  }

  private map(start: number, items: Node[]): MapNode {
    const pairs = new Map<string, Pair>();
    const merged: Node[] = [];
    for (let index = 0; index < items.length; index += 2) {
      const [key, value] = [items[index] as Node, items[index + 1] as Node];
      if (key.kind !== 'scalar') {
        this.refuse('yaml-syntax', key.start, 'a key must be text', 'put a value that starts with { or [ in quotes');
      }
      const earlier = pairs.get(key.text);
      if (key.text === '<<' && key.style === 'plain') merged.push(...(value.kind === 'list' ? value.items : [value]));
      else if (earlier) this.duplicate(key, earlier.key);
      else pairs.set(key.text, { key, value });
    }
    for (const source of merged) {
      if (source.kind !== 'map') this.refuse('yaml-syntax', start, '<< merges maps only', 'write <<: *anchor');
      for (const pair of source.pairs) if (!pairs.has(pair.key.text)) pairs.set(pair.key.text, pair);
    }
    return { kind: 'map', start, pairs: [...pairs.values()] };
  }

  private duplicate(key: ScalarNode, earlier: ScalarNode): void {
    this.problems.duplicate(`key ${quoted(key.text)}`, Origin.of(this.file, key), Origin.of(this.file, earlier));
  }
}
