import { CONSTANT_MARK, type FunctionField } from '../../formats/sql/clauses';
import { isHoldFunction } from '../../formats/sql/hold';
import { type JsonObject, textOf } from '../../model/common/json';
import {
  constraintsOf,
  type LiveAttachment,
  type LiveFunction,
  type LiveParameter,
  type LiveTable,
} from '../client/api';
import type { Hold } from './memory';
import { definedPolicy, definedRoutine } from './plan/definition-text';
import { generationOf, realType } from '../../formats/sql/delta-types';
import { blank, isView, type Thing } from './plan/world';
import { type Guard, typeOf } from './wanted';

/** Databricks' replies, as the planner's things. */

const plain = (name: string): string => name.replaceAll('`', '').toLowerCase();

function guardOf(attachment: LiveAttachment | undefined): Guard | undefined {
  if (!attachment) return undefined;
  const given = (attachment.input_arguments ?? attachment.using_arguments)?.map(({ column, constant }) =>
    column ? plain(column) : `${CONSTANT_MARK}${constant}`,
  );
  const named = (attachment.input_column_names ?? attachment.using_column_names ?? []).map(plain);
  return { use: plain(attachment.function_name), columns: given ?? named };
}

function clusteringOf({ clusterByAuto, clusteringColumns = '[]' }: Record<string, string>): Thing['clustering'] {
  if (clusterByAuto === 'true') return 'auto';
  return (JSON.parse(clusteringColumns) as string[][]).map((field) => field.join('.').toLowerCase());
}

function tableOf(info: LiveTable, held: Hold | undefined): Partial<Thing> {
  const form = info.table_type;
  const columns = (info.columns ?? []).map((column) => ({
    id: column.name.toLowerCase(),
    name: column.name,
    type: realType(column),
    nullable: column.nullable ?? false,
    comment: column.comment,
    isPartition: column.partition_index !== undefined,
    isTypeExact: column.type_json !== undefined,
    ...generationOf(column),
    mask: guardOf(column.mask),
    tags: new Map<string, string>(),
  }));
  if (isView({ form })) return { form, columns, definition: info.view_definition?.trim() ?? '' };
  const filter = guardOf(info.row_filter);
  const { primary, foreign } = constraintsOf(info);
  return {
    form,
    columns,
    ...(isHoldFunction(filter?.use) ? { hold: filter?.use, filter: held?.filter } : { filter }),
    primaryKey: primary && { name: primary.name, columns: primary.child_columns.map(plain) },
    foreignKeys: foreign.map(({ name, child_columns, parent_table = '', parent_columns = [] }) => ({
      name,
      columns: child_columns.map(plain),
      parent: parent_table,
      parent_columns,
    })),
    clustering: clusteringOf(info.properties ?? {}),
    location: form === 'EXTERNAL' ? info.storage_location?.replace(/\/+$/, '') : undefined,
    format: info.data_source_format,
  };
}

function functionOf(info: LiveFunction): Partial<Thing> {
  const fieldsOf = (parameters: LiveParameter[] = []): FunctionField[] =>
    parameters.map(({ name, type_text, comment, parameter_default }) => ({
      name,
      type: type_text,
      description: comment,
      default: parameter_default,
    }));
  const columns = fieldsOf(info.return_params?.parameters);
  return definedRoutine({
    parameters: fieldsOf(info.input_params?.parameters),
    returns: columns.length > 0 ? columns : (info.full_data_type?.toLowerCase() ?? ''),
    body: info.routine_definition?.trim() ?? '',
  });
}

/** Without its grants and tags, which take calls of their own. */
export function thingOf(key: string, info: LiveTable & LiveFunction, held?: Hold): Thing {
  const isTable = typeOf(key) === 'table';
  return {
    ...blank(key),
    owner: info.owner,
    comment: info.comment,
    properties: new Map(Object.entries((isTable && info.properties) || {})),
    ...(isTable && tableOf(info, held)),
    ...(typeOf(key) === 'function' && functionOf(info)),
  };
}

export function policyOf(key: string, info: JsonObject): Thing {
  return { ...blank(key), comment: textOf(info.comment), ...definedPolicy(info) };
}
