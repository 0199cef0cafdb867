import { atEnd } from '../support/cleanup';
import { type Column, type Options, startWorkspace, type Table } from '../support/workspace';
import { getColumn } from '../support/workspace/sql/columns';
import { type Engine, execute } from '../support/workspace/sql/execute';
import type { Delta } from './session';

const NAME = '(?:`[^`]+`|\\w+)';
const FULL_NAME = `${NAME}\\.${NAME}\\.${NAME}`;
const ON_TABLE = new RegExp(
  `^\\s*((?:CREATE(?: OR REPLACE)?|ALTER|DROP) TABLE(?: IF(?: NOT)? EXISTS)?|SELECT 1 FROM)\\s+(${FULL_NAME})(.*)$`,
  'is',
);

// Delta Lake alone has no filters, masks, keys or automatic clustering, and its SQL has no identity or SET NOT NULL.
const DATABRICKS_CHANGE = new RegExp(
  `^\\s*((SET|DROP) ROW FILTER|ALTER COLUMN ${NAME} ((SET|DROP) MASK|SET NOT NULL)|CLUSTER BY AUTO|DROP PRIMARY KEY|ADD CONSTRAINT ${NAME} (PRIMARY|FOREIGN) KEY)`,
  'i',
);
const DATABRICKS_CLAUSE = new RegExp(
  `\\b(WITH ROW FILTER ${FULL_NAME} ON \\([^)]*\\)|MASK ${FULL_NAME}( USING COLUMNS \\([^)]*\\))?|CLUSTER BY AUTO|LOCATION '[^']*'|GENERATED (ALWAYS|BY DEFAULT) AS IDENTITY)`,
  'gi',
);
// The stand-in does not read a field as a clustering key.
const FIELD_AS_KEY = new RegExp(`^\\s*CLUSTER BY \\((${NAME}, )*${NAME}\\.`, 'i');
const NOT_NULL = new RegExp(`^\\s*ALTER COLUMN (${NAME}) SET NOT NULL`, 'i');

const unquoted = (name: string) => name.replaceAll('`', '');
const isInSpark = (table?: Table) => table?.table_type === 'MANAGED' || table?.table_type === 'EXTERNAL';

let workspaces = 0;

/**
 * A stand-in whose tables are real ones in Spark. A statement must pass the stand-in, which knows masks, tags and
 * keys, and then Delta. Where only Delta refuses, or the two end with other columns, `close` throws. Types, properties
 * and the answers to queries are Delta's, so `varchar(3)` is a `string` with its length in `type_json`.
 */
export async function bridge(delta: Delta, options?: Options) {
  const prefix = `w${++workspaces}`;
  const inSpark = (fullName: string) => `${prefix}_${fullName.replace(/\W/g, '_')}`;
  /** The columns as the stand-in's own statements left them. */
  const own = new WeakMap<Column, Pick<Column, 'type_text' | 'type_json'>>();
  /** Delta has not heard of their NOT NULL. */
  const requiredLater = new WeakSet<Column>();

  function showDelta(table: Table) {
    const { fields, properties } = delta.describe(inSpark(table.full_name));
    const withoutLengths = (type: string) => unquoted(type).replace(/(var)?char\(\d+\)/g, 'string');
    expect(fields.map(({ name, text, nullable, metadata }) => [name, text, nullable, metadata.comment || ''])).toEqual(
      table.columns.map((column) => [
        column.name,
        withoutLengths(column.type_text),
        column.nullable || requiredLater.has(column),
        column.comment ?? '',
      ]),
    );
    Object.assign(table.properties, properties);
    table.columns.forEach((column, index) => {
      const { text, ...field } = fields[index];
      const { type_text, type_json } = column;
      own.set(column, { type_text, type_json });
      const metadata = { ...JSON.parse(type_json ?? '{}').metadata, ...field.metadata };
      Object.assign(column, { type_text: text, type_json: JSON.stringify({ ...field, metadata }) });
    });
  }

  const engine: Engine = (state, sql) => {
    const [, verb = '', written = '', rest = ''] = ON_TABLE.exec(sql) ?? [];
    const name = unquoted(written).toLowerCase();
    const run = (head: string, tail: string) => delta.sql(`${head} ${inSpark(name)} ${tail}`);
    const before = state.tables.get(name);
    const wasInSpark = isInSpark(before);
    if (wasInSpark && /^SELECT/i.test(verb))
      return { column: '1', value: run(verb, rest).length > 0 ? '1' : undefined };

    const required = wasInSpark && NOT_NULL.exec(rest)?.[1];
    if (required) {
      const hasNulls = run('SELECT 1 FROM', `WHERE ${required} IS NULL LIMIT 1`).length > 0;
      const column = getColumn(before!, unquoted(required));
      state.withNulls[hasNulls ? 'add' : 'delete'](column);
      requiredLater.add(column);
    }
    const dropped = /^\s*DROP CONSTRAINT (?:IF EXISTS )?(\S+)/i.exec(rest)?.[1];
    const dropsKey = dropped && !before?.properties[`delta.constraints.${unquoted(dropped)}`];
    if (dropsKey || DATABRICKS_CHANGE.test(rest)) return execute(state, sql);

    const shown = before?.columns.map((column) => [column, { ...column }] as const) ?? [];
    for (const [column] of shown) Object.assign(column, own.get(column));
    let result;
    try {
      if (!FIELD_AS_KEY.test(rest)) result = execute(state, sql);
    } catch (error) {
      for (const [column, fields] of shown) Object.assign(column, fields);
      throw error;
    }
    const after = state.tables.get(name);
    if (wasInSpark || isInSpark(after)) run(verb, rest.replace(DATABRICKS_CLAUSE, ''));
    if (isInSpark(after)) showDelta(after!);
    return result;
  };

  const workspace = await startWorkspace(options, engine);
  atEnd(() => workspace.close());
  return {
    workspace,
    insert: (table: string, values: string) => void delta.sql(`INSERT INTO ${inSpark(table)} VALUES ${values}`),
    /** What Delta itself says of a table. */
    detail: (table: string) => {
      const [[format, , , description, , , , partitionColumns, clusteringColumns, , , properties]] = delta.sql(
        `DESCRIBE DETAIL ${inSpark(table)}`,
      );
      return { format, description, partitionColumns, clusteringColumns, properties };
    },
    /** Each row as an object without its NULLs, with the keys in the table's order. */
    rows: (table: string) =>
      delta.sql(`SELECT to_json(struct(*)) FROM ${inSpark(table)} ORDER BY 1`).map(([row]) => JSON.parse(String(row))),
  };
}

export type Bridge = Awaited<ReturnType<typeof bridge>>;
