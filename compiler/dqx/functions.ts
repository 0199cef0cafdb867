import { lookup } from '../../model/common/text';

/** The release of DQX that the tables below describe. */
export const DQX_VERSION = '0.17';

/** Functions, and the arguments that they share. An argument that ends in `?` may be left out. */
const TOLERANCE = 'abs_tolerance? rel_tolerance?';
const AGGREGATE = 'aggr_type? group_by? row_filter? aggr_params?';
const REFERENCE = 'ref_df_name? ref_table?';
const CONVERT = 'convert_column? convert_reference_geometry?';
const SIGNATURES: [functions: string, parameters: string][] = [
  ['is_null is_not_null is_not_null_and_not_empty_array is_valid_json is_valid_email is_valid_url', 'column'],
  ['is_valid_ipv4_address is_valid_ipv6_address is_latitude is_longitude is_geometry is_geography', 'column'],
  ['is_empty is_not_empty is_null_or_empty is_not_null_and_not_empty', 'column trim_strings?'],
  ['has_valid_string_case', 'column case'],
  ['is_in_list is_not_null_and_is_in_list', 'column allowed case_sensitive?'],
  ['is_not_in_list', 'column forbidden case_sensitive?'],
  ['is_equal_to is_not_equal_to', `column value ${TOLERANCE} allow_nulls?`],
  ['is_not_less_than is_not_greater_than has_num_decimal_places', 'column limit allow_nulls?'],
  ['is_in_range is_not_in_range', 'column min_limit max_limit allow_nulls?'],
  ['regex_match', 'column regex negate?'],
  ['sql_expression', 'expression msg? name? negate? columns?'],
  ['is_older_than_col2_for_n_days', 'column1 column2 days? negate?'],
  ['is_older_than_n_days', 'column days curr_date? negate?'],
  ['is_not_in_future is_not_in_near_future', 'column offset? curr_timestamp?'],
  ['is_data_fresh', 'column max_age_minutes base_timestamp?'],
  ['is_valid_date', 'column date_format?'],
  ['is_valid_timestamp', 'column timestamp_format?'],
  ['is_valid_national_id', 'column country?'],
  ['is_valid_uuid', 'column strict?'],
  ['is_valid_country_code is_valid_currency_code is_valid_language_code', 'column code_format? case_sensitive?'],
  ['is_valid_subdivision_code', 'column case_sensitive? country_column?'],
  ['is_ipv4_address_in_cidr is_ipv6_address_in_cidr', 'column cidr_block'],
  ['has_json_keys', 'column keys require_all?'],
  ['has_valid_json_schema', 'column schema'],
  ['does_not_contain_pii', 'column language? threshold? entities? nlp_engine_config?'],

  ['is_unique', 'columns nulls_distinct? row_filter? trim_strings?'],
  ['has_no_outliers are_polygons_mutually_disjoint', 'column row_filter?'],
  ['is_in_distribution', 'column distribution distance case_sensitive? row_filter?'],
  ['foreign_key', `columns ref_columns ${REFERENCE} negate? row_filter? null_safe? broadcast_ref?`],
  ['sql_query', 'query merge_columns? msg? name? negate? condition_column? input_placeholder? row_filter?'],
  ['is_aggr_not_greater_than is_aggr_not_less_than', `column limit ${AGGREGATE}`],
  ['is_aggr_equal is_aggr_not_equal', `column limit ${AGGREGATE} ${TOLERANCE}`],
  [
    'has_no_aggr_outliers',
    `column time_column ${AGGREGATE} sigma? lookback_num_intervals? warmup_num_intervals? time_interval?`,
  ],
  ['aggr_matches_dataset', `column ${REFERENCE} ref_column? ref_group_by? ref_row_filter? ${AGGREGATE} ${TOLERANCE}`],
  [
    'compare_datasets',
    `columns ref_columns ${REFERENCE} check_missing_records? exclude_columns? null_safe_row_matching?
     null_safe_column_value_matching? row_filter? ${TOLERANCE} raise_on_duplicate_keys?`,
  ],
  [
    'is_data_fresh_per_time_window',
    'column window_minutes min_records_per_window lookback_windows? row_filter? curr_timestamp?',
  ],
  ['has_no_gaps_per_time_window', 'column window_minutes group_by? trailing_gap? curr_timestamp?'],
  ['has_valid_schema', `expected_schema? ${REFERENCE} columns? strict? exclude_columns?`],
  [
    'has_no_row_anomalies',
    `model_name registry_table threshold? row_filter? drift_threshold? enable_contributions? enable_confidence_std?
     enable_ai_explanation? ai_explanation_llm_model_config? redact_columns? max_groups? driver_only?`,
  ],

  [
    `is_point is_linestring is_polygon is_multipoint is_multilinestring is_multipolygon is_geometrycollection
     is_ogc_valid is_non_empty_geometry is_not_null_island`,
    'column convert_column?',
  ],
  ['has_dimension', 'column dimension convert_column?'],
  ['has_x_coordinate_between has_y_coordinate_between', 'column min_value max_value convert_column?'],
  [
    'is_area_equal_to is_area_not_equal_to is_area_not_greater_than is_area_not_less_than',
    'column value srid? geodesic? convert_column?',
  ],
  [
    'is_num_points_equal_to is_num_points_not_equal_to is_num_points_not_greater_than is_num_points_not_less_than',
    'column value convert_column?',
  ],
  ['is_geo_contains is_geo_touches is_geo_within', `column reference_geometry ${CONVERT}`],
  ['is_geo_covers is_geo_intersects', `column reference_geometry precise? resolution? ${CONVERT}`],
  ['is_geo_within_distance', `column reference_geometry distance ${CONVERT}`],
];

const words = (text: string): string[] => text.split(/\s+/);

/** For each function, its arguments and whether each is required. */
export const FUNCTIONS: ReadonlyMap<string, ReadonlyMap<string, boolean>> = new Map(
  SIGNATURES.flatMap(([functions, parameters]) => {
    const signature = new Map(words(parameters).map((word) => [word.replace('?', ''), !word.endsWith('?')]));
    return words(functions).map((name) => [name, signature] as const);
  }),
);

/** An argument takes the same in every function that has it. One that is not here takes anything. */
const ARGUMENTS = {
  column: 'column column1 column2 country_column time_column',
  columns: 'columns group_by merge_columns',
  condition: 'expression row_filter',
  value: 'value limit min_limit max_limit base_timestamp',
  values: 'allowed forbidden',
  names: 'ref_columns ref_group_by exclude_columns redact_columns keys entities',
  flag: `trim_strings case_sensitive allow_nulls negate strict require_all nulls_distinct null_safe broadcast_ref
    check_missing_records null_safe_row_matching null_safe_column_value_matching raise_on_duplicate_keys trailing_gap
    enable_contributions enable_confidence_std enable_ai_explanation driver_only convert_column geodesic precise
    convert_reference_geometry`,
  integer: `days offset max_age_minutes window_minutes min_records_per_window lookback_windows lookback_num_intervals
    warmup_num_intervals max_groups dimension srid resolution`,
  number: 'abs_tolerance rel_tolerance sigma threshold drift_threshold min_value max_value',
  text: `case regex msg name date_format timestamp_format country code_format cidr_block schema language query
    condition_column input_placeholder aggr_type time_interval ref_df_name ref_table ref_column ref_row_filter
    expected_schema model_name registry_table reference_geometry`,
  map: 'aggr_params distribution nlp_engine_config ai_explanation_llm_model_config',
  python: 'curr_date curr_timestamp',
};

export type ArgumentKind = keyof typeof ARGUMENTS;

export const ARGUMENT_KINDS: ReadonlyMap<string, ArgumentKind> = new Map(
  Object.entries(ARGUMENTS).flatMap(([kind, names]) => words(names).map((name) => [name, kind as ArgumentKind])),
);

/** Functions that need exactly one of these arguments. */
export const ONE_OF: Readonly<Record<string, string[]>> = {
  foreign_key: ['ref_table', 'ref_df_name'],
  compare_datasets: ['ref_table', 'ref_df_name'],
  aggr_matches_dataset: ['ref_table', 'ref_df_name'],
  has_valid_schema: ['expected_schema', 'ref_table', 'ref_df_name'],
};

/** Names that people expect. The nearest spelling would often be the opposite check. */
const EXPECTED: [RegExp, string][] = [
  [/^(is_)?aggr_greater_than/, 'use is_aggr_not_less_than, which lets the limit itself pass'],
  [/^(is_)?aggr_less_than/, 'use is_aggr_not_greater_than, which lets the limit itself pass'],
  [/^(is_)?(greater_(than_)?or_equal(_to)?|at_least|non_negative|not_negative)$/, 'use is_not_less_than with limit'],
  [/^(is_)?(less_(than_)?or_equal(_to)?|at_most)$/, 'use is_not_greater_than with limit'],
  [/^(is_)?(greater_than|positive)$/, 'use is_not_less_than, which lets the limit itself pass, or sql_expression'],
  [/^(is_)?(less_than|negative)$/, 'use is_not_greater_than, which lets the limit itself pass, or sql_expression'],
  [/^(is_)?between$/, 'use is_in_range with min_limit and max_limit'],
  [/^(is_in|is_one_of|is_in_set|accepted_values|value_is_in_list)$/, 'use is_in_list with allowed'],
  [/^(matches_regex|matches_pattern|regex)$/, 'use regex_match with regex'],
  [/^(has_no_duplicates?(_values)?|is_distinct|unique)$/, 'use is_unique with columns'],
  [/^not_null$/, 'use is_not_null'],
];

export function expectedHint(name: string): string | undefined {
  return EXPECTED.find(([pattern]) => pattern.test(name))?.[1];
}

const EXPECTED_ARGUMENTS: Readonly<Record<string, string[]>> = {
  col_name: ['column'],
  col_names: ['columns'],
  column_name: ['column'],
  value: ['limit'],
  limit: ['value'],
  values: ['allowed', 'forbidden'],
  allowed_values: ['allowed'],
  min: ['min_limit'],
  max: ['max_limit'],
  min_value: ['min_limit'],
  max_value: ['max_limit'],
  pattern: ['regex'],
};

export function expectedArguments(name: string): string[] {
  return lookup(EXPECTED_ARGUMENTS, name) ?? [];
}
