import { compare, groupBy, isRecord } from '../../model/common/text';
import { placeholder, type WantedObject } from '../../workspace/runner/wanted';
import type { Emitter } from '../terraform/emitter';

/** Lists and maps with one item a line, so that a small edit is a small diff. */
const SPREAD = new Set(['columns', 'sql', 'grants', 'tags', 'properties', 'foreign_keys', 'parameters', 'policy']);

function block([open, close]: string, lines: string[], indent: string): string {
  return lines.length === 0
    ? `${open}${close}`
    : `${open}\n${indent}  ${lines.join(`,\n${indent}  `)}\n${indent}${close}`;
}

function fields(value: object, write: (name: string, item: unknown) => string): string[] {
  const lines: string[] = [];
  for (const name of Object.keys(value)) {
    const item = (value as Record<string, unknown>)[name];
    if (item !== undefined) lines.push(`${JSON.stringify(name)}: ${write(name, item)}`);
  }
  return lines;
}

function valueText(name: string, value: unknown): string {
  if (!SPREAD.has(name)) return JSON.stringify(value);
  return isRecord(value)
    ? block(
        '{}',
        fields(value, (_, item) => JSON.stringify(item)),
        '    ',
      )
    : block(
        '[]',
        (value as unknown[]).map((item) => JSON.stringify(item)),
        '    ',
      );
}

const objectText = (object: WantedObject): string => block('{}', fields(object, valueText), '  ');

export interface WantedTexts {
  /** By the name of the file, without its ending. */
  texts: Map<string, string>;
  /** The references to other resources that the placeholders stand for. */
  values: string[];
  /** The entries that have a placeholder. A plan cannot compare them with the workspace. */
  unknown: Set<string>;
}

export function wantedTexts({ wanted, escape }: Emitter): WantedTexts {
  const values: string[] = [];
  const unknown = new Set<string>();
  const entryText = (entry: string, object: WantedObject): string =>
    escape.replaceTokens(`${JSON.stringify(entry)}: ${objectText(object)}`, (token) => {
      unknown.add(entry);
      if (!values.includes(token)) values.push(token);
      return placeholder(values.indexOf(token));
    });
  const entries = [...wanted].sort(([a], [b]) => compare(a, b));
  const units = [...groupBy(entries, ([, { unit }]) => unit)].map(([unit, own]): [string, string] => [
    unit,
    `${block(
      '{}',
      own.map(([entry, { object }]) => entryText(entry, object)),
      '',
    )}\n`,
  ]);
  return { texts: new Map(units), values, unknown };
}
