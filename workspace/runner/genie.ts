import { type AccessEntry, type LiveSpace, ME } from '../client/api';
import { path } from '../client/client';
import { unless, WorkspaceError } from '../client/errors';
import { findSpace, markedDescription, SPACES } from '../client/genie';
import { retrying } from '../client/http';
import type { Session } from './session';
import type { GenieTask } from './task';

export async function applyGenieSpace(task: GenieTask, session: Session): Promise<void> {
  const { client } = session;
  const body = {
    title: task.title,
    description: markedDescription(task.description, task.key),
    warehouse_id: session.warehouseId,
    parent_path: task.folder,
    serialized_space: JSON.stringify(task.space),
  };
  await session.makeFolder(task.folder);
  // A create that seems to fail may have happened, so each try looks for the space first.
  const id = await retrying([0, 429, 503], async () => {
    const { space, namesake } = await findSpace(client, task);
    if (space) {
      await client.once('PATCH', path(SPACES, space.space_id), body);
      return space.space_id;
    }
    if (namesake) {
      throw new WorkspaceError(
        `${task.folder} has a Genie space called "${task.title}" already. To take it over, set adopt: true and id: ${namesake.space_id}.`,
      );
    }
    return (await client.once<LiveSpace>('POST', SPACES, body)).space_id;
  });
  session.log(`Genie space "${task.title}" is ${id}`);
  if (!task.permissions) return;
  await client.call('PUT', path('/api/2.0/permissions/genie', id), {
    access_control_list: await withCaller(task.permissions, session),
  });
}

/** The list replaces all direct permissions, and whoever applies must be able to apply again. */
async function withCaller(permissions: AccessEntry[], { client }: Session): Promise<AccessEntry[]> {
  const name = (await client.get<{ userName: string }>(ME)).userName.toLowerCase();
  const others = permissions.filter((entry) => (entry.user_name ?? entry.service_principal_name) !== name);
  return [
    ...others,
    { [name.includes('@') ? 'user_name' : 'service_principal_name']: name, permission_level: 'CAN_MANAGE' },
  ];
}

export async function trashGenieSpace(key: string, folder: string, session: Session): Promise<void> {
  const { space } = await findSpace(session.client, { key, folder });
  if (!space) return;
  session.log(`moving Genie space ${space.space_id} to the trash`);
  await unless(session.client.call('DELETE', path(SPACES, space.space_id)), 404);
}
