import type { z } from 'zod';
import type { WorkspaceObject } from '../../model/parts/workspace-object';
import type { Context } from '../resolve/context';
import type { Entry } from '../resolve/entry';
import { environments, flag, folderPath, optional, text } from '../schema/builders';
import { CONTENT_LEVELS, permissionsKey, resolvePermissions } from './permissions';

export const adoptionKeys = {
  adopt: optional(flag, 'true: take over the object that id names.'),
  id: optional(text.min(1), 'The id of the object that exists already.'),
};

export const workspaceObjectKeys = {
  title: optional(text.trim().min(1), 'Its name in Databricks. Default: its name here.'),
  warehouse: optional(text, "The warehouse that it runs on. Default: the project's."),
  folder: optional(folderPath, "The workspace folder that holds it. Default: the project's."),
  permissions: permissionsKey(CONTENT_LEVELS),
  ...adoptionKeys,
  environments,
};

export function adoptedId(entry: Entry<{ adopt?: boolean; id?: string }>, context: Context): string | undefined {
  const { spec, at } = entry;
  if (spec.adopt && spec.id === undefined) {
    context.missing(entry, 'adopt needs the id of the object', 'add id; it stands in the URL of the object');
  }
  if (!spec.adopt) context.forbid(spec, at, ['id'], 'without adopt: true');
  return spec.adopt ? spec.id : undefined;
}

export function workspaceObject(
  entry: Entry<z.output<z.ZodObject<typeof workspaceObjectKeys>>>,
  context: Context,
): WorkspaceObject {
  const { name, spec, at } = entry;
  return {
    name,
    at,
    title: spec.title ?? name,
    warehouse:
      spec.warehouse === undefined
        ? context.requireWarehouse(at)
        : (context.find('warehouse', spec.warehouse, at.get('warehouse')) ?? ''),
    folder: spec.folder ?? context.estate.folder,
    permissions: resolvePermissions(spec.permissions, CONTENT_LEVELS, at, context),
    adoptId: adoptedId(entry, context),
  };
}

/** Databricks gives the second of two objects with one title in a folder another title, which never settles. */
export function checkTitles(objects: Iterable<WorkspaceObject>, context: Context): void {
  context.distinct('the title', [...objects], ({ folder, title, at }) => ({
    name: `${folder}/${title}`,
    at: at.get('title'),
  }));
}
