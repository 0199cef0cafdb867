import { sqlError } from '../errors';
import { collection, createCatalog, createSchema, dropSecurable } from '../securables';
import type { State } from '../state';
import { alter } from './alter-table';
import { getColumn } from './columns';
import { createTable, createView, replaceTable, replaceView } from './create-table';
import { createFlow } from './flows';
import { createFunction, replaceFunction } from './functions';
import { Parser } from './parser';
import { brokenReferences, expectQuery, getTable, type TableKind } from './references';

/** No statement here gives more than one value. */
export interface Result {
  column: string;
  /** Absent when there is no row. */
  value?: string;
}

type Statement = (parser: Parser, state: State) => Result | void;

const NAME_PARTS = { catalog: 1, schema: 2, function: 3 };

const createContainer =
  (type: 'catalog' | 'schema'): Statement =>
  (parser, state) => {
    const ifAbsent = parser.accept('IF NOT EXISTS');
    const parts = parser.nameParts(NAME_PARTS[type]);
    const fields = parser.accept('COMMENT') ? { comment: parser.string() } : {};
    parser.end();
    if (ifAbsent && collection(state, type).has(parts.join('.').toLowerCase())) return;
    const [catalog = '', schema = ''] = parts;
    if (type === 'catalog') createCatalog(state, catalog, fields);
    else createSchema(state, catalog, schema, fields);
  };

const drop =
  (type: keyof typeof NAME_PARTS): Statement =>
  (parser, state) => {
    const ifExists = parser.accept('IF EXISTS');
    const name = parser.fullName(NAME_PARTS[type]);
    const cascade = type !== 'function' && !parser.accept('RESTRICT') && parser.accept('CASCADE');
    parser.end();
    if (collection(state, type).has(name)) return dropSecurable(state, type, name, cascade);
    const errorClass = `${type === 'function' ? 'ROUTINE' : type.toUpperCase()}_NOT_FOUND`;
    if (!ifExists) throw sqlError(errorClass, `The ${type} ${name} cannot be found.`);
  };

const dropTable =
  (...kinds: TableKind[]): Statement =>
  (parser, state) => {
    const ifExists = parser.accept('IF EXISTS');
    const name = parser.fullName();
    parser.end();
    if (!ifExists || state.tables.has(name)) dropSecurable(state, 'table', getTable(state, name, ...kinds).full_name);
  };

const commentOn =
  (target: (parser: Parser, state: State) => { comment?: string }): Statement =>
  (parser, state) => {
    const object = target(parser, state);
    parser.expect('IS');
    const comment = parser.accept('NULL') ? '' : parser.string();
    parser.end();
    object.comment = comment || undefined;
  };

/** A query that cannot be planned still succeeds: the error is in the row. */
const explain: Statement = (parser, state) => {
  expectQuery(parser);
  const [broken] = brokenReferences(state, parser.source());
  parser.end();
  const value = broken ? `Error occurred during query planning: \n${broken.error.message}` : '== Physical Plan ==';
  return { column: 'plan', value };
};

/** A number, or whether a table has a row, or a NULL in a column. Filters and masks are not evaluated. */
const select: Statement = (parser, state) => {
  const value = parser.take('number');
  let hasRow = true;
  if (parser.accept('FROM')) {
    const table = getTable(state, parser.fullName());
    hasRow = state.withRows.has(table);
    if (parser.accept('WHERE')) {
      hasRow = state.withNulls.has(getColumn(table, parser.identifier()));
      parser.expect('IS NULL');
    }
    parser.expect('LIMIT');
    if (parser.take('number') !== '1') throw parser.unexpected('LIMIT 1');
  }
  parser.end();
  return { column: value, value: hasRow ? value : undefined };
};

const STATEMENTS: Record<string, Statement> = {
  'CREATE CATALOG': createContainer('catalog'),
  'CREATE SCHEMA': createContainer('schema'),
  'CREATE TABLE': createTable,
  'CREATE EXTERNAL TABLE': createTable,
  'CREATE VIEW': createView,
  'CREATE MATERIALIZED VIEW': createFlow('MATERIALIZED_VIEW'),
  'CREATE STREAMING TABLE': createFlow('STREAMING_TABLE'),
  'CREATE FUNCTION': createFunction,
  'CREATE OR REPLACE TABLE': replaceTable,
  'CREATE OR REPLACE VIEW': replaceView,
  'CREATE OR REPLACE FUNCTION': replaceFunction,
  'ALTER TABLE': alter('TABLE'),
  'ALTER VIEW': alter('VIEW'),
  'ALTER MATERIALIZED VIEW': alter('MATERIALIZED VIEW'),
  'ALTER STREAMING TABLE': alter('STREAMING TABLE'),
  'COMMENT ON TABLE': commentOn((parser, state) => getTable(state, parser.fullName())),
  'COMMENT ON VIEW': commentOn((parser, state) => getTable(state, parser.fullName(), 'VIEW')),
  'COMMENT ON COLUMN': commentOn((parser, state) => {
    const [catalog, schema, table, column = ''] = parser.nameParts(4);
    return getColumn(getTable(state, [catalog, schema, table].join('.').toLowerCase()), column);
  }),
  'DROP CATALOG': drop('catalog'),
  'DROP SCHEMA': drop('schema'),
  'DROP FUNCTION': drop('function'),
  'DROP TABLE': dropTable('TABLE', 'STREAMING TABLE', 'MATERIALIZED VIEW'),
  'DROP MATERIALIZED VIEW': dropTable('MATERIALIZED VIEW'),
  'DROP VIEW': dropTable('VIEW'),
  EXPLAIN: explain,
  SELECT: select,
};

export type Engine = typeof execute;

/** Runs one statement. A refused statement changes nothing. */
export function execute(state: State, sql: string): Result | void {
  const parser = new Parser(sql);
  return parser.choose(STATEMENTS)(parser, state);
}
