import { isHeldDefinition, isHoldFunction } from '../../formats/sql/hold';
import { compare, sortedBy } from '../../model/common/text';
import { type SecurableKind, securableType } from '../../model/privileges';
import type { LiveAttachment, LiveFunction, LiveObject, LiveTable } from '../client/api';
import { path, UC } from '../client/client';
import { mapLimited } from '../client/limited';
import type { Reader } from './reader';

/** Unity Catalog objects as they are in the workspace. */

export type Grants = Map<string, string[]>;
export type Tags = Map<string, string>;

export interface Named {
  kind: SecurableKind;
  name: string;
}

export interface LiveSecurable extends Named {
  info: LiveTable & LiveFunction;
  /** These are undefined when they could not be read, or were not asked for. */
  grants?: Grants;
  tags?: Tags;
  columnTags: Map<string, Tags>;
}

export interface Wanted {
  tags: boolean;
  /** Each column's tags take a call of their own. */
  columnTags: (column: string) => boolean;
}

export const NO_TAGS: Wanted = { tags: false, columnTags: () => false };

export function grantsRoute({ kind, name }: Named): string {
  return path(`${UC}/permissions`, securableType(kind), name);
}

export async function readGrants(reader: Reader, object: Named): Promise<Grants | undefined> {
  const items = await reader.list<{ principal?: string; privileges?: string[] }>(
    `the grants on ${object.name}`,
    grantsRoute(object),
    'privilege_assignments',
  );
  if (!items) return undefined;
  const grants: Grants = new Map();
  // A principal that was deleted has no name, and no access.
  for (const { principal, privileges = [] } of sortedBy(items, (item) => item.principal ?? '')) {
    if (principal) grants.set(principal, [...(grants.get(principal) ?? []), ...privileges].sort(compare));
  }
  return grants;
}

async function readTags(reader: Reader, type: string, name: string): Promise<Tags | undefined> {
  const route = path(`${UC}/entity-tag-assignments`, `${type}s`, name, 'tags');
  const items = await reader.list<{ tag_key: string; tag_value?: string }>(
    `the tags of ${name}`,
    route,
    'tag_assignments',
  );
  return items && new Map(sortedBy(items, (item) => item.tag_key).map((item) => [item.tag_key, item.tag_value ?? '']));
}

const ROUTES: Partial<Record<SecurableKind, string>> = {
  model: `${UC}/models`,
  index: '/api/2.0/vector-search/indexes',
  'storage credential': `${UC}/storage-credentials`,
  'external location': `${UC}/external-locations`,
};

/** Null when it does not exist, and undefined when it cannot be read. */
export function readInfo(reader: Reader, { kind, name }: Named): Promise<LiveSecurable['info'] | null | undefined> {
  return reader.find(`${kind} ${name}`, path(ROUTES[kind] ?? `${UC}/${securableType(kind)}s`, name));
}

export async function readSecurable(
  reader: Reader,
  object: Named,
  wanted: Wanted,
): Promise<LiveSecurable | null | undefined> {
  const { name } = object;
  const type = securableType(object.kind);
  const info = await readInfo(reader, object);
  if (!info) return info;
  const columnTags = new Map<string, Tags>();
  for (const column of (info.columns ?? []).map((live) => live.name.toLowerCase()).filter(wanted.columnTags)) {
    const tags = await readTags(reader, 'column', `${name}.${column}`);
    if (tags) columnTags.set(column, tags);
  }
  const tags = wanted.tags && type !== 'function' ? await readTags(reader, type, name) : undefined;
  const kind =
    type !== 'table' || object.kind === 'index'
      ? object.kind
      : /^(METRIC_)?VIEW$/.test(info.table_type ?? '')
        ? 'view'
        : 'table';
  return { kind, name, info, grants: await readGrants(reader, object), tags, columnTags };
}

/** Whether an apply has put its hold in the place of the table's row filter, or of the view's or function's SQL. */
export function isHeld({ info }: LiveSecurable): boolean {
  return (
    isHoldFunction(info.row_filter?.function_name.toLowerCase()) ||
    isHeldDefinition(info.view_definition ?? info.routine_definition)
  );
}

/** Databricks or an apply makes these, and no spec covers them. */
function isBuiltIn({ kind, name }: Named): boolean {
  return kind === 'schema' ? name.endsWith('.information_schema') : kind === 'function' && isHoldFunction(name);
}

/** The schemas of a catalog, or the tables, volumes and functions of a schema. */
export async function listChildren(reader: Reader, parent: Named): Promise<Named[]> {
  const [catalog_name, schema_name] = parent.name.split('.');
  const kinds: SecurableKind[] = parent.kind === 'catalog' ? ['schema'] : ['table', 'volume', 'function'];
  const lists = await mapLimited(kinds, async (kind) => {
    const items = await reader.list<LiveObject>(`the ${kind}s of ${parent.name}`, `${UC}/${kind}s`, `${kind}s`, {
      catalog_name,
      schema_name,
    });
    return (items ?? []).map(({ name }) => ({ kind, name: `${parent.name}.${name.toLowerCase()}` }));
  });
  return sortedBy(
    lists.flat().filter((child) => !isBuiltIn(child)),
    ({ name }) => name,
  );
}

/** The columns that a filter or mask is given. A constant is undefined. */
export function argumentsOf(attachment: LiveAttachment): (string | undefined)[] {
  const given = attachment.input_arguments ?? attachment.using_arguments;
  return (
    given?.map(({ column }) => column || undefined) ??
    attachment.input_column_names ??
    attachment.using_column_names ??
    []
  );
}
