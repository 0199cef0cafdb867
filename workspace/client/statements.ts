import { setTimeout as sleep } from 'node:timers/promises';
import { type Client, path } from './client';
import { WorkspaceError } from './errors';

const STATEMENTS = '/api/2.0/sql/statements';
/** Long enough for a classic warehouse to start. */
const LONGEST_MINUTES = 30;

interface Reply {
  statement_id: string;
  status?: { state?: string; error?: { error_code?: string; message?: string } };
  result?: { data_array?: (string | null)[][] };
}

export class StatementError extends WorkspaceError {}

/** Runs one statement to its end, and gives the first rows of its result. */
export async function execute(
  client: Client,
  warehouseId: string,
  statement: string,
  defaults?: { catalog?: string; schema?: string },
): Promise<(string | null)[][]> {
  const deadline = Date.now() + LONGEST_MINUTES * 60_000;
  let reply = await client.call<Reply>('POST', STATEMENTS, {
    ...defaults,
    warehouse_id: warehouseId,
    statement,
    wait_timeout: '30s',
    on_wait_timeout: 'CONTINUE',
  });
  const route = path(STATEMENTS, reply.statement_id);
  for (let pause = 100; ['PENDING', 'RUNNING'].includes(reply.status?.state ?? ''); pause = Math.min(pause * 2, 5000)) {
    if (Date.now() > deadline) {
      await client.call('POST', `${route}/cancel`);
      throw new StatementError(`the statement was cancelled after ${LONGEST_MINUTES} minutes`);
    }
    await sleep(pause);
    reply = await client.get<Reply>(route);
  }
  const { state = 'no state', error } = reply.status ?? {};
  if (state === 'SUCCEEDED' || state === 'CLOSED') return reply.result?.data_array ?? [];
  throw new StatementError(client.scrub(error?.message ?? error?.error_code ?? `the statement ended as ${state}`));
}
