import { randomUUID } from 'node:crypto';
import { literal, objectName } from '../../formats/sql/clauses';
import { UsageError } from '../../model/problems';
import type { LiveObject } from '../client/api';
import { type Client, path, UC } from '../client/client';
import { unless, WorkspaceError } from '../client/errors';
import { execute } from '../client/statements';
import { type Belief, BELIEFS, type Scratch } from './beliefs';

/** Tries the beliefs in a schema that it makes and removes. */

export interface Finding {
  id: string;
  belief: string;
  /** Null where the trial could not tell. */
  holds: boolean | null;
  /** What speaks against it, or kept the trial from telling. */
  reason?: string;
}

export interface Trial {
  beliefs: Finding[];
  /** Why the schema may still be there. */
  leftOver?: string;
}

async function findingOf(belief: Belief, scratch: Scratch): Promise<Finding> {
  const known = { id: belief.id, belief: belief.belief };
  try {
    const reason = await belief.attempt(scratch);
    return { ...known, holds: reason === undefined, reason };
  } catch (error) {
    if (!(error instanceof WorkspaceError)) throw error;
    return { ...known, holds: null, reason: error.message };
  }
}

/** @param stop ends the trial after the statement that is running. The schema is removed all the same. */
export async function runTrial(client: Client, warehouse: string, schema: string, stop: AbortSignal): Promise<Trial> {
  const find = (): Promise<LiveObject | undefined> =>
    unless(client.get<LiveObject>(path(`${UC}/schemas`, schema)), 404);
  if (await find()) throw new UsageError(`schema ${schema} exists, and a trial removes its schema. Name a new one.`);
  const sql: Scratch['sql'] = (statement) =>
    stop.aborted ? Promise.reject(new WorkspaceError('the trial was stopped')) : execute(client, warehouse, statement);

  // A statement that seems to fail may have run, and a namesake may have come meanwhile. The comment tells them apart.
  const comment = `Scratch schema of lakeform doctor --trial, ${randomUUID()}`;
  const remove = async (): Promise<string | undefined> => {
    const drop = `DROP SCHEMA ${objectName(schema)} CASCADE`;
    try {
      if ((await find())?.comment === comment) await execute(client, warehouse, drop);
      return undefined;
    } catch (error) {
      if (!(error instanceof WorkspaceError)) throw error;
      return `${schema} may be left: ${error.message}. If its comment says that it is a trial's, run ${drop}`;
    }
  };

  const beliefs: Finding[] = [];
  try {
    await sql(`CREATE SCHEMA ${objectName(schema)} COMMENT ${literal(comment)}`);
    for (const belief of BELIEFS) beliefs.push(await findingOf(belief, { client, schema, sql }));
  } catch (error) {
    const leftOver = await remove();
    if (leftOver && error instanceof Error) error.message += `\n${leftOver}`;
    throw error;
  }
  return { beliefs, leftOver: await remove() };
}
