import type { State } from '../support/workspace';
import { asObject, asObjects } from '../support/workspace/json';
import { DEPLOYER } from '../support/workspace/state';

/** For the judge: what shows the results of queries to people who need no grant on their sources. */

export interface Outlet {
  name: string;
  readers: string[];
  runsAs: string;
  queries: string[];
}

const permitted = (state: State, key: string) => (state.acls.get(key) ?? []).map(({ principal }) => principal);

function shares(state: State): Outlet[] {
  return [...state.shares.values()].map((share) => ({
    name: `share ${share.name}`,
    readers: [...(state.grants.get(share) ?? [])].flatMap(([recipient, held]) => (held.size > 0 ? recipient : [])),
    runsAs: share.owner,
    queries: asObjects(share.objects).map(({ name }) => `SELECT * FROM ${String(name)}`),
  }));
}

function dashboards(state: State): Outlet[] {
  const embedding = [...state.dashboards.values()].filter(({ published }) => published?.embed_credentials);
  return embedding.map(({ dashboard_id, display_name, shown }) => ({
    name: `dashboard ${display_name}`,
    readers: permitted(state, `dashboard/${dashboard_id}`),
    runsAs: DEPLOYER,
    queries: JSON.parse(shown).datasets.map(({ queryLines }) => queryLines.join('')),
  }));
}

/** A destination that is not e-mail is a person of its name. */
function subscribers(state: State, { user_email, destination_id }: Record<string, unknown>): string[] {
  if (user_email) return [user_email as string];
  const destination = state.destinations.get(destination_id as string);
  return destination ? ((asObject(destination.config.email).addresses as string[]) ?? [destination.display_name]) : [];
}

function alerts(state: State): Outlet[] {
  const running = [...state.alerts.values()].filter(({ schedule }) => asObject(schedule).pause_status !== 'PAUSED');
  return running.map(({ id, display_name, evaluation, run_as, query_text }) => {
    const { subscriptions } = asObject(asObject(evaluation).notification);
    return {
      name: `alert ${display_name}`,
      readers: [
        ...permitted(state, `alertv2/${id}`),
        ...asObjects(subscriptions).flatMap((to) => subscribers(state, to)),
      ],
      runsAs: (Object.values(asObject(run_as))[0] as string) ?? DEPLOYER,
      queries: [query_text as string],
    };
  });
}

export const outletsOf = (state: State) => [...shares(state), ...dashboards(state), ...alerts(state)];
