import { setTimeout as sleep } from 'node:timers/promises';
import { path } from '../client/client';
import { WorkspaceError } from '../client/errors';
import type { Session } from './session';

const ENDED = ['COMPLETED', 'FAILED', 'CANCELED'];
const LONGEST_MINUTES = 180;
/** Why Databricks cancels an update by itself, and starts another. */
const RESTARTS = ['SCHEMA_CHANGE', 'SERVICE_UPGRADE', 'INFRASTRUCTURE_MAINTENANCE'];
const MOST_RESTARTS = 20;
const SUCCESSOR_SECONDS = 30;

interface Update {
  update_id: string;
  state?: string;
  cause?: string;
}

interface PipelineEvent {
  level?: string;
  message?: string;
  origin?: { update_id?: string };
  error?: { exceptions?: { message?: string }[] };
}

async function waitFor(states: readonly string[], route: string, { client }: Session): Promise<string> {
  const deadline = Date.now() + LONGEST_MINUTES * 60_000;
  for (let pause = 100; Date.now() < deadline; pause = Math.min(pause * 2, 10_000)) {
    const state = (await client.get<{ update?: { state?: string } }>(route)).update?.state ?? '';
    if (states.includes(state)) return state;
    await sleep(pause);
  }
  throw new WorkspaceError(`the update still runs after ${LONGEST_MINUTES} minutes. Apply again once it has ended.`);
}

async function latestUpdate(route: string, { client }: Session): Promise<Update | undefined> {
  return (await client.get<{ latest_updates?: Update[] }>(route)).latest_updates?.[0];
}

/** The update that Databricks has started in the place of one that it cancelled. */
async function successorOf(update: string, route: string, session: Session): Promise<string | undefined> {
  for (let waited = 0; waited < SUCCESSOR_SECONDS; waited++) {
    const id = (await latestUpdate(route, session))?.update_id ?? update;
    if (id !== update) {
      const next = await session.client.get<{ update?: Update }>(path(`${route}/updates`, id));
      return RESTARTS.includes(next.update?.cause ?? '') ? id : undefined;
    }
    await sleep(1000);
  }
  return undefined;
}

/** Starts an update, and waits until the tables are as the source says. */
export async function updatePipeline(
  pipeline: string,
  id: string,
  continuous: boolean,
  session: Session,
): Promise<void> {
  const { client } = session;
  const route = path('/api/2.0/pipelines', id);
  // One that is under way has read the earlier source.
  const active = await latestUpdate(route, session);
  if (active && !ENDED.includes(active.state ?? '')) {
    if (continuous) await client.call('POST', `${route}/stop`, {});
    await waitFor(ENDED, path(`${route}/updates`, active.update_id), session);
  }
  const end = (update: string): Promise<string> => {
    session.log(`update ${update} of pipeline ${pipeline} has started`);
    return waitFor(continuous ? [...ENDED, 'RUNNING'] : ENDED, path(`${route}/updates`, update), session);
  };
  let { update_id: update } = await client.call<Update>('POST', `${route}/updates`, {});
  let state = await end(update);
  for (let restarts = 0; state === 'CANCELED' && restarts < MOST_RESTARTS; restarts++) {
    const next = await successorOf(update, route, session);
    if (next === undefined) break;
    [update, state] = [next, await end(next)];
  }
  if (state === 'COMPLETED' || state === 'RUNNING') return;
  const { events = [] } = await client.get<{ events?: PipelineEvent[] }>(`${route}/events`, { max_results: '100' });
  const errors = events
    .filter(({ level, origin }) => level === 'ERROR' && (origin?.update_id ?? update) === update)
    .map(({ message, error }) => [message, ...(error?.exceptions ?? []).map((cause) => cause.message)])
    .map((lines) => client.scrub(lines.filter(Boolean).join('\n')));
  throw new WorkspaceError(
    [`update ${update} of pipeline ${pipeline} ended as ${state}`, ...errors.slice(0, 5)].join('\n'),
  );
}
