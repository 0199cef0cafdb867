import type { Workspace } from '../support/workspace';

/** A workspace as sorted lines of text, so that a difference between two moments reads as what came and went. */

const fact = (subject: string, what: string, value: unknown) =>
  value === undefined ? [] : [`${subject} ${what}: ${typeof value === 'string' ? value : JSON.stringify(value)}`];

const SECURABLES = [
  'catalogs',
  'schemas',
  'volumes',
  'tables',
  'functions',
  'models',
  'vectorIndexes',
  'storageCredentials',
  'externalLocations',
  'shares',
  'recipients',
  'providers',
] as const;

/** All that decides who can do what, and what they see. */
export function accessIn({ state }: Workspace) {
  const tags = (name: string, object: object) =>
    [...(state.tags.get(object) ?? [])].flatMap(([key, value]) => fact(name, 'tag', `${key}=${value}`));

  return [
    ...SECURABLES.flatMap((kind) =>
      [...state[kind]].flatMap(([name, object]) => [
        ...fact(name, 'owner', object.owner),
        ...[...(state.grants.get(object) ?? [])].flatMap(([principal, privileges]) =>
          [...privileges].flatMap((privilege) => fact(name, 'grant', `${privilege} to ${principal}`)),
        ),
        ...tags(name, object),
        ...fact(name, 'isolation', object['isolation_mode']),
        ...[...(state.bindings.get(object)?.values() ?? [])].flatMap((binding) => fact(name, 'binding', binding)),
      ]),
    ),
    ...[...state.tables].flatMap(([name, table]) => [
      ...fact(name, 'filter', table.row_filter),
      ...fact(name, 'query', table.view_definition),
      ...table.columns.flatMap((column) => [
        ...fact(`${name}.${column.name}`, 'mask', column.mask),
        ...tags(`${name}.${column.name}`, column),
      ]),
    ]),
    ...[...state.functions].flatMap(([name, routine]) => fact(name, 'body', routine.routine_definition)),
    ...[...state.governedTags].flatMap(([key, tag]) => fact(key, 'values', tag.values ?? [])),
    ...[...state.policies].flatMap(([key, policy]) => fact(key, 'policy', policy)),
    ...[...state.acls].flatMap(([key, entries]) =>
      entries.flatMap(({ principal, level }) => fact(key, 'permission', `${level} to ${principal}`)),
    ),
    ...[...state.dashboards].flatMap(([id, { published }]) => fact(id, 'embeds', published?.embed_credentials)),
    ...[...state.alerts].flatMap(([id, alert]) => fact(id, 'runs as', alert.run_as)),
  ].sort();
}

/** The ids that an object would lose if it were made again, and each table's data and keys. */
export function objectsIn({ state }: Workspace) {
  return [
    ...[...state.schemas].flatMap(([name, schema]) => fact(name, 'schema', schema.schema_id)),
    ...[...state.volumes].flatMap(([name, volume]) => fact(name, 'volume', volume.volume_id)),
    ...[...state.tables].flatMap(([name, table]) => [
      ...fact(name, 'table', table.table_id),
      ...table.columns.flatMap((column) => fact(`${name}.${column.name}`, 'data', column.data)),
      ...table.table_constraints.flatMap((key) => fact(name, 'key', key)),
    ]),
    ...(['dashboards', 'genieSpaces', 'alerts', 'destinations', 'warehouses', 'pipelines', 'jobs'] as const).flatMap(
      (kind) => [...state[kind].keys()].flatMap((id) => fact(id, 'id', kind)),
    ),
  ].sort();
}

export function difference(before: string[], after: string[]) {
  const only = (these: string[], others: string[]) => these.filter((line) => !others.includes(line));
  return [...only(before, after).map((line) => `- ${line}`), ...only(after, before).map((line) => `+ ${line}`)];
}

/** Collects, from now on, each change of access with the write that made it, even one that a later write undoes. */
export function watchAccess(workspace: Workspace) {
  const changes: string[] = [];
  let last = accessIn(workspace);
  workspace.onChange(({ method, path }) => {
    const now = accessIn(workspace);
    changes.push(...difference(last, now).map((line) => `${line} (${method} ${path})`));
    last = now;
  });
  return changes;
}
