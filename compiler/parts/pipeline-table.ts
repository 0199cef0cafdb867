import { z } from 'zod';
import { codeTokens, dottedNames, type Token } from '../../formats/sql/tokens';
import { listed, quoted } from '../../model/common/text';
import type { Expectation, Table } from '../../model/kinds/table';
import { columnNames, columnOf, type QueryInfo, type Sql } from '../../model/parts/lineage';
import { PRIVILEGES } from '../../model/privileges';
import type { Context } from '../resolve/context';
import type { Entry } from '../resolve/entry';
import { choice, mapOf, optional, required, struct, text } from '../schema/builders';
import { checkSql } from '../sql/check';
import { inlineSql, readSql, sqlKeys } from '../sql/source';
import type { columnSchema } from './columns';
import { findColumn } from './find-column';

const expectation = struct({
  check: required(text, 'A condition on a row. NULL counts as a violation.'),
  on_violation: optional(
    choice('warn', 'drop', 'fail'),
    'warn counts the row, drop leaves it out, fail stops the update. Default: warn.',
  ),
});

export const flowKeys = {
  pipeline: optional(text, "The pipeline that makes it, from sql or from the pipeline's own files."),
  type: optional(
    choice('streaming_table', 'materialized_view'),
    'Of a pipeline table. Default: streaming_table when its query reads a STREAM.',
  ),
  ...sqlKeys('The query of a pipeline table.'),
  expectations: optional(mapOf(z.union([text, expectation])), 'Conditions on the rows of a pipeline table, by name.'),
  quarantine: optional(
    text,
    'A table, made beside it, that gets exactly the rows that its expectations drop. It has the same filter and masks.',
  ),
};

const NOT_OF_A_PIPELINE = ['managed', 'adopt', 'owner', 'location', 'format', 'options', 'masks'] as const;
const ONLY_WITH_SQL = [
  'expectations',
  'quarantine',
  'row_filter',
  'cluster_by',
  'partition_by',
  'properties',
  'layer',
] as const;
const KEYS = ['primary_key', 'foreign_keys'] as const;

type FlowEntry = Entry<
  z.output<z.ZodObject<typeof flowKeys>> &
    Partial<Record<(typeof NOT_OF_A_PIPELINE | typeof ONLY_WITH_SQL | typeof KEYS)[number], unknown>> & {
      columns?: z.output<typeof columnSchema>[];
    }
>;

function startsStream({ upper }: Token, index: number, tokens: readonly Token[]): boolean {
  return upper === 'STREAM' && /^(FROM|JOIN)$/.test(tokens[index - 1]?.upper ?? '') && tokens[index + 1]?.text !== '.';
}

export function resolveFlow(entry: FlowEntry, context: Context): Pick<Table, 'flow' | 'sql' | 'privileges'> {
  const { spec, at } = entry;
  if (spec.pipeline === undefined) {
    context.forbid(spec, at, ['type', 'sql', 'sql_file', 'expectations', 'quarantine'], 'without pipeline');
    return {};
  }
  context.forbid(spec, at, [...NOT_OF_A_PIPELINE], 'on a table of a pipeline');
  const sql = readSql(entry, context, false);
  if (!sql && spec.sql_file === undefined) {
    context.forbid(spec, at, [...ONLY_WITH_SQL], "without sql: put it in the pipeline's own file");
  }
  if (sql && !spec.columns) context.forbid(spec, at, [...KEYS], 'without columns');
  for (const [index, column] of (spec.columns ?? []).entries()) {
    context.forbid(column, at.get('columns', index), ['identity', 'renamed_from'], 'on a table of a pipeline');
  }
  const readsStream = codeTokens(sql?.text ?? '').some(startsStream);
  const streaming = spec.type ? spec.type === 'streaming_table' : readsStream;
  if (sql && streaming !== readsStream) {
    context.problems.add(
      'sql-mismatch',
      sql.at,
      `a ${streaming ? 'streaming table must' : 'materialized view cannot'} read FROM STREAM`,
      'change type, or the query',
    );
  }
  const expectations = [...(spec.expectations ?? [])].map(([name, given]): Expectation => {
    const where = at.get('expectations', name);
    return typeof given === 'string'
      ? { name, check: inlineSql(given, where), onViolation: 'warn' }
      : { name, check: inlineSql(given.check, where.get('check')), onViolation: given.on_violation ?? 'warn' };
  });
  context.distinct('expectation', expectations, ({ name }) => ({ name, at: at.get('expectations', name).key }));
  const pipeline = context.find('pipeline', spec.pipeline, at.get('pipeline')) ?? '';
  return {
    sql,
    flow: { pipeline, streaming, expectations },
    privileges: [...PRIVILEGES.view, 'REFRESH', ...(streaming ? ['MODIFY'] : [])],
  };
}

/** Declares the quarantine of a table. It holds the same kind of data, so it is protected and tagged alike. */
export function addQuarantine(table: Table, { spec, at, scope }: FlowEntry, context: Context): void {
  const { flow } = table;
  const where = at.get('quarantine');
  const name = flow && spec.quarantine !== undefined ? context.name('table', spec.quarantine, where, scope) : undefined;
  if (!flow || name === undefined || !context.declare('table', { kind: 'tables', label: 'table', name, at: where })) {
    return;
  }
  context.find('schema', name.split('.', 2).join('.'), where);
  if (!flow.expectations.some(({ onViolation }) => onViolation === 'drop')) {
    context.problems.add(
      'invalid-value',
      where,
      'no expectation drops a row, so this would stay empty',
      'set on_violation: drop on one',
    );
  }
  context.estate.tables.set(name, {
    ...table,
    name,
    at: where,
    description: `Rows that ${table.name} drops`,
    grants: [],
    tagged: [],
    primaryKey: [],
    foreignKeys: [],
    columns: table.columns?.map((column) => ({ ...column, nullable: true })),
    flow: { ...flow, quarantineOf: table.name },
  });
}

/** Without `columns`, the query says which there are. */
function checkNamedColumns(
  { name, at, clusterBy, partitionBy, rowFilter }: Table,
  info: QueryInfo,
  context: Context,
): void {
  if (info.rest) return;
  const made = { name, columns: columnNames(info).map((column) => ({ name: column })) };
  for (const [names, list] of [
    [Array.isArray(clusterBy) ? clusterBy : [], at.get('cluster_by')],
    [partitionBy, at.get('partition_by')],
    [rowFilter?.columns ?? [], at.get('row_filter', 'columns')],
  ] as const) {
    for (const [index, column] of names.entries()) findColumn(made, column, list.get(index), context);
  }
}

/** The key is part of the definition, so its parent must be there when the pipeline first runs. */
function checkParents({ foreignKeys, flow }: Table, info: QueryInfo, { estate, problems }: Context): void {
  for (const { parent: name, at } of foreignKeys) {
    const parent = estate.tables.get(name);
    if (!parent?.managed || parent.flow?.pipeline === flow?.pipeline || info.tables.includes(name)) continue;
    problems.add(
      'invalid-key',
      at.get('references'),
      `${name} may not exist yet when pipeline ${flow?.pipeline} first runs`,
      'refer to a table of the same pipeline, or to one that the query reads',
    );
  }
}

/** A table that a pipeline's own files make is known to be a materialized view only by its `type`. */
function checkStreams(sql: Sql, info: QueryInfo, { estate, problems }: Context): void {
  const isMaterialized = (name: string): boolean => {
    const source = estate.tables.get(name);
    return source?.flow?.streaming === false && (source.sql ?? source.at.get('type').node) !== undefined;
  };
  if (!info.tables.some(isMaterialized)) return;
  const tokens = codeTokens(sql.text);
  const streamed = tokens.flatMap((token, index) =>
    startsStream(token, index, tokens) ? (tokens[index + (tokens[index + 1]?.text === '(' ? 2 : 1)]?.start ?? []) : [],
  );
  for (const { name, start } of dottedNames(tokens)) {
    if (!streamed.includes(start) || !isMaterialized(name)) continue;
    const message = `${name} is a materialized view, which cannot be read as a stream`;
    problems.add('likely-refused', sql.at.within(start), message, 'leave out STREAM, or stream from a table');
  }
}

/** Runs once what its query reads is known. */
export function checkFlow(table: Table, sql: Sql, context: Context): void {
  if (table.flow?.quarantineOf) return;
  const info = checkSql(sql, { form: 'query' }, context);
  checkParents(table, info, context);
  if (table.flow?.streaming) checkStreams(sql, info, context);
  if (!table.columns) checkNamedColumns(table, info, context);
  const declared = table.columns?.map(({ name }) => name);
  const absent = declared?.filter((name) => !columnOf(info, name)) ?? [];
  const extra = declared
    ? columnNames(info).filter((name) => !declared.some((known) => known.toLowerCase() === name.toLowerCase()))
    : [];
  if (absent.length + extra.length > 0) {
    const message =
      absent.length > 0
        ? `the query gives no ${listed(absent.map(quoted), 'or')}`
        : `the query also gives ${listed(extra.map(quoted))}`;
    context.problems.add('sql-mismatch', table.at.get('columns'), message, 'make columns and the query agree');
  }
  const shape = table.columns
    ? { columns: table.columns.map(({ name, type }) => ({ name, type, sources: [], opaque: false })) }
    : info;
  for (const { check } of table.flow?.expectations ?? []) {
    const subquery = codeTokens(check.text).find(
      ({ upper }, index, tokens) => upper === 'SELECT' && tokens[index - 1]?.text === '(',
    );
    if (subquery) {
      context.problems.add(
        'sql-statement',
        check.at.within(subquery.start),
        'an expectation cannot hold a subquery',
        'join in the query, and test the column that it gives',
      );
    }
    checkSql(check, { form: 'expression', given: [{ qualifier: [], label: table.name, shape }] }, context);
  }
}
