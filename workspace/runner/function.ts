import { type FunctionField, functionStatement, objectName } from '../../formats/sql/clauses';
import { type LiveFunction, type LiveParameter, sameTypeText } from '../client/api';
import { path, UC } from '../client/client';
import { WorkspaceError } from '../client/errors';
import { hold, usesOf } from './hold';
import type { Session } from './session';
import type { FunctionTask } from './task';

function statementOf(name: string, live: LiveFunction): string {
  const fieldsOf = (parameters: LiveParameter[] = []): FunctionField[] =>
    parameters.map((field) => ({
      name: field.name,
      type: field.type_text,
      description: field.comment,
      default: field.parameter_default,
    }));
  const columns = fieldsOf(live.return_params?.parameters);
  const returns = columns.length > 0 ? columns : (live.full_data_type?.toLowerCase() ?? '');
  return functionStatement({
    name,
    parameters: fieldsOf(live.input_params?.parameters),
    returns,
    description: live.comment,
    body: live.routine_definition?.trim() ?? '',
  });
}

export async function applyFunction(task: FunctionTask, session: Session): Promise<void> {
  const live = await session.findFunction(task.function);
  const types = live?.input_params?.parameters?.map((parameter) => parameter.type_text) ?? [];
  const sameParameters =
    types.length === task.parameter_types.length &&
    types.every((type, index) => sameTypeText(type, task.parameter_types[index] ?? ''));
  if (live && !sameParameters) {
    for (const use of await usesOf(task.function, task.catalogs, session)) await hold(use, task.function, session);
    await session.sql(`DROP FUNCTION IF EXISTS ${objectName(task.function)}`);
  }
  // Replacing it may reset its grants, so one that is already right, such as an adopted one, is left alone.
  const statement = task.sql.join('\n');
  if (!live || statementOf(task.function, live) !== statement) await session.sql(statement);
  if (task.owner !== undefined) {
    await session.client.call('PATCH', path(`${UC}/functions`, task.function), { owner: task.owner });
  }
}

/** CREATE OR REPLACE would overwrite someone else's function without a word. */
export async function claimFunction(name: string, session: Session): Promise<void> {
  if (await session.findFunction(name)) {
    throw new WorkspaceError(`function ${name} exists already. Set adopt: true to take it over, or use another name.`);
  }
}

/** Databricks drops a function that is in use, and the table is then unreadable. */
export async function dropFunction(name: string, catalogs: readonly string[], session: Session): Promise<void> {
  if (!(await session.findFunction(name))) return;
  const uses = (await usesOf(name, catalogs, session)).map(({ table, column }) =>
    column ? `the mask on ${table}.${column.name}` : `the row filter of ${table}`,
  );
  if (uses.length > 0) {
    throw new WorkspaceError(
      `function ${name} is kept, because it is still ${uses.sort().join(' and ')}. Detach it there, and apply again.`,
    );
  }
  await session.sql(`DROP FUNCTION IF EXISTS ${objectName(name)}`);
}
