import { columnField, isAggregate, parseField } from '../../formats/lakeview/field';
import { familyOf } from '../../formats/sql/types';
import { getPath, type Json, type JsonObject, listOf, objectOf, objectsOf, textOf } from '../../model/common/json';
import { lookup } from '../../model/common/text';
import type { Dataset } from '../../model/kinds/dashboard';
import { columnOf } from '../../model/parts/lineage';
import type { Theme } from './colors';
import { numberFormat, type NumberFormat, numberOf } from './numbers';
import { type Period, PERIODS, timeText } from './time';

/** What is known of the fields that a widget shows. */

export interface Board {
  datasets: readonly Dataset[];
  document: JsonObject;
  theme: Theme;
  now: number;
}

/** One widget, with the room that it has for its content, in pixels. */
export interface Scene extends Board {
  spec: JsonObject;
  encodings: JsonObject;
  queries: JsonObject[];
  width: number;
  height: number;
}

export type Kind = 'number' | 'time' | 'text' | 'boolean';
export type Value = number | string;

export interface Field {
  /** Its entry in `encodings`, over the settings that it shares with other series. */
  channel: JsonObject;
  name: string;
  title: string;
  column: string;
  /** The column's name as lower-case words. */
  words: string;
  seed: string;
  kind: Kind;
  /** The SQL type of its values, or empty. */
  type: string;
  /** It is a sum or a count, so its parts add up. */
  isTotal: boolean;
  period?: Period;
  binWidth?: number;
  format: NumberFormat;
  timePattern?: string;
}

const CLASSIC_TYPES: Record<string, string> = { integer: 'bigint', float: 'double', datetime: 'timestamp' };
const SCALES: Record<string, Kind> = { quantitative: 'number', temporal: 'time', categorical: 'text' };
export const COUNTED = /\b(count|cnt|num|rows|units)\b/;
const KINDS_BY_NAME: [RegExp, Kind][] = [
  [/^(is|has) /, 'boolean'],
  [/(?<! of )\b(date|time|timestamp|at|ts|day|week|month)$/, 'time'],
  [/\b(id|name|type|status|category|code)$/, 'text'],
  [COUNTED, 'number'],
  [/\b(seconds|minutes|hours|days|weeks|months|years)\b/, 'number'],
  [/\b(total|sum|avg|amount|cost|price|usd|revenue|spend|quantity|qty|pct|percent|rate|score|duration)\b/, 'number'],
];

function kindOf(type: string, channel: JsonObject, words: string, otherwise: Kind): Kind {
  const scale = lookup(SCALES, textOf(getPath(channel, 'scale.type')) ?? '');
  const family = familyOf(type);
  if (scale && scale !== 'text') return scale;
  if (family !== 'other') return family;
  if (textOf(getPath(channel, 'format.type'))?.startsWith('num') || channel.numberFormat) return 'number';
  const guess = KINDS_BY_NAME.find(([pattern]) => pattern.test(words))?.[1];
  return scale && guess === 'number' ? scale : (guess ?? scale ?? otherwise);
}

/** @param otherwise what it is taken for when nothing else tells */
export function fieldOf(scene: Scene, given: Json | undefined, otherwise: Kind = 'text'): Field | undefined {
  const channel = objectOf(given);
  const name = textOf(channel.fieldName);
  if (name === undefined) return undefined;
  const query = objectOf((scene.queries.find((item) => item.name === channel.queryName) ?? scene.queries[0])?.query);
  const expression = textOf(objectsOf(query.fields).find((item) => item.name === name)?.expression) ?? '';
  const [, unit = '', truncated] = /^DATE_TRUNC\(["'](\w+)["'],\s*`(.+)`\)$/i.exec(expression) ?? [];
  const [, binned, width] = /^BIN_FLOOR\(`(.+)`,\s*([\d.]+)\)$/i.exec(expression) ?? [];
  const parsed = parseField(expression) ?? columnField(name);
  const column = truncated ?? binned ?? (parsed.column || name);
  const dataset = scene.datasets.find((item) => item.name === query.datasetName);
  const declared = textOf(channel.type) ?? '';
  const stored = (dataset && columnOf(dataset.info, column)?.type) ?? lookup(CLASSIC_TYPES, declared) ?? declared;
  const isMean = parsed.transform === 'arithmetic' && !/^sum/i.test(expression);
  const type = parsed.transform === 'count' ? 'bigint' : isMean ? 'double' : stored;
  const words = column
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .replace(/[^\p{L}\p{N}%]+/gu, ' ')
    .trim()
    .toLowerCase();
  const isAmount = binned !== undefined || (isAggregate(parsed) && parsed.transform !== 'extreme');
  const period = lookup(PERIODS, unit.toUpperCase());
  const isMoment = getPath(channel, 'format.type') === 'moment.js';
  return {
    channel,
    name,
    title: textOf(channel.title) ?? textOf(channel.displayName) ?? name,
    column,
    words,
    seed: `${dataset?.name}/${name}`,
    kind: period ? 'time' : isAmount ? 'number' : kindOf(type, channel, words, otherwise),
    type,
    isTotal: /^(sum|count)\(/i.test(expression),
    period,
    binWidth: numberOf(width) || undefined,
    format: numberFormat(channel),
    timePattern:
      textOf(isMoment ? getPath(channel, 'format.format') : channel.dateTimeFormat) ??
      textOf(getPath(scene.spec, 'format.timeFormat.format')),
  };
}

/** The fields of a channel: one, a list, or several series on one scale. */
export function fieldsOf(scene: Scene, given: Json | undefined, otherwise?: Kind): Field[] {
  const { fields, ...shared } = objectOf(given);
  const members = Array.isArray(given) ? given : fields === undefined ? [{}] : listOf(fields);
  const inherited = fields === undefined ? shared : { ...shared, displayName: undefined };
  return members.flatMap((member) => fieldOf(scene, { ...inherited, ...objectOf(member) }, otherwise) ?? []);
}

export function valueText(field: Field, value: Value): string {
  if (typeof value === 'string') return value;
  if (field.kind === 'time') {
    const period = field.period ?? (field.type.startsWith('timestamp') ? PERIODS.SECOND : PERIODS.DAY);
    return timeText(value, field.timePattern || period.pattern);
  }
  const isLabel = !field.isTotal && field.channel.format === undefined && /\b(id|year)$/.test(field.words);
  return isLabel ? String(value) : field.format.text(value);
}
