import { type JsonObject, objectOf, objectsOf, textOf } from '../../model/common/json';
import { type AccessEntry, ME } from '../client/api';
import { path, UC } from '../client/client';
import { unless } from '../client/errors';
import { ALERTS, DASHBOARDS, directEntries, entryName, permissionsRoute } from '../live/content';
import { writeRepaired } from './outlet-repairs';
import type { Session } from './session';

/** The calls that narrow each kind of outlet. Each reads first, and writes only where there is something to change. */

interface LiveOutlet extends JsonObject {
  /** Of a share, whose name is its id and may be used again. */
  created_at?: number;
  lifecycle_state?: string;
}

export interface OutletKind {
  /** Undefined when it is gone or in the trash. */
  find(id: string, session: Session): Promise<LiveOutlet | undefined>;
  takeAway(id: string, leaving: { readers: string[]; tables: string[] }, session: Session): Promise<void>;
  /** Whether it runs its queries with other rights than its reader's. A hold turns that off. */
  running?: {
    /** What runs is a copy, which `set` renews. The provider does not notice when its own call for that has failed. */
    isPublished?: true;
    isOn(id: string, session: Session): Promise<boolean>;
    set(id: string, isOn: boolean, session: Session): Promise<void>;
  };
}

const SHARES = `${UC}/shares`;

const findIn =
  (base: string): OutletKind['find'] =>
  async (id, { client }) => {
    const live = await unless(client.get<LiveOutlet>(path(base, id)), 404);
    return (live?.lifecycle_state ?? 'ACTIVE') === 'ACTIVE' ? live : undefined;
  };

const takePermissions =
  (kind: 'alert' | 'dashboard'): OutletKind['takeAway'] =>
  async (id, { readers }, session) => {
    if (readers.length === 0) return;
    const route = permissionsRoute(kind, id);
    const entries = directEntries(await session.client.get<{ access_control_list?: AccessEntry[] }>(route));
    // Whoever applies must be able to go on.
    const me = (await session.client.get<{ userName: string }>(ME)).userName.toLowerCase();
    const kept = entries.filter((entry) => entryName(entry) === me || !readers.includes(entryName(entry)));
    if (kept.length === entries.length) return;
    await session.send({ method: 'PUT', route, body: { access_control_list: kept.map(objectOf) } });
  };

const takeFromShare: OutletKind['takeAway'] = async (name, { readers, tables }, session) => {
  const { client } = session;
  const route = path(SHARES, name, 'permissions');
  const holders = await client.list<{ principal?: string }>(route, 'privilege_assignments');
  const leaving = readers.filter((reader) => holders.some(({ principal }) => principal?.toLowerCase() === reader));
  for (const principal of leaving) {
    // The provider may be deleting the recipient meanwhile.
    await unless(session.send({ method: 'PATCH', route, body: { changes: [{ principal, remove: ['SELECT'] }] } }), 404);
  }
  const { objects } = await client.get<JsonObject>(path(SHARES, name), { include_shared_data: 'true' });
  const updates = objectsOf(objects)
    .filter((object) => tables.includes(textOf(object.name)?.toLowerCase() ?? ''))
    .map(({ name: table, data_object_type }) => ({ action: 'REMOVE', data_object: { name: table, data_object_type } }));
  if (updates.length > 0) await session.send({ method: 'PATCH', route: path(SHARES, name), body: { updates } });
};

export const OUTLET_KINDS = {
  share: { find: findIn(SHARES), takeAway: takeFromShare },
  dashboard: {
    find: findIn(DASHBOARDS),
    takeAway: takePermissions('dashboard'),
    running: {
      isPublished: true,
      async isOn(id, { client }) {
        const published = await unless(client.get<JsonObject>(path(DASHBOARDS, id, 'published')), 404);
        return published?.embed_credentials === true;
      },
      async set(id, isOn, session) {
        const live = await session.client.get<JsonObject>(path(DASHBOARDS, id));
        const body = { embed_credentials: isOn, warehouse_id: live.warehouse_id };
        await writeRepaired(live, session, (repairs) =>
          session.send({ method: 'POST', route: path(DASHBOARDS, id, 'published'), body: { ...body, ...repairs } }),
        );
      },
    },
  },
  alert: {
    find: findIn(ALERTS),
    takeAway: takePermissions('alert'),
    running: {
      async isOn(id, { client }) {
        return objectOf((await client.get<JsonObject>(path(ALERTS, id))).schedule).pause_status !== 'PAUSED';
      },
      async set(id, isOn, session) {
        const { client } = session;
        const live = await client.get<JsonObject>(path(ALERTS, id));
        const schedule = { ...objectOf(live.schedule), pause_status: isOn ? 'UNPAUSED' : 'PAUSED' };
        await writeRepaired(live, session, (repairs) => {
          const changes = { schedule, ...repairs };
          const route = `${path(ALERTS, id)}?update_mask=${Object.keys(changes).join(',')}`;
          return client.call('PATCH', route, { ...live, ...changes });
        });
      },
    },
  },
} satisfies Record<string, OutletKind>;
