import { getPath, listOf, textOf } from '../../../model/common/json';
import { isWithin } from '../../../model/kinds/storage';
import { entriesOf, patch, type Setting, type SettingName, type SettingsKind } from './setting';
import { alias, history, partitions } from './shared-tables';
import { permissions, tags } from './warehouse';
import { workspaces } from './workspaces';

/**
 * The settings that the provider does not keep as the specs say: it sends no empty value and no change of a share's
 * history, and it can unbind the workspace that applies or take a warehouse from its owner. The runner puts them right,
 * and `drift` compares them, both from this table.
 */

const field =
  (name: string): Setting['read'] =>
  ({ info }) =>
    entriesOf(info[name]);

const always = (): boolean => true;
const sentByProvider = { others: 'kept', isSent: true, opens: always } as const;

const TABLE: Record<SettingName, Setting> = {
  description: {
    kinds: ['storage_credential', 'external_location', 'recipient', 'share'],
    argument: 'comment',
    others: 'kept, and drift',
    read: ({ info }) => entriesOf(textOf(info.comment)?.trim()),
    write: (goal, _, target) => patch(target, { comment: goal.get('') ?? '' }),
  },
  properties: {
    kinds: ['catalog', 'schema'],
    argument: 'properties',
    others: 'kept',
    isResent: true,
    read: field('properties'),
    write: (goal, _, target) => patch(target, { properties: Object.fromEntries(goal) }),
  },
  predictive_optimization: {
    kinds: ['catalog', 'schema'],
    argument: 'enable_predictive_optimization',
    others: 'kept',
    read({ info: { enable_predictive_optimization: live = 'INHERIT' }, wanted }) {
      return entriesOf(live === 'INHERIT' && !wanted.predictive_optimization ? undefined : live);
    },
    write: (goal, _, target) => patch(target, { enable_predictive_optimization: goal.get('') ?? 'INHERIT' }),
  },
  allowed_ips: {
    kinds: ['recipient'],
    argument: 'ip_access_list',
    others: 'replaced',
    read({ info }) {
      const addresses = listOf(getPath(info, 'ip_access_list.allowed_ip_addresses'));
      return new Map(addresses.map((address) => [textOf(address) ?? '', 'allowed']));
    },
    write: (goal, _, target) => patch(target, { ip_access_list: { allowed_ip_addresses: [...goal.keys()] } }),
    opens: always,
  },
  history,
  as: alias,
  partitions,
  url: {
    kinds: ['external_location'],
    argument: 'url',
    ...sentByProvider,
    read: ({ info }) => entriesOf(textOf(info.url)?.replace(/(?<=[^/])\/$/, '')),
    // A location that is in use takes a new URL only by force, which strands nothing if the new one holds the old.
    before: (live, goal) => (isWithin(live.get('') ?? '', goal.get('') ?? '') ? goal : live),
    write(goal, _, target) {
      const { credential, read_only } = target.wanted;
      const body = { url: goal.get(''), credential_name: credential, read_only: read_only && true, force: true };
      return patch(target, body);
    },
  },
  credential: {
    kinds: ['external_location'],
    argument: 'credential_name',
    ...sentByProvider,
    read: field('credential_name'),
  },
  read_only: {
    kinds: ['storage_credential', 'external_location'],
    argument: 'read_only',
    ...sentByProvider,
    read: ({ info }) => entriesOf(String(info.read_only === true)),
  },
  isolated: {
    kinds: workspaces.kinds,
    argument: 'isolation_mode',
    ...sentByProvider,
    read: ({ info }) => entriesOf(String(textOf(info.isolation_mode)?.endsWith('ISOLATED') === true)),
  },
  workspaces,
  tags,
  permissions,
};

export function settingsOf(kind: SettingsKind): [SettingName, Setting][] {
  return (Object.entries(TABLE) as [SettingName, Setting][]).filter(([, { kinds }]) => kinds.includes(kind));
}
