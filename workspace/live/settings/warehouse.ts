import { getPath, objectOf, objectsOf, textOf } from '../../../model/common/json';
import { type AccessEntry, ME } from '../../client/api';
import { directEntries, entryName, permissionsRoute } from '../content';
import { entriesOf, ROUTES, type Setting, type Target } from './setting';

/** The tags of a warehouse, and the permissions of one that keeps its owner. */

/** An edit stands for the whole warehouse, so it repeats these. */
const EDITABLE = [
  'name',
  'cluster_size',
  'min_num_clusters',
  'max_num_clusters',
  'auto_stop_mins',
  'warehouse_type',
  'enable_photon',
  'enable_serverless_compute',
  'spot_instance_policy',
  'instance_profile_arn',
  'channel',
];

export const tags: Setting = {
  kinds: ['warehouse'],
  argument: 'tags',
  others: 'replaced',
  isResent: true,
  read: ({ info }) =>
    new Map(
      objectsOf(getPath(info, 'tags.custom_tags')).map(({ key, value }) => [textOf(key) ?? '', textOf(value) ?? '']),
    ),
  write(goal, _, { name, info }) {
    const kept = Object.fromEntries(EDITABLE.map((field) => [field, info[field]]));
    const body = { ...kept, tags: { custom_tags: [...goal].map(([key, value]) => ({ key, value })) } };
    return { method: 'POST', route: `${ROUTES.warehouse(name)}/edit`, body };
  },
};

const PRINCIPAL_FIELDS = ['user_name', 'group_name', 'service_principal_name'] as const;

/** `group_name analysts` */
const holderOf = (entry: AccessEntry): string => `${PRINCIPAL_FIELDS.find((name) => entry[name])} ${entryName(entry)}`;

/** The owner is among those kept, and so is whoever applies, who must be able to go on. */
async function accessTo({ name, client }: Target): Promise<{ entries: AccessEntry[]; kept: AccessEntry[] }> {
  const me = (await client.get<{ userName: string }>(ME)).userName.toLowerCase();
  const entries = directEntries(await client.get(permissionsRoute('warehouse', name)));
  const owners = entries.filter(({ permission_level }) => permission_level === 'IS_OWNER');
  const own = entries.find((entry) => entryName(entry) === me) ?? { user_name: me };
  const isOwner = owners.map(entryName).includes(me);
  return { entries, kept: isOwner ? owners : [...owners, { ...own, permission_level: 'CAN_MANAGE' }] };
}

const idOf = (holder: string): string => holder.slice(holder.indexOf(' ') + 1);

export const permissions: Setting = {
  kinds: ['warehouse'],
  others: 'replaced',
  isAccess: true,
  async read(target) {
    const { entries, kept } = await accessTo(target);
    const isKept = ([holder]: [string, string]): boolean => kept.map(entryName).includes(idOf(holder));
    const live = entries.map((entry): [string, string] => [holderOf(entry), entry.permission_level ?? '']);
    // Those who are kept have whatever level the specs give them.
    const covered = [...entriesOf(target.wanted.permissions)].filter(isKept);
    return new Map([...live.filter((entry) => !isKept(entry)), ...covered]);
  },
  async write(goal, _, target) {
    const { kept } = await accessTo(target);
    const others = [...goal]
      .filter(([holder]) => !kept.map(entryName).includes(idOf(holder)))
      .map(([holder, permission_level]) => ({
        [holder.slice(0, holder.indexOf(' '))]: idOf(holder),
        permission_level,
      }));
    const body = { access_control_list: [...kept.map(objectOf), ...others] };
    return { method: 'PUT', route: permissionsRoute('warehouse', target.name), body };
  },
};
