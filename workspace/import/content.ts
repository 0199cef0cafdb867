import { CONTENT_LEVELS } from '../../compiler/permissions';
import type { JsonObject } from '../../compiler/source/values';
import { sortedBy } from '../../compiler/text';
import { alertSpec } from '../../formats/import/alert';
import { dashboardSpec } from '../../formats/import/dashboard';
import { genieSpec } from '../../formats/import/genie';
import { type AccessEntry, withoutWorkspacePrefix } from '../api';
import { getSpace, listSpaces, unmarkedDescription } from '../genie';
import {
  contentId,
  entryName,
  listContent,
  parseDocument,
  readContent,
  readPermissions,
  readPublished,
} from '../live/content';
import { mapLimited, type Reader } from '../live/reader';
import type { PrincipalNames } from './principals';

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

export interface Names {
  principals: PrincipalNames;
  warehouse: (id: string) => string | undefined;
  destination: (id: string) => string;
}

export function contentSpec(
  item: LiveItem,
  { principals, warehouse, destination }: Names,
  note: (text: string) => void,
): Record<string, unknown> {
  const { kind, document } = item;
  const what = `${kind} "${item.title}"`;
  const { spec, notes } =
    kind === 'alert'
      ? alertSpec(document, { destination, principal: (id) => principals.of(id) ?? id })
      : kind === 'dashboard'
        ? dashboardSpec(document)
        : genieSpec(document);
  for (const text of notes) note(`${what}: ${text}`);
  const levels = (item.permissions ?? []).map(
    (entry) =>
      [
        principals.of(entryName(entry)),
        Object.keys(CONTENT_LEVELS).find((word) => CONTENT_LEVELS[word] === entry.permission_level),
      ] as const,
  );
  // A list that lacked one entry would revoke it.
  const isComplete = levels.every(([name, level]) => name !== undefined && level !== undefined);
  if (!isComplete) {
    note(
      `${what}: its permissions are left as they are, since specs cannot say one of them, such as that of a workspace-local group`,
    );
  }
  return {
    title: item.title,
    adopt: true,
    id: item.id,
    folder: withoutWorkspacePrefix(item.folder),
    warehouse: item.warehouseId && warehouse(item.warehouseId),
    permissions: isComplete && levels.length > 0 ? new Map(levels) : undefined,
    ...item.own,
    ...spec,
  };
}
