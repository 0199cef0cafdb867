import { found, invalid, Refusal } from './errors';
import type { Faults } from './faults';
import { checkEnum, type Json, optional, required } from './json';
import type { Call, Routes } from './routing';
import type { Engine, Result } from './sql/execute';
import type { State } from './state';
import { getWarehouse } from './warehouses';

const STATEMENTS = '/api/2.0/sql/statements';

interface Statement {
  id: string;
  sql: string;
  /** How many more replies say that it has not finished. */
  waits: number;
  outcome?: Json;
}

const CANCELED = { status: { state: 'CANCELED' } };

const failed = (message: string) => ({ status: { state: 'FAILED', error: { error_code: 'BAD_REQUEST', message } } });

function succeeded(result: Result | void): Json {
  const columns = result ? [{ name: result.column, position: 0, type_text: 'STRING', type_name: 'STRING' }] : [];
  const rows = result?.value === undefined ? [] : [[result.value]];
  return {
    status: { state: 'SUCCEEDED' },
    manifest: {
      format: 'JSON_ARRAY',
      schema: { column_count: columns.length, columns },
      total_chunk_count: rows.length,
      total_row_count: rows.length,
    },
    result: rows.length > 0 ? { chunk_index: 0, row_offset: 0, row_count: 1, data_array: rows } : {},
  };
}

/** The Statement Execution API. The text of each accepted statement is added to `log`. */
export function statementRoutes(faults: Faults, log: string[], execute: Engine): Routes {
  const statements = new Map<string, Statement>();
  const get = ({ params }: Call) => found(statements.get(params.id), `Statement '${params.id}'`);

  function finish(state: State, sql: string): Json {
    const fault = faults.forStatement(sql);
    if (fault) return failed(fault.message ?? 'Injected fault.');
    try {
      return succeeded(execute(state, sql));
    } catch (error) {
      if (error instanceof Refusal) return failed(error.message);
      throw error;
    }
  }

  function advance(state: State, statement: Statement, unfinished: 'PENDING' | 'RUNNING'): Json {
    if (!statement.outcome && statement.waits-- <= 0) statement.outcome = finish(state, statement.sql);
    return { statement_id: statement.id, status: { state: unfinished }, ...statement.outcome };
  }

  function submit({ state, body }: Call): Json {
    const sql = required(body, 'statement');
    getWarehouse(state, required(body, 'warehouse_id'));
    checkEnum(body, 'on_wait_timeout', ['CONTINUE', 'CANCEL']);
    if (!/^(0|[5-9]|[1-4]\d|50)s$/.test(optional(body, 'wait_timeout') ?? '10s')) {
      throw invalid('wait_timeout must be 0s, or from 5s to 50s.');
    }
    log.push(sql);
    const statement: Statement = { id: state.nextUuid(), sql, waits: faults.pollsFor(sql) };
    if (statement.waits > 0 && body.on_wait_timeout === 'CANCEL') statement.outcome = CANCELED;
    statements.set(statement.id, statement);
    return advance(state, statement, 'PENDING');
  }

  return {
    [`POST ${STATEMENTS}`]: submit,
    [`GET ${STATEMENTS}/:id`]: (call) => advance(call.state, get(call), 'RUNNING'),
    [`POST ${STATEMENTS}/:id/cancel`]: (call) => {
      get(call).outcome ??= CANCELED;
    },
  };
}
