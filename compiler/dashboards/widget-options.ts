import { z } from 'zod';
import {
  getPath,
  type Json,
  type JsonObject,
  listOf,
  objectOf,
  objectsOf,
  sameJson,
  setPath,
  textOf,
} from '../../model/common/json';
import {
  choice,
  flag,
  integer,
  keysOf,
  list,
  mapOf,
  numeric,
  optional,
  required,
  struct,
  text,
} from '../schema/builders';

/** The settings of widgets and channels. Each row gives the spec key, and the way to the document and back. */

export interface Option<Schema extends z.ZodType = z.ZodType> {
  path: string;
  schema: z.ZodOptional<Schema>;
  write(value: z.output<Schema>): Json;
  /** A best guess at the spec for a document's value. The caller checks it by writing it again. */
  read(value: Json): unknown;
}

type Codec<T> = Pick<Option<z.ZodType<T>>, 'write' | 'read'>;

export function option<Schema extends z.ZodType>(
  path: string,
  schema: Schema,
  description: string,
  codec?: Codec<z.output<Schema>>,
): Option<Schema> {
  return {
    path,
    schema: optional(schema, description),
    write: (value) => value as Json,
    read: (value) => value,
    ...codec,
  };
}

function words(table: Record<string, string>): Codec<string> {
  return {
    write: (word) => table[word] ?? word,
    read: (value) => Object.keys(table).find((word) => table[word] === value),
  };
}

const color = text.regex(
  /^(#[0-9a-f]{3,8}|theme-\d+)$/i,
  'write a hex colour in quotes, or theme-1 for the first colour of the theme',
);
const colorCodec: Codec<string> = {
  write: (value) =>
    value.startsWith('#') ? value : { themeColorType: 'visualizationColors', position: Number(value.slice(6)) },
  read: (value) => textOf(value) ?? `theme-${Number(objectOf(value).position)}`,
};

const formatStruct = struct({
  currency: optional(text.regex(/^[A-Z]{3}$/, 'write an ISO code, such as EUR'), 'Shows it as money of this currency.'),
  percent: optional(flag, 'true: 0.25 is shown as 25%.'),
  compact: optional(flag, 'true: 1,200,000 is shown as 1.2M.'),
  decimals: optional(integer(0, 20), 'Exactly this many decimals.'),
  max_decimals: optional(integer(0, 20), 'At most this many decimals. Default: 2.'),
  separator: optional(flag, 'false: no thousands separator.'),
});
const format = z.union([
  text.regex(/^(number|percent|compact)$/, 'write number, percent, compact or a map such as {currency: EUR}'),
  formatStruct,
]);
const formatCodec: Codec<z.output<typeof format>> = {
  write(given) {
    const spec = typeof given === 'string' ? { [given]: true } : given;
    const {
      currency,
      percent,
      compact,
      decimals,
      max_decimals: most = 2,
      separator,
    }: z.output<typeof formatStruct> = spec;
    return {
      type: currency ? 'number-currency' : percent ? 'number-percent' : 'number-plain',
      currencyCode: currency,
      abbreviation: compact ? 'compact' : currency || compact === false ? 'none' : undefined,
      decimalPlaces: { type: decimals === undefined ? 'max' : 'exact', places: decimals ?? most },
      hideGroupSeparator: separator === undefined ? undefined : !separator,
    };
  },
  read(value) {
    const { type, currencyCode, abbreviation, decimalPlaces, hideGroupSeparator } = objectOf(value);
    const { type: rounding, places } = objectOf(decimalPlaces);
    const percent = type === 'number-percent' || undefined;
    return {
      currency: currencyCode,
      percent,
      compact: abbreviation === 'compact' || (!currencyCode && abbreviation === 'none' ? false : undefined),
      decimals: rounding === 'exact' ? places : undefined,
      max_decimals: rounding === 'max' && places !== 2 ? places : undefined,
      separator: hideGroupSeparator === undefined ? undefined : !hideGroupSeparator,
    };
  },
};

const ramp = z.union([
  text,
  struct({ from: required(color, 'For the least amount.'), to: required(color, 'For the greatest.') }),
]);

const colorRule = struct({
  is: required(text, 'The operator, such as = or >.'),
  value: required(text, 'What the number is compared with.'),
  color: required(color, 'Its colour when the test holds.'),
});

export const COUNTER_OPTIONS = {
  row: option('rowNumber', integer(-1_000_000, 1_000_000), 'The row that it is read from.'),
  color: option('style.color', color, 'Its colour.', colorCodec),
  color_rules: option('style.rules', list(colorRule), 'Colours that depend on the number.', {
    write: (rules) =>
      rules.map((rule) => ({
        condition: { operator: rule.is, operand: { type: 'data-value', value: rule.value } },
        color: colorCodec.write(rule.color),
      })),
    read: (rules) =>
      objectsOf(rules).map((rule) => ({
        is: getPath(rule, 'condition.operator'),
        value: getPath(rule, 'condition.operand.value'),
        color: colorCodec.read(rule.color ?? null),
      })),
  }),
  bold: option('style.bold', flag, 'true: bold.'),
  italic: option('style.italic', flag, 'true: italic.'),
  font_size: option('style.fontSize', integer(1, 1000), 'In pixels.'),
};

export const QUERY_OPTIONS = {
  where: option('filters', list(text), 'Conditions in SQL that its rows must meet.', {
    write: (conditions) => conditions.map((expression) => ({ expression })),
    read: (filters) => objectsOf(filters).map(({ expression }) => expression),
  }),
};

const annotation = struct({
  axis: required(choice('x', 'y'), 'x draws a vertical line, and y a horizontal one.'),
  at: required(text, 'The value that it marks.'),
  type: required(text, 'The type of that value, such as DATETIME or DOUBLE.'),
  label: optional(text, 'Shown beside it.'),
  color: optional(color, 'Its colour.'),
});

export const CHANNEL_OPTIONS = {
  title: option('displayName', text, 'What the field is called in axes, legends and headers.'),
  format: option('format', format, 'How its numbers are shown.', formatCodec),
  scale: option('scale.type', choice('categorical', 'quantitative', 'temporal'), "Default: from the column's type."),
  sort: option(
    'scale.sort.by',
    choice('x', 'y', 'x-reversed', 'y-reversed', 'natural-order', 'natural-order-reversed'),
    'The order of its categories.',
  ),
  min: option('scale.domain.min', numeric(), 'Where its axis starts.'),
  max: option('scale.domain.max', numeric(), 'Where its axis ends.'),
  colors: option('scale.mappings', mapOf(color), 'A colour for each value.', {
    write: (map) => [...map].map(([value, given]) => ({ value, color: colorCodec.write(given) })),
    read: (value) =>
      Object.fromEntries(
        objectsOf(value).map((item) => [textOf(item.value) ?? '', colorCodec.read(item.color ?? null)]),
      ),
  }),
  reverse: option('scale.reverse', flag, 'true: its axis runs backwards.'),
  ramp: option('scale.colorRamp', ramp, 'The colours of its amounts: a scheme such as blues, or {from, to}.', {
    write: (given) =>
      typeof given === 'string'
        ? { mode: 'scheme', scheme: given }
        : {
            mode: 'custom-sequential',
            colors: { start: colorCodec.write(given.from), end: colorCodec.write(given.to) },
          },
    read(value) {
      const [from, to] = ['start', 'end'].map((end) => colorCodec.read(getPath(value, `colors.${end}`) ?? null));
      return objectOf(value).scheme ?? { from, to };
    },
  }),
  hide_axis_labels: option('axis.hideLabels', flag, 'true: its axis has no labels.'),
  axis_title: option('axis.title', text, 'The title of its axis.'),
  hide_axis_title: option('axis.hideTitle', flag, 'true: its axis has no title.'),
  legend: option('legend.position', choice('right', 'bottom', 'left', 'top'), 'Where its legend stands.'),
  legend_title: option('legend.title', text, 'The title of its legend.'),
  hide_legend: option('legend.hide', flag, 'true: no legend.'),
  hide_legend_title: option('legend.hideTitle', flag, 'true: its legend has no title.'),
  template: option('formatTemplate', text, "Text around a counter's value, which {{ @formatted }} stands for."),
  total: option('displayTotal', flag, 'true: a pivot shows a total for it.'),
};

const LAYOUTS = { stacked: 'stack', grouped: 'group', percent: 'percent-stack', layered: 'layer' };

export const BOX_OPTIONS = {
  background: option('specExtensions.widgetBackgroundColor.light', text, 'Its background colour.'),
  border: option('specExtensions.widgetBorderColor.light', text, 'Its border colour.'),
};

export const FRAME_OPTIONS = {
  title: option('spec.frame.title', text, 'Shown above it.'),
  description: option('spec.frame.description', text, 'Shown below its title.'),
  show_title: option('spec.frame.showTitle', flag, 'Default: true when it has a title.'),
  show_description: option('spec.frame.showDescription', flag, 'Default: true when it has a description.'),
  align: option('spec.frame.headerAlignment', choice('left', 'center', 'right'), 'How its title is aligned.'),
};

export const CHART_OPTIONS = {
  layout: option('spec.mark.layout', choice(...keysOf(LAYOUTS)), 'How several series share the space.', words(LAYOUTS)),
  labels: option('spec.encodings.label.show', flag, 'true: each mark shows its value.'),
  colors: option('spec.mark.colors', list(color), 'The colours of its series, in order.', {
    write: (colors) => colors.map((given) => colorCodec.write(given)),
    read: (value) => listOf(value).map((item) => colorCodec.read(item)),
  }),
  annotations: option('spec.annotations', list(annotation), 'Lines that mark a value.', {
    write: (lines) =>
      lines.map((line) => ({
        type: line.axis === 'x' ? 'vertical-line' : 'horizontal-line',
        encodings: {
          [line.axis]: { dataValue: line.at, dataType: line.type },
          label: line.label === undefined ? undefined : { value: line.label },
          color: line.color === undefined ? undefined : { value: colorCodec.write(line.color) },
        },
      })),
    read: (lines) =>
      objectsOf(lines).map(({ type, encodings }) => {
        const axis = type === 'vertical-line' ? 'x' : 'y';
        const shade = getPath(encodings, 'color.value');
        return {
          axis,
          at: getPath(encodings, `${axis}.dataValue`),
          type: getPath(encodings, `${axis}.dataType`),
          label: getPath(encodings, 'label.value'),
          color: shade && colorCodec.read(shade),
        };
      }),
  }),
  time_format: option('spec.format.timeFormat', text, 'A moment.js pattern for its times.', {
    write: (pattern) => ({ formatType: 'moment', format: pattern }),
    read: (value) => objectOf(value).format,
  }),
};

export type Options = Record<string, Option>;

export function optionKeys<Table extends Options>(table: Table): { [Key in keyof Table]: Table[Key]['schema'] } {
  return Object.fromEntries(Object.entries(table).map(([key, { schema }]) => [key, schema])) as {
    [Key in keyof Table]: Table[Key]['schema'];
  };
}

export function writeOptions(table: Options, spec: Record<string, unknown>, target: JsonObject): JsonObject {
  for (const [key, row] of Object.entries(table)) {
    if (spec[key] !== undefined) setPath(target, row.path, row.write(spec[key]));
  }
  return target;
}

/** @param usual what is written when no option is set */
export function readOptions(table: Options, source: JsonObject, usual: JsonObject = {}): Record<string, unknown> {
  const entries = Object.entries(table).flatMap(([key, row]) => {
    const value = getPath(source, row.path);
    const read = value === undefined || sameJson(value, getPath(usual, row.path)) ? undefined : row.read(value);
    return read !== undefined && row.schema.safeParse(read).success ? [[key, read] as const] : [];
  });
  return Object.fromEntries(entries);
}
