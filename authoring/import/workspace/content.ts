import { CONTENT_LEVELS } from '../../../compiler';
import { unchecked } from '../../../model/unchecked';
import { withoutWorkspacePrefix } from '../../../workspace/client/api';
import { entryName } from '../../../workspace/live/content';
import type { LiveItem } from '../../../workspace/live/content-snapshot';
import { alertSpec } from '../alert';
import { dashboardSpec } from '../dashboard';
import { genieSpec } from '../genie';
import type { PrincipalNames } from './principals';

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
        Object.keys(CONTENT_LEVELS).find((word) => CONTENT_LEVELS[word] === entry.permission_level) ??
          (entry.permission_level === 'IS_OWNER'
            ? undefined
            : entry.permission_level && unchecked(entry.permission_level)),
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
