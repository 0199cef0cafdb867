import { getPath, type JsonObject, objectsOf, textOf } from '../../model/common/json';
import { choice, flag, integer, list, optional, required, struct, text } from '../schema/builders';
import { option, optionKeys, readOptions, writeOptions } from './widget-options';

/** The table of version 1, whose every column spells out some twenty settings. */

export function classicColumn(name: string, index: number): JsonObject {
  const cell = '{{ @ }}';
  return {
    title: name,
    order: 100_000 + index,
    type: 'string',
    displayAs: 'string',
    alignContent: 'left',
    allowHTML: false,
    allowSearch: false,
    booleanValues: ['false', 'true'],
    highlightLinks: false,
    imageHeight: '',
    imageWidth: '',
    imageTitleTemplate: cell,
    imageUrlTemplate: cell,
    linkOpenInNewTab: true,
    linkTextTemplate: cell,
    linkTitleTemplate: cell,
    linkUrlTemplate: cell,
    preserveWhitespace: false,
    useMonospaceFont: false,
  };
}

const textColors = struct({
  default: optional(text, 'The colour where no rule holds.'),
  rules: optional(
    list(
      struct({
        column: required(text, 'The column that is tested.'),
        is: required(text, 'The operator, such as = or >.'),
        value: required(text, 'What it is compared with.'),
        color: required(text, 'The colour when the test holds.'),
      }),
    ),
    'Colours that depend on a value in the row.',
  ),
});

const SETTINGS = {
  header: option('title', text, 'Its header. Default: its name.'),
  description: option('description', text, 'The tooltip of its header.'),
  order: option('order', integer(0, 1_000_000), 'Its rank among the columns. Default: as listed.'),
  data_type: option('type', text, 'string, integer, float, decimal, boolean, date, datetime or complex.'),
  show_as: option(
    'displayAs',
    choice('string', 'number', 'datetime', 'boolean', 'json', 'link', 'image'),
    'Default: string.',
  ),
  align: option('alignContent', choice('left', 'center', 'right'), 'Default: left.'),
  width: option('defaultColumnWidth', integer(0, 10_000), 'In pixels.'),
  number_format: option('numberFormat', text, 'A numeral.js pattern.'),
  time_format: option('dateTimeFormat', text, 'A moment.js pattern.'),
  html: option('allowHTML', flag, 'true: its values are HTML.'),
  searchable: option('allowSearch', flag, 'true: the search box looks in it.'),
  link_url: option('linkUrlTemplate', text, 'Where a link leads; {{ @ }} is the value.'),
  link_text: option('linkTextTemplate', text, 'What a link says.'),
  image_url: option('imageUrlTemplate', text, 'Where an image comes from.'),
  image_width: option('imageWidth', text, 'In pixels.'),
  image_height: option('imageHeight', text, 'In pixels.'),
  text_colors: option('cellFormat', textColors, 'The colour of its text.', {
    write: ({ default: otherwise, rules = [] }) => ({
      default: { foregroundColor: otherwise ?? null },
      rules: rules.map(({ column, is, value, color }) => ({
        if: { column, fn: is, literal: value },
        value: { foregroundColor: color },
      })),
    }),
    read: (format) => ({
      default: textOf(getPath(format, 'default.foregroundColor')),
      rules: objectsOf(getPath(format, 'rules')).map((rule) => ({
        column: getPath(rule, 'if.column'),
        is: getPath(rule, 'if.fn'),
        value: getPath(rule, 'if.literal'),
        color: getPath(rule, 'value.foregroundColor'),
      })),
    }),
  }),
};

export const CLASSIC_COLUMN_OPTIONS = { ...SETTINGS, visible: option('visible', flag, 'Default: true.') };

export const CLASSIC_TABLE: JsonObject = {
  allowHTMLByDefault: false,
  condensed: true,
  invisibleColumns: [],
  itemsPerPage: 25,
  paginationSize: 'default',
  withRowNumber: false,
};

export const CLASSIC_TABLE_OPTIONS = {
  page_size: option('spec.itemsPerPage', integer(1, 100_000), 'Rows on a page. Default: 25.'),
  condensed: option('spec.condensed', flag, 'false: taller rows.'),
  row_numbers: option('spec.withRowNumber', flag, 'true: rows are numbered.'),
  hidden_columns: option(
    'spec.invisibleColumns',
    list(struct({ name: required(text, 'The column.'), ...optionKeys(SETTINGS) })),
    'Settings that are kept for columns that it does not show.',
    {
      write: (columns) =>
        columns.map((column, index) =>
          writeOptions(SETTINGS, column, { name: column.name, ...classicColumn(column.name, index) }),
        ),
      read: (columns) =>
        objectsOf(columns).map((column, index) => ({
          name: column.name,
          ...readOptions(SETTINGS, column, classicColumn(textOf(column.name) ?? '', index)),
        })),
    },
  ),
};
