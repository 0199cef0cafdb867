import { type LiveSpace, withoutWorkspacePrefix } from './api';
import { type Client, path } from './client';
import { unless, WorkspaceError } from './errors';

/**
 * Finding our own Genie space. Its id is chosen by the server and kept in no state, so the space carries its key in the
 * last line of its description. That line is written by the call that creates it, so no space ever exists without it.
 */

export const SPACES = '/api/2.0/genie/spaces';

const MARK = /\s*\[Managed by Lakeform: (.+)\]\s*$/;

export function markedDescription(description: string | undefined, key: string): string {
  return `${description ? `${description}\n\n` : ''}[Managed by Lakeform: ${key}]`;
}

export function unmarkedDescription(space: LiveSpace): string {
  return (space.description ?? '').replace(MARK, '');
}

export function keyOf(space: LiveSpace): string | undefined {
  return MARK.exec(space.description ?? '')?.[1];
}

export function listSpaces(client: Client): Promise<LiveSpace[]> {
  return client.list<LiveSpace>(SPACES, 'spaces', { page_size: '100' });
}

export function getSpace(client: Client, id: string): Promise<LiveSpace> {
  return client.get<LiveSpace>(path(SPACES, id), { include_serialized_space: 'true' });
}

export interface Wanted {
  key: string;
  folder: string;
  title?: string;
  adopt_id?: string;
  space?: unknown;
}

function idsIn(document: string | undefined): string[] {
  return document?.match(/(?<="id":\s*")[0-9a-f]{32}/g) ?? [];
}

/** Ours, if it exists. `namesake` is someone else's space that has the wanted title in the wanted folder. */
export async function findSpace(
  client: Client,
  wanted: Wanted,
  listed?: LiveSpace[],
): Promise<{ space?: LiveSpace; namesake?: LiveSpace }> {
  if (wanted.adopt_id !== undefined) return { space: await getSpace(client, wanted.adopt_id) };
  const all = listed ?? (await listSpaces(client));
  const fetch = async (spaces: LiveSpace[], skipped: (space: LiveSpace) => number[]): Promise<LiveSpace[]> =>
    (await Promise.all(spaces.map((space) => unless(getSpace(client, space.space_id), ...skipped(space))))).flatMap(
      (space) => space ?? [],
    );
  const inFolder = (space: LiveSpace): boolean => withoutWorkspacePrefix(space.parent_path) === wanted.folder;
  const marked = await fetch(
    all.filter((space) => keyOf(space) === wanted.key),
    () => [404],
  );
  const [space, second] = marked.length > 1 && marked.some(inFolder) ? marked.filter(inFolder) : marked;
  if (space && second) {
    throw new WorkspaceError(
      `Genie spaces ${space.space_id} and ${second.space_id} both say that they are ${wanted.key}. Take that line out of the copy's description.`,
    );
  }
  if (space || wanted.space === undefined) return { space };
  // Someone may have edited the line away. The ids inside the space then still tell.
  const ids = idsIn(JSON.stringify(wanted.space));
  const candidates = all.filter((other) => keyOf(other) === undefined && (!other.parent_path || inFolder(other)));
  // A space of another title that cannot be exported is not worth stopping for.
  const skipped = ({ title }: LiveSpace): number[] => (title === wanted.title ? [403, 404] : [400, 403, 404, 500]);
  const unmarked = (await fetch(candidates, skipped)).filter(inFolder);
  const edited = unmarked.find((other) => idsIn(other.serialized_space).some((id) => ids.includes(id)));
  return { space: edited, namesake: unmarked.find((other) => other !== edited && other.title === wanted.title) };
}
