import { setTimeout as sleep } from 'node:timers/promises';
import { path } from '../client/client';
import { WorkspaceError } from '../client/errors';
import type { Session } from './session';

const ENDED = ['COMPLETED', 'FAILED', 'CANCELED'];
const LONGEST_MINUTES = 180;

interface PipelineEvent {
  level?: string;
  message?: string;
  origin?: { update_id?: string };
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
  const [active] =
    (await client.get<{ latest_updates?: { update_id: string; state?: string }[] }>(route)).latest_updates ?? [];
  if (active && !ENDED.includes(active.state ?? '')) {
    if (continuous) await client.call('POST', `${route}/stop`, {});
    await waitFor(ENDED, path(`${route}/updates`, active.update_id), session);
  }
  const { update_id: update } = await client.call<{ update_id: string }>('POST', `${route}/updates`, {});
  session.log(`update ${update} of pipeline ${pipeline} has started`);
  const state = await waitFor(continuous ? [...ENDED, 'RUNNING'] : ENDED, path(`${route}/updates`, update), session);
  if (state === 'COMPLETED' || state === 'RUNNING') return;
  const { events = [] } = await client.get<{ events?: PipelineEvent[] }>(`${route}/events`, { max_results: '100' });
  const errors = events
    .filter(({ level, origin }) => level === 'ERROR' && (origin?.update_id ?? update) === update)
    .map(({ message = '' }) => client.scrub(message));
  throw new WorkspaceError(
    [`update ${update} of pipeline ${pipeline} ended as ${state}`, ...errors.slice(0, 5)].join('\n'),
  );
}
