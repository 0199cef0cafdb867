import type { JsonObject } from '../../model/common/json';
import { sortedBy } from '../../model/common/text';
import type { AccessEntry } from '../client/api';
import { getSpace, listSpaces, unmarkedDescription } from '../client/genie';
import { contentId, listContent, parseDocument, readContent, readPermissions, readPublished } from './content';
import { mapLimited } from '../client/limited';
import type { Reader } from './reader';

export const INCLUDES = { alerts: 'alert', dashboards: 'dashboard', genie: 'Genie space' } as const;

export type Include = keyof typeof INCLUDES;

export interface LiveItem {
  kind: (typeof INCLUDES)[Include];
  id: string;
  title: string;
  folder?: string;
  warehouseId?: string;
  /** The alert itself, or the document of a dashboard or space. */
  document: JsonObject;
  own: Record<string, unknown>;
  permissions?: AccessEntry[];
}

async function readItems(kind: LiveItem['kind'], reader: Reader): Promise<(LiveItem | undefined)[]> {
  if (kind === 'Genie space') {
    return mapLimited(
      (await reader.attempt('the Genie spaces', () => listSpaces(reader.client))) ?? [],
      async ({ space_id: id, title = id }) => {
        const space = await reader.attempt(`Genie space ${title}`, () => getSpace(reader.client, id));
        const own = { description: (space && unmarkedDescription(space)) || undefined };
        return (
          space && {
            kind,
            id,
            title,
            folder: space.parent_path,
            warehouseId: space.warehouse_id,
            document: parseDocument(space.serialized_space),
            own,
          }
        );
      },
    );
  }
  return mapLimited((await listContent(reader, kind)) ?? [], async (listed) => {
    const id = contentId(listed);
    const live = await readContent(reader, kind, id);
    if (!live) return undefined;
    const document = kind === 'alert' ? live : parseDocument(live.serialized_dashboard);
    return {
      kind,
      id,
      title: live.display_name ?? id,
      folder: live.parent_path,
      warehouseId: live.warehouse_id,
      document,
      own: {},
    };
  });
}

/** Those that name the catalog. */
export async function readContentOf(
  catalog: string,
  includes: readonly Include[],
  reader: Reader,
  note: (text: string) => void,
): Promise<LiveItem[]> {
  const found: LiveItem[] = [];
  for (const include of includes) {
    const all = (await readItems(INCLUDES[include], reader)).filter((item) => item !== undefined);
    const words = (item: LiveItem): string[] =>
      JSON.stringify(item.document)
        .replace(/\\[nrt]/g, ' ')
        .toLowerCase()
        .split(/[^\p{L}\p{N}_-]+/u);
    const related = all.filter((item) => words(item).includes(catalog));
    if (related.length < all.length) {
      note(`${all.length - related.length} of the ${INCLUDES[include]}s do not name ${catalog}, and are left out`);
    }
    found.push(...related);
  }
  const complete = await mapLimited(found, async (item) => {
    const published = item.kind === 'dashboard' ? await readPublished(reader, item.id) : {};
    if (published === null) note(`dashboard "${item.title}" is left out: it is a draft, and an apply would publish it`);
    const own = { ...item.own, embed_credentials: published?.embed_credentials || undefined };
    return published
      ? [{ ...item, own, permissions: await readPermissions(reader, item.kind, item.id, item.title) }]
      : [];
  });
  return sortedBy(complete.flat(), ({ title, id }) => `${title} ${id}`);
}
