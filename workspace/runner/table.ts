import { identifier, identifierList, objectName } from '../../formats/sql/clauses';
import { constraintsOf, type LiveConstraint, sameName, sameNames } from '../client/api';
import { WorkspaceError } from '../client/errors';
import { ColumnChanges } from './columns';
import { dropHolds } from './hold';
import type { Session } from './session';
import type { ForeignKeysTask, TableTask } from './task';

function dropConstraint(table: string, { name }: LiveConstraint, session: Session, cascade = false): Promise<void> {
  return session.alter(table, `DROP CONSTRAINT IF EXISTS ${identifier(name)}${cascade ? ' CASCADE' : ''}`);
}

/**
 * A filter or mask is only ever replaced by SET, never dropped first. Old columns go last, because the old filter may
 * use them until the new one is set.
 */
export async function applyTable(task: TableTask, session: Session): Promise<void> {
  const before = await session.table(task.table);
  const setPolicies = async (): Promise<void> => {
    for (const clause of task.policies ?? []) await session.alter(task.table, clause);
    await dropHolds(before, task.table, session);
  };
  if (!task.columns) return setPolicies();
  if (task.format && before.data_source_format && !sameName(task.format, before.data_source_format)) {
    throw new WorkspaceError(
      `${task.table} is ${before.data_source_format}. To make it again as ${task.format}, list it under drop and apply with -replace.`,
    );
  }
  const columns = new ColumnChanges(task, before, session);
  await columns.rename();
  const { primary, foreign } = constraintsOf(task.renamed ? await session.table(task.table) : before);
  for (const key of foreign) {
    if (!task.foreign_keys?.some((kept) => sameNames(kept, key.child_columns))) {
      await dropConstraint(task.table, key, session);
    }
  }
  const keepsKey = sameNames(primary?.child_columns, task.primary_key);
  if (primary && !keepsKey) await dropConstraint(task.table, primary, session, true);
  await columns.addAndAlter();
  await setPolicies();
  await columns.drop();
  if (task.primary_key && !keepsKey) {
    const name = `${task.table.split('.')[2]?.slice(0, 240)}_pk`;
    await session.alter(
      task.table,
      `ADD CONSTRAINT ${identifier(name)} PRIMARY KEY ${identifierList(task.primary_key)}`,
    );
  }
}

export async function applyForeignKeys({ table, keys }: ForeignKeysTask, session: Session): Promise<void> {
  const { foreign } = constraintsOf(await session.table(table));
  for (const key of keys) {
    const live = foreign.find((other) => sameNames(other.child_columns, key.columns));
    if (live && sameName(live.parent_table, key.parent) && sameNames(live.parent_columns, key.parent_columns)) continue;
    if (live) await dropConstraint(table, live, session);
    const parent = `${objectName(key.parent)} ${identifierList(key.parent_columns)}`;
    await session.alter(
      table,
      `ADD CONSTRAINT ${identifier(key.name)} FOREIGN KEY ${identifierList(key.columns)} REFERENCES ${parent}`,
    );
  }
}

/** Succeeds when the table, the column or the policy is gone already. */
export async function detach(name: string, column: string | undefined, session: Session): Promise<void> {
  const table = await session.findTable(name);
  const masked = table?.columns?.find((other) => other.mask && column !== undefined && sameName(other.name, column));
  if (masked) await session.alter(name, `ALTER COLUMN ${identifier(masked.name)} DROP MASK`);
  else if (column === undefined && table?.row_filter) await session.alter(name, 'DROP ROW FILTER');
  if (table) await dropHolds(table, name, session);
}
