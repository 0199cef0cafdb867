import { type Refusal, sqlError } from '../errors';
import { BUILT_IN_CATALOGS } from '../securables';
import type { State, Table } from '../state';
import type { Parser } from './parser';
import { isIdentifier, spells, tokenize } from './tokenizer';

const tableNotFound = (name: string) =>
  sqlError('TABLE_OR_VIEW_NOT_FOUND', `The table or view ${name} cannot be found.`);

/** The types of table that a statement takes, by the words that it has for them. */
const KINDS = {
  TABLE: ['MANAGED', 'EXTERNAL'],
  VIEW: ['VIEW', 'METRIC_VIEW'],
  'MATERIALIZED VIEW': ['MATERIALIZED_VIEW'],
  'STREAMING TABLE': ['STREAMING_TABLE'],
};

export type TableKind = keyof typeof KINDS;

/** Without `kinds`, any will do. */
export function getTable(state: State, name: string, ...kinds: TableKind[]): Table {
  const table = state.tables.get(name);
  if (!table) throw tableNotFound(name);
  if (kinds.length > 0 && !kinds.some((kind) => KINDS[kind].includes(table.table_type))) {
    throw sqlError('WRONG_COMMAND_FOR_OBJECT_TYPE', `${name} is not a ${kinds.join(' or ').toLowerCase()}.`);
  }
  return table;
}

/** The three-part names in SQL text that stand for a table or function which does not exist. */
export function brokenReferences(state: State, sql: string): { catalog: string; error: Refusal }[] {
  const tokens = tokenize(sql);
  return tokens.flatMap((first, index) => {
    const [before, , dot, second, nextDot, third, after] = [-1, 0, 1, 2, 3, 4, 5].map((step) => tokens[index + step]);
    const parts = [first, second, third];
    if (spells(before, '.') || !spells(dot, '.') || !spells(nextDot, '.') || !parts.every(isIdentifier)) return [];
    const [catalog = '', schema, object] = parts.map((part) => part?.value.toLowerCase());
    if (BUILT_IN_CATALOGS.includes(catalog) || schema === 'information_schema') return [];

    const name = `${catalog}.${schema}.${object}`;
    if (spells(after, '(')) {
      const error = sqlError('UNRESOLVED_ROUTINE', `Cannot resolve the function ${name}.`);
      return state.functions.has(name) ? [] : [{ catalog, error }];
    }
    // Anything else with three parts may be a field of a struct column.
    const isTable = spells(before, 'FROM') || spells(before, 'JOIN') || state.schemas.has(`${catalog}.${schema}`);
    return isTable && !state.tables.has(name) ? [{ catalog, error: tableNotFound(name) }] : [];
  });
}

/** Reads the rest of the statement. Catalogs that this workspace does not have are taken on trust. */
export function readBody(parser: Parser, state: State): string {
  const sql = parser.source();
  parser.end();
  const broken = brokenReferences(state, sql).find(({ catalog }) => state.catalogs.has(catalog));
  if (broken) throw broken.error;
  return sql;
}

export function expectQuery(parser: Parser): void {
  if (!['SELECT', 'WITH', 'VALUES', 'FROM', 'TABLE', '('].some((word) => parser.at(word))) {
    throw parser.unexpected('a query');
  }
}

export function readQuery(parser: Parser, state: State): string {
  expectQuery(parser);
  return readBody(parser, state);
}
