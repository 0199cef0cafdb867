import { sqlError } from '../errors';
import type { Column, Mask, PolicyArgument, RowFilter, SqlFunction, State, Table } from '../state';
import { getColumn } from './columns';
import type { Parser } from './parser';
import { checkConstraintsOf } from './properties';
import { isIdentifier } from './tokenizer';

/** A row filter or mask as it was written. */
export interface PolicyCall {
  name: string;
  args: PolicyArgument[];
}

function readArgument(parser: Parser): PolicyArgument {
  const isKeyword = ['TRUE', 'FALSE', 'NULL', 'INTERVAL'].some((word) => parser.at(word));
  return isIdentifier(parser.peek()) && !isKeyword ? { column: parser.identifier() } : { constant: parser.source(',') };
}

export function readRowFilter(parser: Parser): PolicyCall {
  const name = parser.fullName();
  parser.expect('ON');
  return { name, args: parser.accept('( )') ? [] : parser.bracketed(() => readArgument(parser)) };
}

export function readMask(parser: Parser): PolicyCall {
  const name = parser.fullName();
  return { name, args: parser.accept('USING COLUMNS') ? parser.bracketed(() => readArgument(parser)) : [] };
}

function policyFunction(state: State, table: Table, name: string, argumentCount: number): SqlFunction {
  if (checkConstraintsOf(table).length > 0) {
    throw sqlError('FEATURE_NOT_SUPPORTED.CHECK_CONSTRAINT', 'A table with a CHECK constraint has no filter or mask.');
  }
  const routine = state.functions.get(name);
  if (!routine) throw sqlError('ROUTINE_NOT_FOUND', `The function ${name} cannot be found.`);
  if (routine.return_params) throw sqlError('NOT_A_SCALAR_FUNCTION', `${name} is a table function.`);
  const expected = routine.input_params.parameters.length;
  if (expected !== argumentCount) {
    throw sqlError('WRONG_NUM_ARGS', `${name} requires ${expected} argument(s), but was given ${argumentCount}.`);
  }
  return routine;
}

const resolve = (table: Table, args: PolicyArgument[]) =>
  args.map((argument) => (argument.column ? { column: getColumn(table, argument.column).name } : argument));

const columnsAmong = (args: PolicyArgument[]) => args.flatMap(({ column }) => column ?? []);

export function rowFilterFor(state: State, table: Table, { name, args }: PolicyCall): RowFilter {
  if (policyFunction(state, table, name, args.length).data_type !== 'BOOLEAN') {
    throw sqlError('ROW_FILTER_RETURN_TYPE', `The row filter ${name} must return BOOLEAN.`);
  }
  const input_arguments = resolve(table, args);
  return { function_name: name, input_column_names: columnsAmong(input_arguments), input_arguments };
}

export function maskFor(state: State, table: Table, { name, args }: PolicyCall): Mask {
  policyFunction(state, table, name, args.length + 1);
  const using_arguments = resolve(table, args);
  return { function_name: name, using_column_names: columnsAmong(using_arguments), using_arguments };
}

/** What stops a column from being dropped. Its own mask does not. */
export function policyUsing(table: Table, column: Column): string | undefined {
  if (table.row_filter?.input_column_names.includes(column.name)) return 'the row filter';
  const masked = table.columns.find(
    (other) => other !== column && other.mask?.using_column_names.includes(column.name),
  );
  return masked && `the mask of \`${masked.name}\``;
}

export function renameInPolicies({ row_filter, columns }: Table, from: string, to: string): void {
  const rename = (args: PolicyArgument[]) => {
    for (const argument of args) if (argument.column === from) argument.column = to;
    return columnsAmong(args);
  };
  if (row_filter) row_filter.input_column_names = rename(row_filter.input_arguments);
  for (const { mask } of columns) if (mask) mask.using_column_names = rename(mask.using_arguments);
}
