import { found, invalid } from './errors';
import { asObject, type Json, omit, required } from './json';
import { page } from './paging';
import type { Call, Routes } from './routing';
import type { Destination, State } from './state';

const DESTINATIONS = '/api/2.0/notification-destinations';

const TYPES: Record<string, string> = {
  email: 'EMAIL',
  slack: 'SLACK',
  microsoft_teams: 'MICROSOFT_TEAMS',
  pagerduty: 'PAGERDUTY',
  generic_webhook: 'WEBHOOK',
};

/** Every setting but e-mail addresses is a secret, of which a reply says only that it is set. */
function withoutSecrets(destination: Destination): Destination {
  const [kind = ''] = Object.keys(destination.config);
  if (kind === 'email') return destination;
  const secrets = Object.keys(asObject(destination.config[kind])).filter((field) => !field.endsWith('_set'));
  return { ...destination, config: { [kind]: Object.fromEntries(secrets.map((field) => [`${field}_set`, true])) } };
}

function save(state: State, fields: Json, id: string): Destination {
  const config = asObject(fields.config);
  const [kind = '', ...others] = Object.keys(config);
  const destination_type = TYPES[kind];
  if (!destination_type || others.length > 0) {
    throw invalid(`config needs exactly one of ${Object.keys(TYPES).join(', ')}.`);
  }
  const previousType = state.destinations.get(id)?.destination_type ?? destination_type;
  if (previousType !== destination_type) throw invalid('The type of a destination cannot change.');
  const destination = { id, display_name: required(fields, 'display_name'), destination_type, config };
  state.destinations.set(id, destination);
  return withoutSecrets(destination);
}

const get = ({ state, params }: Call) => found(state.destinations.get(params.id), `Destination '${params.id}'`);

export const destinationRoutes: Routes = {
  [`POST ${DESTINATIONS}`]: ({ state, body }) => save(state, body, state.nextUuid()),
  [`GET ${DESTINATIONS}`]: (call) => {
    const results = [...call.state.destinations.values()].map((destination) => omit(destination, ['config']));
    return page(call, 'results', results);
  },
  [`GET ${DESTINATIONS}/:id`]: (call) => withoutSecrets(get(call)),
  [`PATCH ${DESTINATIONS}/:id`]: (call) => save(call.state, { ...get(call), ...call.body }, call.params.id),
  [`DELETE ${DESTINATIONS}/:id`]: (call) => void call.state.destinations.delete(get(call).id),
};
