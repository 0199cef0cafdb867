import type { Expectation, Table } from '../../model/kinds/table';
import {
  columnDefinition,
  identifier,
  identifierList,
  literal,
  maskClause,
  objectName,
  rowFilterClause,
} from './clauses';

const ON_VIOLATION = { warn: '', drop: ' ON VIOLATION DROP ROW', fail: ' ON VIOLATION FAIL UPDATE' };

/** Never NULL, so that a row is either kept or dropped, and the quarantine gets exactly the rest. */
export function expectationTest({ check }: Expectation): string {
  return `coalesce((${check.text.trim()}${check.text.includes('--') ? '\n' : ''}), false)`;
}

/**
 * No source says whether `columns` meet the query's by name or by place. By place, a mask could land on other data, so the
 * query is put in their order. Where its order is unknown, that is done for a table that has something to protect.
 */
function selection({ sql, columns, rowFilter }: Table): string {
  if (!sql || !columns) return '*';
  const { columns: given, rest } = sql.info;
  const isInOrder = rest
    ? !rowFilter && columns.every(({ mask, tags }) => !mask && tags.length === 0)
    : columns.every(({ name }, index) => given[index]?.name?.toLowerCase() === name.toLowerCase());
  const isNamed = rest !== undefined || given.every(({ name }) => name !== undefined);
  return isInOrder || !isNamed ? '*' : columns.map(({ name }) => identifier(name)).join(', ');
}

function flowQuery(table: Table): string {
  const { sql, flow } = table;
  const [query, selected] = [sql?.text.trim() ?? '', selection(table)];
  const ordered = `SELECT ${selected} FROM (\n${query}\n)`;
  if (!flow?.quarantineOf) return selected === '*' ? query : ordered;
  const tests = flow.expectations.filter(({ onViolation }) => onViolation === 'drop').map(expectationTest);
  return `${ordered}\nWHERE NOT (\n  ${tests.join('\n  AND ')}\n)`;
}

/** Databricks names them. */
function keyClauses({ primaryKey, foreignKeys }: Table): string[] {
  return [
    ...(primaryKey.length > 0 ? [`PRIMARY KEY ${identifierList(primaryKey)}`] : []),
    ...foreignKeys.map(
      ({ columns, parent, parentColumns }) =>
        `FOREIGN KEY ${identifierList(columns)} REFERENCES ${objectName(parent)} ${identifierList(parentColumns)}`,
    ),
  ];
}

/** The filter and masks stand in the definition, since an update undoes an ALTER that contradicts it. */
export function flowStatement(table: Table): string {
  const { flow, clusterBy, rowFilter, description, partitionBy } = table;
  const columns = (table.columns ?? []).map(({ mask, ...column }) => {
    const definition = columnDefinition({ ...column, comment: column.description && literal(column.description) });
    return mask ? `${definition} ${maskClause(mask.use, mask.columns)}` : definition;
  });
  const expectations = (flow?.quarantineOf ? [] : (flow?.expectations ?? [])).map(
    (expectation) =>
      `CONSTRAINT ${identifier(expectation.name)} EXPECT (${expectationTest(expectation)})${ON_VIOLATION[expectation.onViolation]}`,
  );
  const parts = [...columns, ...expectations, ...keyClauses(table)];
  const properties = [...table.properties].map(([key, value]) => `  ${literal(key)} = ${literal(value)}`);
  const lines = [
    `CREATE OR REFRESH ${flow?.streaming ? 'STREAMING TABLE' : 'MATERIALIZED VIEW'} ${objectName(table.name)}${parts.length > 0 ? ` (\n  ${parts.join(',\n  ')}\n)` : ''}`,
    partitionBy.length > 0 && `PARTITIONED BY ${identifierList(partitionBy)}`,
    clusterBy && clusterBy !== 'none' && `CLUSTER BY ${clusterBy === 'auto' ? 'AUTO' : identifierList(clusterBy)}`,
    description && `COMMENT ${literal(description)}`,
    properties.length > 0 && `TBLPROPERTIES (\n${properties.join(',\n')}\n)`,
    rowFilter && `WITH ${rowFilterClause(rowFilter.use, rowFilter.columns)}`,
    `AS ${flowQuery(table)}`,
    ';',
  ];
  return `${lines.filter(Boolean).join('\n')}\n`;
}
