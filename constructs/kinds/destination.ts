import { addressOf } from '../../model/addresses';
import type { Channel, Destination } from '../../model/kinds/destination';
import { NotificationDestination } from '../terraform/bindings';
import type { Emitter } from '../terraform/emitter';

function configOf(channel: Channel, emitter: Emitter): object {
  switch (channel.type) {
    case 'email':
      return { email: { addresses: emitter.escape.deep(channel.addresses) } };
    case 'slack':
      return { slack: { url: emitter.secret(channel.url) } };
    case 'teams':
      return { microsoftTeams: { url: emitter.secret(channel.url) } };
    case 'pagerduty':
      return { pagerduty: { integrationKey: emitter.secret(channel.integrationKey) } };
    case 'webhook':
      return {
        genericWebhook: {
          url: emitter.secret(channel.url),
          username: emitter.secret(channel.username),
          password: emitter.secret(channel.password),
        },
      };
  }
}

export function emitDestination(destination: Destination, emitter: Emitter): void {
  const { channel, title } = destination;
  if (!channel) return emitter.forget(destination);
  emitter.resource(NotificationDestination, addressOf(destination), {
    displayName: emitter.escape.text(title),
    config: configOf(channel, emitter),
  });
}

export function destinationId(name: string, emitter: Emitter): string {
  const { estate, escape } = emitter;
  return escape.text(estate.destinations.get(name)?.id) ?? emitter.attribute({ kind: 'destination', name }, 'id');
}
