import type { JsonObject } from '../../model/common/json';
import { CLASSIC_COLUMN_OPTIONS, CLASSIC_TABLE, CLASSIC_TABLE_OPTIONS, classicColumn } from './classic-table';
import { COUNTER_OPTIONS, type Options } from './widget-options';

/** The kinds of widget, with the versions and encodings that the dashboard editor writes. */

export interface ChannelType {
  /** Where it stands in `encodings`. */
  path: string;
  /** `series` is one field or several on one scale; `fields` is always several; `list` has no scale. */
  form: 'one' | 'series' | 'fields' | 'list';
  /** What a column of unknown type is taken for. Undefined where the channel has no scale. */
  scale?: 'categorical' | 'quantitative';
  required?: boolean;
  /** The widget's own `format` goes here. */
  isValue?: boolean;
  /** Settings of its fields, besides those of every channel. */
  options?: Options;
  /** What a field holds when no option is set. */
  usual?: (name: string, index: number) => JsonObject;
  description: string;
}

export interface WidgetType {
  /** Its `widgetType`, where that is not its word in a spec. */
  name?: string;
  version: number;
  width: number;
  height: number;
  isChart?: boolean;
  /** Settings that only this type has. */
  options?: Options;
  /** What its `spec` holds when no option is set. */
  usual?: JsonObject;
  channels: Record<string, ChannelType>;
}

const category = (path: string, description: string, required = false): ChannelType => ({
  path,
  form: 'one',
  scale: 'categorical',
  required,
  description,
});
const amount = (path: string, description: string, form: ChannelType['form'] = 'one'): ChannelType => ({
  path,
  form,
  scale: 'quantitative',
  required: true,
  isValue: true,
  description,
});

const x: ChannelType = { ...category('x', 'The horizontal axis.', true), form: 'series' };
const y = amount('y', 'The vertical axis: one field, or a list for several series.', 'series');
const color = category('color', 'Splits it into coloured series.');
const tooltip: ChannelType = { path: 'extra', form: 'list', description: 'More fields for the tooltip.' };

function chart<Channels extends WidgetType['channels']>(
  channels: Channels,
  version = 3,
): Omit<WidgetType, 'channels'> & { channels: Channels & { tooltip: ChannelType } } {
  return { version, width: 6, height: 6, isChart: true, channels: { ...channels, tooltip } };
}

export const WIDGET_TYPES = {
  counter: {
    version: 2,
    width: 3,
    height: 3,
    channels: {
      value: {
        path: 'value',
        form: 'one',
        required: true,
        isValue: true,
        options: COUNTER_OPTIONS,
        description: 'The number that it shows.',
      },
      target: {
        path: 'target',
        form: 'one',
        isValue: true,
        options: COUNTER_OPTIONS,
        description: 'A number to compare with.',
      },
      period: { path: 'period', form: 'one', description: 'A time field for a sparkline.' },
    },
  },
  bar: chart({ x, y, color }),
  line: chart({ x, y, color }),
  area: chart({ x, y, color }),
  histogram: chart({ x, y, color }),
  scatter: chart({
    x: { ...x, scale: 'quantitative' },
    y,
    color,
    size: { ...amount('size', 'The size of each point.'), required: false, isValue: false },
  }),
  combo: chart(
    {
      x,
      bars: amount('y.primary', 'The fields drawn as bars.', 'fields'),
      lines: { ...amount('y.secondary', 'The fields drawn as lines.', 'fields'), isValue: false },
      color,
    },
    1,
  ),
  pie: chart({
    value: amount('angle', 'The size of each slice.'),
    color: category('color', 'What the slices stand for.', true),
  }),
  heatmap: chart({
    x: category('x', 'The columns.', true),
    y: category('y', 'The rows.', true),
    color: amount('color', 'The value of each cell.'),
  }),
  'symbol-map': chart(
    {
      latitude: { path: 'coordinates.latitude', form: 'one', required: true, description: 'In degrees north.' },
      longitude: { path: 'coordinates.longitude', form: 'one', required: true, description: 'In degrees east.' },
      color,
      size: { ...amount('size', 'The size of each point.'), required: false, isValue: false },
    },
    2,
  ),
  pivot: {
    version: 3,
    width: 12,
    height: 7,
    channels: {
      rows: { path: 'rows', form: 'list', required: true, description: 'The fields down the side.' },
      columns: { path: 'columns', form: 'list', description: 'The fields across the top.' },
      values: {
        path: 'cell.fields',
        form: 'list',
        required: true,
        isValue: true,
        description: 'The aggregates in the cells.',
      },
    },
  },
  table: {
    version: 2,
    width: 12,
    height: 7,
    channels: {
      columns: { path: 'columns', form: 'list', description: "Its columns. Default: all of the dataset's." },
    },
  },
  'classic-table': {
    name: 'table',
    version: 1,
    width: 12,
    height: 7,
    options: CLASSIC_TABLE_OPTIONS,
    usual: CLASSIC_TABLE,
    channels: {
      columns: {
        path: 'columns',
        form: 'list',
        required: true,
        options: CLASSIC_COLUMN_OPTIONS,
        usual: (name, index) => ({ ...classicColumn(name, index), visible: true }),
        description: 'Its columns.',
      },
    },
  },
} satisfies Record<string, WidgetType>;

/** From the word in a spec to `widgetType`. */
export const FILTER_TYPES = {
  'single-select': 'filter-single-select',
  'multi-select': 'filter-multi-select',
  'date-picker': 'filter-date-picker',
  'date-range': 'filter-date-range-picker',
  'range-slider': 'range-slider',
};
