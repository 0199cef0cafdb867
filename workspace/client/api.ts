/** The parts of Databricks' replies that are read here. */

interface Arguments {
  column?: string;
  constant?: string;
}

export interface LiveAttachment {
  function_name: string;
  input_column_names?: string[];
  input_arguments?: Arguments[];
  using_column_names?: string[];
  using_arguments?: Arguments[];
}

export interface LiveColumn {
  name: string;
  type_text: string;
  nullable?: boolean;
  comment?: string;
  partition_index?: number;
  type_json?: string;
  mask?: LiveAttachment;
}

export interface LiveObject {
  name: string;
  full_name?: string;
  owner?: string;
  comment?: string;
  properties?: Record<string, string>;
  storage_root?: string;
  storage_location?: string;
}

export interface LiveConstraint {
  name: string;
  child_columns: string[];
  parent_table?: string;
  parent_columns?: string[];
}

export interface LiveTable extends LiveObject {
  table_type?: string;
  data_source_format?: string;
  view_definition?: string;
  columns?: LiveColumn[];
  row_filter?: LiveAttachment;
  table_constraints?: { primary_key_constraint?: LiveConstraint; foreign_key_constraint?: LiveConstraint }[];
}

export interface LiveParameter {
  name: string;
  type_text: string;
  comment?: string;
  parameter_default?: string;
}

export interface LiveFunction extends LiveObject {
  input_params?: { parameters?: LiveParameter[] };
  return_params?: { parameters?: LiveParameter[] };
  data_type?: string;
  full_data_type?: string;
  routine_body?: string;
  routine_definition?: string;
}

export interface LiveSpace {
  space_id: string;
  title?: string;
  description?: string;
  warehouse_id?: string;
  parent_path?: string;
  serialized_space?: string;
}

export interface AccessEntry {
  user_name?: string;
  group_name?: string;
  service_principal_name?: string;
  permission_level?: string;
  all_permissions?: { permission_level: string; inherited?: boolean }[];
}

export const ME = '/api/2.0/preview/scim/v2/Me';

export function sameName(a: string | undefined, b: string | undefined): boolean {
  return a?.replaceAll('`', '').toLowerCase() === b?.replaceAll('`', '').toLowerCase();
}

export function sameNames(a: readonly string[] = [], b: readonly string[] = []): boolean {
  return a.length === b.length && a.every((name, index) => sameName(name, b[index]));
}

/** Servers differ in case, spaces and backticks, and may report `varchar(n)` as `string`. */
export function sameTypeText(a: string, b: string): boolean {
  const plain = (type: string): string =>
    type
      .toLowerCase()
      .replace(/[\s`]/g, '')
      .replace(/\b(var)?char\(\d+\)/g, 'string');
  return plain(a) === plain(b);
}

export function withoutWorkspacePrefix(folder: string | undefined): string | undefined {
  return folder?.replace(/^\/Workspace(?=\/)/, '');
}

export function constraintsOf(table: LiveTable): { primary?: LiveConstraint; foreign: LiveConstraint[] } {
  const all = table.table_constraints ?? [];
  return {
    primary: all.find((item) => item.primary_key_constraint)?.primary_key_constraint,
    foreign: all.flatMap((item) => item.foreign_key_constraint ?? []),
  };
}
