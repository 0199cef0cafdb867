import { z } from 'zod';
import {
  anyMap,
  choice,
  flag,
  integer,
  keysOf,
  list,
  mapOf,
  oneOrMore,
  optional,
  required,
  scalar,
  struct,
  text,
} from '../schema/builders';
import { sqlKeys } from '../sql/source';
import {
  BOX_OPTIONS,
  CHANNEL_OPTIONS,
  CHART_OPTIONS,
  FRAME_OPTIONS,
  optionKeys,
  type Options,
  QUERY_OPTIONS,
} from './widget-options';
import { FILTER_TYPES, WIDGET_TYPES, type WidgetType } from './widget-types';

/** The dashboard format of a spec. */

const raw = optional(
  anyMap,
  'Merged into what is written for it, for settings that have no key here. null removes one.',
);
const name = optional(
  text.regex(/^[\w-]{1,200}$/, 'use letters, digits, _ and -'),
  'Its id in the document. Default: made from its title.',
);

const fieldKeys = {
  field: optional(text.min(1), 'A column, or a form such as sum(amount), count(*) or monthly(day).'),
  expression: optional(text, 'SQL over the dataset, for a field that has no short form. field is then its name.'),
  ...optionKeys(CHANNEL_OPTIONS),
};
const field = z.union([text.min(1), struct(fieldKeys)]);

const channelOf = (keys: typeof fieldKeys, one: typeof field) =>
  z.union([
    text.min(1),
    list(one).min(1),
    struct({ ...keys, fields: optional(list(one).min(1), 'Several series on one scale.') }),
  ]);
const channel = channelOf(fieldKeys, field);

function channelWith(options: Options): typeof channel {
  const keys = { ...optionKeys(options), ...fieldKeys };
  return channelOf(keys, z.union([text.min(1), struct(keys)]));
}

export type FieldSpec = z.output<typeof field>;
export type ChannelSpec = z.output<typeof channel>;

const boxKeys = {
  name,
  width: optional(integer(1, 12), 'In columns of the grid. Default: its share of the row.'),
  height: optional(integer(1, 100), 'In rows of the grid.'),
  position: optional(
    struct({ x: required(integer(0, 11), 'From the left.'), y: required(integer(0, 10_000), 'From the top.') }),
    'Takes it out of the flow.',
  ),
  ...optionKeys(BOX_OPTIONS),
  raw,
};

const dataKeys = {
  dataset: optional(text, 'The dataset that it shows. Default: the only one.'),
  format: CHANNEL_OPTIONS.format.schema,
  aggregate: optional(
    flag,
    'true groups rows by the fields that are not aggregates. Default: true when a field is more than a column.',
  ),
  ...optionKeys(QUERY_OPTIONS),
  ...optionKeys(FRAME_OPTIONS),
  ...boxKeys,
};
const chartKeys = optionKeys(CHART_OPTIONS);

type ChannelKeys<Type extends WidgetType> = Record<keyof Type['channels'], z.ZodOptional<typeof channel>>;
type DataSchema<Name extends keyof typeof WIDGET_TYPES> = z.ZodObject<
  { type: z.ZodLiteral<Name> } & typeof dataKeys & typeof chartKeys & ChannelKeys<(typeof WIDGET_TYPES)[Name]>,
  z.core.$strict
>;

const dataWidgets = keysOf(WIDGET_TYPES).map((type) => {
  const { channels, isChart, options = {} }: WidgetType = WIDGET_TYPES[type];
  const channelKeys = Object.entries(channels).map(
    ([key, { description, options: own }]) => [key, optional(own ? channelWith(own) : channel, description)] as const,
  );
  return struct({
    type: required(z.literal(type), 'The kind of widget.'),
    ...Object.fromEntries(channelKeys),
    ...dataKeys,
    ...optionKeys(options),
    ...(isChart ? chartKeys : {}),
  });
}) as unknown as { [Name in keyof typeof WIDGET_TYPES]: DataSchema<Name> }[keyof typeof WIDGET_TYPES][];

const selection = z.union([
  scalar,
  list(scalar),
  struct({ min: required(scalar, 'The start, such as now-30d/d.'), max: required(scalar, 'The end, such as now/d.') }),
]);
const dataType = choice('STRING', 'DATE', 'DATETIME', 'INTEGER', 'DECIMAL');

export type Selection = z.output<typeof selection>;

const binding = struct({
  dataset: required(text, 'The dataset.'),
  column: optional(text, 'Its column.'),
  parameter: optional(text, 'Its parameter.'),
  title: optional(text, 'What the column is called in the filter.'),
});

export const filterSchema = struct({
  type: required(z.enum(keysOf(FILTER_TYPES)), 'The kind of control.'),
  column: optional(text, 'Filters every dataset in reach that has this column.'),
  parameter: optional(text, 'Sets this parameter in every dataset in reach that declares it.'),
  datasets: optional(oneOrMore(text), 'Its reach. Default: all datasets, or those of its page.'),
  bind: optional(list(binding).min(1), 'Bindings one by one, for datasets that call the column differently.'),
  default: optional(selection, 'What is chosen at first: a value, a list, or {min, max}.'),
  default_type: optional(dataType, 'The type of default. Default: that of the column or parameter.'),
  allow_all: optional(flag, 'false takes the choice "All" away.'),
  associative: optional(flag, 'true: its choices follow the other filters, as in dashboards made in the editor.'),
  ...optionKeys(FRAME_OPTIONS),
  ...boxKeys,
});

const textWidget = struct({
  type: required(z.literal('text'), 'A text box.'),
  text: required(text, 'Markdown.'),
  ...boxKeys,
});
const rawWidget = struct({ type: required(z.literal('raw'), 'A widget that is given whole under raw.'), ...boxKeys });

export const widgetSchema = z.discriminatedUnion('type', [textWidget, ...dataWidgets, filterSchema, rawWidget]);

export type WidgetSpec = z.output<typeof widgetSchema>;
export type FilterSpec = z.output<typeof filterSchema>;
export type DataWidgetSpec = Extract<WidgetSpec, { type: keyof typeof WIDGET_TYPES }>;

export const isFilter = (spec: WidgetSpec): spec is FilterSpec => spec.type in FILTER_TYPES;
export const isData = (spec: WidgetSpec): spec is DataWidgetSpec => spec.type in WIDGET_TYPES;

export const pageSchema = struct({
  title: optional(text, 'The name on its tab.'),
  name,
  filters: optional(list(filterSchema), 'Filters for this page, placed at its top.'),
  widgets: optional(list(widgetSchema), 'They flow left to right and fill each row.'),
  grid: optional(
    integer(6, 12).refine((columns) => columns === 6 || columns === 12, 'write 12, or 6 for an older page'),
    'Its columns. Default: 12.',
  ),
  global: optional(flag, 'true: this page is the panel of global filters.'),
  raw,
});

const parameter = struct({
  type: optional(dataType, 'Default: string.'),
  title: optional(text, 'Default: its name.'),
  default: optional(
    selection,
    'A value; a list makes it a list parameter, and {min, max} a range, read as :name.min and :name.max.',
  ),
  multiple: optional(flag, 'true: it holds a list, whatever its default.'),
});

export const datasetSchema = struct({
  ...sqlKeys('The query. :name stands for a parameter.'),
  table: optional(text, 'A table, view or metric view to read whole, in place of sql.'),
  title: optional(text, 'Default: its name.'),
  parameters: optional(mapOf(parameter), 'The parameters that its query uses.'),
  calculations: optional(
    mapOf(
      z.union([
        text,
        struct({ sql: required(text, 'The expression.'), description: optional(text, 'What it means.') }),
      ]),
    ),
    'Calculated measures and dimensions, by name. Read a measure as measure(name).',
  ),
  strict: optional(flag, 'false: mistakes in its query, and in fields that use it, are warnings. Default: true.'),
  catalog: optional(text, 'Completes the short table names in its query.'),
  schema: optional(text, 'Completes the short table names in its query.'),
  raw,
});

export type PageSpec = z.output<typeof pageSchema>;
export type DatasetSpec = z.output<typeof datasetSchema>;

export const contentKeys = {
  datasets: optional(mapOf(datasetSchema), 'Its queries, by name.'),
  filters: optional(list(filterSchema), 'Global filters, which apply to every page.'),
  pages: optional(list(pageSchema).min(1), 'Its pages.'),
  settings: optional(anyMap, "The document's uiSettings, such as its theme."),
  raw,
};
