import { z } from 'zod';
import { listed, quoted, sortedBy } from '../../model/common/text';
import { type AlertRecipient, type Channel, recipientName, type Secret } from '../../model/kinds/destination';
import { EMAIL, user } from '../../model/kinds/principal';
import type { Origin } from '../../model/source/origin';
import type { Context } from '../resolve/context';
import { defineKind } from '../resolve/kind';
import { environments, list, oneOrMore, optional, required, struct, text } from '../schema/builders';

/** Terraform keeps these names for itself. */
const VARIABLE = /^(?!(source|version|providers|count|for_each|lifecycle|depends_on|locals)$)[A-Za-z_]\w*$/;

export const secret = struct({
  secret: required(
    text.regex(VARIABLE, 'use letters, digits and _, and not a word that Terraform reserves'),
    'The sensitive Terraform variable that holds it; set TF_VAR_<name>.',
  ),
});
const secretOrText = z.union([text, secret]);
const address = text.regex(EMAIL, 'write an e-mail address');

export const destinationSchema = struct({
  title: optional(text.min(1), 'Its name in Databricks. Default: its name here.'),
  email: optional(
    z.union([list(address).min(1), struct({ addresses: required(list(address).min(1), 'Who gets the mail.') })]),
    'E-mail addresses.',
  ),
  slack: optional(
    struct({ url: required(secretOrText, 'The incoming webhook, as {secret: name}.') }),
    'A Slack channel.',
  ),
  teams: optional(
    struct({ url: required(secretOrText, 'The incoming webhook, as {secret: name}.') }),
    'A Microsoft Teams channel.',
  ),
  pagerduty: optional(
    struct({ integration_key: required(secretOrText, 'The key, as {secret: name}.') }),
    'A PagerDuty service.',
  ),
  webhook: optional(
    struct({
      url: required(secretOrText, 'An https URL, or {secret: name} when it holds a token.'),
      username: optional(secretOrText, 'For basic authentication.'),
      password: optional(secretOrText, 'For basic authentication, as {secret: name}.'),
    }),
    'Any HTTPS endpoint.',
  ),
  id: optional(text.min(1), 'The id of a destination that something else creates.'),
  environments,
});

const CHANNELS = ['email', 'slack', 'teams', 'pagerduty', 'webhook', 'id'] as const;

function channelOf(spec: z.output<typeof destinationSchema>, at: Origin, { problems }: Context): Channel | undefined {
  const hidden = (value: Secret | string, ...path: string[]): Secret => {
    if (typeof value !== 'string') return value;
    problems.add(
      'plain-secret',
      at.get(...path).key,
      `${path.join('.')} is a credential, and would be written to synth output`,
    );
    return { secret: '' };
  };
  const { email, slack, teams, pagerduty, webhook } = spec;
  if (email) {
    return { type: 'email', addresses: (Array.isArray(email) ? email : email.addresses).map((to) => to.toLowerCase()) };
  }
  if (slack) return { type: 'slack', url: hidden(slack.url, 'slack', 'url') };
  if (teams) return { type: 'teams', url: hidden(teams.url, 'teams', 'url') };
  if (pagerduty) {
    return { type: 'pagerduty', integrationKey: hidden(pagerduty.integration_key, 'pagerduty', 'integration_key') };
  }
  if (!webhook) return undefined;
  if (typeof webhook.url === 'string' && !webhook.url.startsWith('https://')) {
    problems.add('invalid-value', at.get('webhook', 'url'), 'a webhook must be an https URL', 'start it with https://');
  }
  const password = webhook.password === undefined ? undefined : hidden(webhook.password, 'webhook', 'password');
  return { type: 'webhook', url: webhook.url, username: webhook.username, password };
}

export const destinations = defineKind({
  key: 'destinations',
  label: 'destination',
  description: 'Where alerts are sent, other than to single users.',
  namespace: 'destination',
  schema: destinationSchema,
  resolve(entry, context) {
    const { name, spec, at } = entry;
    if (!context.oneOf(spec, at, CHANNELS)) {
      context.missing(entry, 'this destination has no channel', `add ${listed(CHANNELS, 'or')}`);
    }
    context.estate.destinations.set(name, {
      kind: 'destination',
      name,
      at,
      title: spec.title ?? name,
      channel: channelOf(spec, at, context),
      id: spec.id,
    });
  },
});

export function resolveRecipients(
  written: readonly string[] | undefined,
  list: Origin,
  context: Context,
): AlertRecipient[] {
  const recipients = (written ?? []).flatMap((name, index): AlertRecipient[] => {
    const at = list.get(index);
    if (EMAIL.test(name)) return [{ at, user: user(name) }];
    if (context.declared('principal').has(name) && !context.declared('destination').has(name.toLowerCase())) {
      context.problems.add(
        'unknown-reference',
        at,
        `an alert cannot be sent to ${quoted(name)}`,
        'name a destination or an e-mail address',
      );
      return [];
    }
    const destination = context.find('destination', name, at);
    return destination === undefined ? [] : [{ at, destination }];
  });
  return sortedBy(recipients, recipientName);
}

export const routeSchema = oneOrMore(text);

export const routes = defineKind({
  key: 'routes',
  label: 'route',
  description: 'Who hears of an alert, by its severity: destinations and e-mail addresses.',
  namespace: 'route',
  schema: routeSchema,
  resolve({ name, spec, at }, context) {
    context.estate.routes.set(name.toLowerCase(), { at, recipients: resolveRecipients(spec, at, context) });
  },
});
