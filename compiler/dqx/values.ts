import type { Json } from '../../model/common/json';
import { isRecord } from '../../model/common/text';
import type { Origin } from '../../model/source/origin';
import type { ArgumentKind } from './functions';

const isText = (value: Json): boolean => typeof value === 'string';
const isTexts = (value: Json): boolean => Array.isArray(value) && value.every(isText);

/** What DQX lets each kind of argument be. It converts nothing. */
export const SHAPES: Record<ArgumentKind, { words: string; fits: (value: Json) => boolean }> = {
  column: { words: 'one column or expression', fits: isText },
  columns: { words: 'a list of columns', fits: isTexts },
  condition: { words: 'a SQL condition', fits: isText },
  value: { words: 'one value or expression', fits: (value) => !Array.isArray(value) },
  values: { words: 'a list with at least one value', fits: (value) => Array.isArray(value) && value.length > 0 },
  names: { words: 'a list of names', fits: isTexts },
  flag: { words: 'true or false', fits: (value) => typeof value === 'boolean' },
  integer: { words: 'a whole number', fits: Number.isInteger },
  number: { words: 'a number', fits: (value) => typeof value === 'number' },
  text: { words: 'text', fits: isText },
  map: { words: 'a map', fits: isRecord },
  python: { words: 'a Spark column, which only Python can give', fits: () => false },
};

/** DQX reads YAML 1.1, which has more ways to write a flag or a number than JSON. `NO` is a flag only where one belongs. */
export function retyped(value: Json, at: Origin, kind?: ArgumentKind): Json {
  if (Array.isArray(value)) return value.map((item, index) => retyped(item, at.get(index)));
  if (isRecord(value)) {
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, retyped(item ?? null, at.get(key))]));
  }
  const { node } = at;
  if (node && (node.kind !== 'scalar' || node.style !== 'plain')) return value;
  // A JSON number would round it, and DQX reads digits in a text as a number.
  if (typeof value === 'number' && !Number.isSafeInteger(value) && node && /^-?\d+$/.test(node.text)) return node.text;
  if (typeof value !== 'string') return value;
  const flag = kind === 'flag' ? /^(true|yes|on|false|no|off)$/i : /^(True|TRUE|False|FALSE)$/;
  if (flag.test(value) && (node || kind === 'flag')) return /^(true|yes|on)$/i.test(value);
  return node && /^([-+]?[1-9][\d_]{0,17}(\.\d*)?|0?\.\d+)$/.test(value) ? Number(value.replaceAll('_', '')) : value;
}
