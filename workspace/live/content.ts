import { type JsonObject, objectOf } from '../../model/common/json';
import { type AccessEntry, ME } from '../client/api';
import { path } from '../client/client';
import type { Reader } from './reader';

/** Alerts, dashboards, Genie spaces and warehouses as they are in the workspace. */

export const ALERTS = '/api/2.0/alerts';
export const DASHBOARDS = '/api/2.0/lakeview/dashboards';
export const WAREHOUSES = '/api/2.0/sql/warehouses';

export interface LiveWarehouse {
  id: string;
  name: string;
  enable_serverless_compute?: boolean;
  tags?: { custom_tags?: { key: string; value?: string }[] };
}

export interface LiveContent extends JsonObject {
  id?: string;
  dashboard_id?: string;
  display_name?: string;
  parent_path?: string;
  warehouse_id?: string;
  lifecycle_state?: string;
  serialized_dashboard?: string;
}

export type ContentKind = 'alert' | 'dashboard' | 'Genie space' | 'warehouse';

const PERMISSIONS: Record<ContentKind, string> = {
  alert: 'alertsv2',
  dashboard: 'dashboards',
  'Genie space': 'genie',
  warehouse: 'sql/warehouses',
};

export function permissionsRoute(kind: ContentKind, id: string): string {
  return path(`/api/2.0/permissions/${PERMISSIONS[kind]}`, id);
}

export function entryName(entry: AccessEntry): string {
  return entry.group_name ?? (entry.user_name ?? entry.service_principal_name ?? '').toLowerCase();
}

/** The direct permissions, without those that Databricks gives workspace admins. */
export async function readPermissions(
  reader: Reader,
  kind: ContentKind,
  id: string,
  title: string,
): Promise<AccessEntry[] | undefined> {
  const reply = await reader.attempt(`the permissions of ${kind} ${title}`, () =>
    reader.client.get<{ access_control_list?: AccessEntry[] }>(permissionsRoute(kind, id)),
  );
  return reply && directEntries(reply);
}

export function directEntries(reply: { access_control_list?: AccessEntry[] }): AccessEntry[] {
  return (reply.access_control_list ?? []).flatMap(
    ({ all_permissions: levels = [], user_name, group_name, service_principal_name }) =>
      levels
        .filter(({ inherited }) => !inherited && group_name !== 'admins')
        .map(({ permission_level }) => ({ user_name, group_name, service_principal_name, permission_level })),
  );
}

export async function callerName({ client }: Reader): Promise<string> {
  return (await client.get<{ userName: string }>(ME)).userName.toLowerCase();
}

export function listContent(reader: Reader, kind: 'alert' | 'dashboard'): Promise<LiveContent[] | undefined> {
  return reader.list<LiveContent>(`the ${kind}s`, kind === 'alert' ? ALERTS : DASHBOARDS, `${kind}s`);
}

export function contentId(live: LiveContent): string {
  return live.dashboard_id ?? live.id ?? '';
}

/** Null when it is gone or in the trash. */
export async function readContent(
  reader: Reader,
  kind: 'alert' | 'dashboard',
  id: string,
): Promise<LiveContent | null | undefined> {
  const live = await reader.find<LiveContent>(`${kind} ${id}`, path(kind === 'alert' ? ALERTS : DASHBOARDS, id));
  return live?.lifecycle_state && live.lifecycle_state !== 'ACTIVE' ? null : live;
}

/** Null when it was never published. */
export function readPublished(reader: Reader, id: string): Promise<{ embed_credentials?: boolean } | null | undefined> {
  return reader.find(`the published version of dashboard ${id}`, path(DASHBOARDS, id, 'published'));
}

export function listWarehouses(reader: Reader): Promise<LiveWarehouse[] | undefined> {
  return reader.list<LiveWarehouse>('the warehouses', WAREHOUSES, 'warehouses');
}

export function parseDocument(text: string | undefined): JsonObject {
  try {
    return objectOf(JSON.parse(text ?? '{}'));
  } catch {
    return {};
  }
}
