import { z } from 'zod';
import {
  anyMap,
  choice,
  flag,
  integer,
  list,
  openChoice,
  optional,
  required,
  scalar,
  struct,
  text,
} from '../schema/builders';

const name = text.min(1);
const label = text.max(255);

const described = {
  comment: optional(text, 'What it means, for people and for Genie.'),
  description: optional(text, 'Another word for comment.'),
  display_name: optional(label, 'Its label in dashboards.'),
};

const format = struct({
  type: required(openChoice('number', 'currency', 'percentage', 'byte', 'date', 'date_time'), 'The kind of value.'),
  currency_code: optional(text, 'The ISO 4217 code of a currency, such as USD.'),
  decimal_places: optional(
    struct({
      type: required(choice('max', 'exact', 'all'), 'Whether places is a limit, is exact, or does not apply.'),
      places: optional(integer(0, 38), 'How many.'),
    }),
    'The digits after the point.',
  ),
  abbreviation: optional(text, 'How large numbers are shortened: none, compact or scientific.'),
  hide_group_separator: optional(flag, 'Leave out the thousands separator.'),
  date_format: optional(text, 'How a date is shown, such as year_month_day.'),
  time_format: optional(text, 'How a time is shown, such as locale_hour_minute.'),
  leading_zeros: optional(flag, 'Pad days and months to two digits.'),
});

const columnKeys = {
  name: optional(name, 'The name that queries use. Only an expr that ends in * has none.'),
  expr: required(scalar, 'Its SQL expression.'),
  ...described,
  synonyms: optional(list(label).max(10), 'Other words that people use for it.'),
  format: optional(format, 'How its values are shown.'),
};

const measure = struct({
  ...columnKeys,
  window: optional(
    list(
      struct({
        order: required(name, 'The dimension that orders the window.'),
        range: required(text, 'current, cumulative, all, or trailing or leading with a length: trailing 7 day.'),
        semiadditive: required(openChoice('first', 'last'), 'The value to take when a query does not group by order.'),
        offset: optional(scalar, 'Shifts the window, such as -1 month.'),
      }),
    ),
    'Makes it a moving, cumulative or semiadditive measure.',
  ),
});

export interface Join {
  name: string;
  source: string;
  on?: string;
  using?: string[];
  cardinality?: string;
  rely?: { at_most_one_match?: boolean };
  joins?: Join[];
}

const join: z.ZodType<Join, Join> = struct({
  name: required(name, 'What expressions call it.'),
  source: required(name, 'A table, a view or a SELECT.'),
  on: optional(text, 'The join condition.'),
  using: optional(list(name).min(1), 'Columns that both sides have, in place of on.'),
  cardinality: optional(text, 'many_to_one, the default, or one_to_many.'),
  rely: optional(
    struct({ at_most_one_match: optional(flag, 'No row meets more than one row of this join.') }),
    'What the optimizer may take on trust.',
  ),
  joins: optional(list(z.lazy(() => join)), 'Joins onto this one, with the same keys.'),
});

const parameter = struct({
  name: required(name, 'What expressions call it.'),
  data_type: required(text, 'Its SQL type.'),
  default: optional(scalar, 'Its value when a query gives none, as SQL: text needs its own quotes.'),
  ...described,
});

const materialization = struct({
  schedule: optional(text, 'When to refresh, such as every 6 hours.'),
  mode: optional(text, 'How queries are rewritten to use it: relaxed.'),
  materialized_views: optional(
    list(
      struct({
        name: required(name, 'Its name.'),
        type: required(openChoice('aggregated', 'unaggregated'), 'Whether it holds totals, or the joined rows.'),
        dimensions: optional(list(name), 'The dimensions that it groups by.'),
        fields: optional(list(name), 'Another word for dimensions.'),
        measures: optional(list(name), 'The measures that it holds.'),
        cluster_by: optional(anyMap, 'Its clustering, passed on as written.'),
        partition_by: optional(list(name), 'The columns that partition it.'),
      }),
    ),
    'What to compute ahead.',
  ),
});

export const definitionKeys = {
  version: optional(scalar, 'The version of the metric view format. Default: 1.1.'),
  source: optional(name, 'The table, view, metric view or SELECT that it measures.'),
  filter: optional(text, 'A SQL condition that applies to every query.'),
  parameters: optional(list(parameter), 'Values that a query passes in.'),
  joins: optional(list(join), 'Tables that are joined to the source.'),
  dimensions: optional(list(struct(columnKeys)), 'What queries group and filter by.'),
  fields: optional(list(struct(columnKeys)), 'Another word for dimensions.'),
  measures: optional(list(measure), 'Aggregates, which queries read with MEASURE().'),
  materialization: optional(materialization, 'Results that Databricks computes ahead.'),
};

export const metricKeys = {
  ...definitionKeys,
  file: optional(text, 'A metric view YAML file, relative to this spec, in place of the keys that define it.'),
};

export const fileSchema = struct({ ...definitionKeys, comment: described.comment });

export type MetricSpec = z.output<z.ZodObject<typeof metricKeys>>;
export type Definition = z.output<typeof fileSchema>;
export type Column = z.output<typeof measure>;
