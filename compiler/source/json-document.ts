import { type Json, type JsonObject, listOf, textOf } from '../../model/common/json';
import { isRecord, lookup, messageOf } from '../../model/common/text';
import type { Sql } from '../../model/parts/lineage';
import { Origin } from '../../model/source/origin';
import type { Context } from '../resolve/context';
import { inlineSql } from '../sql/source';
import { parseDocuments } from './yaml';

/** A value inside an exported document, with its position. */
export class Cursor {
  constructor(
    readonly value: Json | undefined,
    readonly at: Origin,
  ) {}

  get(...path: string[]): Cursor {
    return path.reduce<Cursor>(
      (outer, key) => new Cursor(isRecord(outer.value) ? lookup(outer.value, key) : undefined, outer.at.get(key)),
      this,
    );
  }

  get items(): Cursor[] {
    return listOf(this.value).map((item, index) => new Cursor(item, this.at.get(index)));
  }

  get text(): string | undefined {
    return textOf(this.value);
  }

  /** SQL that is stored as one text, or as lines. */
  get sql(): Sql | undefined {
    if (this.value === undefined) return undefined;
    return inlineSql(this.text ?? this.items.map((line) => line.text ?? '').join(''), this.at);
  }
}

/** The JSON file that a spec names. Variables are filled into its values, so they can never break its quoting. */
export function readDocument(
  path: string,
  at: Origin,
  context: Context,
): { document: JsonObject; root: Cursor } | undefined {
  const { problems } = context;
  const file = context.folder.readNamed(path, at, problems);
  if (!file) return undefined;
  if (!/\.ya?ml$/i.test(path)) {
    try {
      JSON.parse(file.text);
    } catch (error) {
      const [, reason = 'it ends too soon, or holds a stray character', offset] =
        /^(.*) in JSON at position (\d+)/.exec(messageOf(error)) ?? [];
      problems.add('json-syntax', Origin.at(file, Number(offset ?? 0)), `this is not valid JSON: ${reason}`);
      return undefined;
    }
  }
  const nodes = parseDocuments(file, problems);
  const [node] = nodes ?? [];
  if (nodes && node?.kind !== 'map') {
    problems.add('wrong-type', Origin.at(file, 0), 'this file must hold one object', 'export it again');
  }
  if (node?.kind !== 'map') return undefined;
  const origin = Origin.of(file, node, at.variables);
  const document = context.json(origin);
  return document && { document, root: new Cursor(document, origin) };
}
