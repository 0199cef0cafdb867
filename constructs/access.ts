import { type Estate, parentsOf } from '../compiler/estate';
import type { Principal } from '../compiler/kinds/principal';
import type { Table } from '../compiler/kinds/table';
import type { Permission } from '../compiler/permissions';
import { securableType } from '../compiler/privileges';
import type { Securable, Tag } from '../compiler/securable';
import { compare, groupBy, sortedBy, unique } from '../compiler/text';
import { addressOf, label, type Named, partsOf } from '../formats/address';
import { EntityTagAssignment, GrantResource, GrantsResource, Permissions } from './bindings';
import type { Emitter, Meta } from './emitter';
import { hasPolicies, liveTable, managedAddress, nameOf, tableTaskAddress } from './references';
import { hclString, reference } from './text';
import { parentName } from '../compiler/names';
import { isContainer } from './layout';

/** Grants, tags and permissions, which every kind has in the same way. */

export const GRANT_MODES = 'terraform_data.additive_grants';
export const POLICIES_SET = 'terraform_data.filters_and_masks_are_set';

const GRANT_FIELDS: Record<string, string> = {
  model: 'model',
  'storage credential': 'storageCredential',
  'external location': 'externalLocation',
};

export function emitGrantOrdering(emitter: Emitter): void {
  const { estate, escape } = emitter;
  const { own, granted } = emitter.part;
  // A change of mode destroys one resource and creates another. Both depend on this, which makes the revoke come first.
  const additive = granted.filter(({ grantMode, grants }) => grantMode === 'additive' && grants.length > 0);
  emitter.data(GRANT_MODES, { input: additive.map(({ kind, name }) => escape.text(`${kind} ${name}`)) });
  // A grant on a catalog or schema reaches its tables, so it waits until they are filtered and masked.
  const containers = new Set(granted.filter((object) => isContainer(object) && object.grants.length > 0));
  const isGranted = (object: Securable): boolean =>
    [object, ...parentsOf(estate, object)].some((at) => containers.has(at));
  const reached = granted.some(({ kind }) => kind === 'catalog') ? estate.tables : own.tables;
  const tables = [...reached.values()].filter(
    (table) => !table.flow && parentsOf(estate, table).some((parent) => containers.has(parent)),
  );
  const guards = [
    ...tables.filter(hasPolicies).map(tableTaskAddress),
    ...tables.flatMap((table) => policyParts(table, estate)),
  ];
  // These may also reach tables that no spec declares.
  const policies = [...estate.policies.values()].filter(
    ({ on }) =>
      on.kind !== 'table' && (isGranted(on) || [...containers].some(({ name }) => parentName(name) === on.name)),
  );
  emitter.data(POLICIES_SET, {}, { dependsOn: guards, after: policies.map(addressOf) });
}

/** The policies by tag that reach a table, and the tags that they may match on. */
export function policyParts(table: Table, estate: Estate): string[] {
  if (table.tagged.length === 0) return [];
  const policies = [...estate.policies.values()].filter((policy) =>
    table.tagged.some(({ audience }) => audience === policy),
  );
  const keys = new Set(policies.flatMap(({ when, columns }) => [...when, ...columns].map(({ key }) => key)));
  const tagged = [
    ...[table, ...parentsOf(estate, table)].map((owner) => ({ entity: { owner }, tags: owner.tags })),
    ...(table.columns ?? []).map(({ name, tags }) => ({ entity: { owner: table, column: name.toLowerCase() }, tags })),
  ];
  return [
    ...policies.map(addressOf),
    ...tagged.flatMap(({ entity, tags }) =>
      tags.filter(({ key }) => keys.has(key)).map(({ key }) => tagAddress(entity, key)),
    ),
  ];
}

function grantAddress(object: Securable, principal?: string): string {
  const parts = [securableType(object.kind), ...partsOf(object)];
  return principal === undefined
    ? `databricks_grants.${label(...parts)}`
    : `databricks_grant.${label(...parts, principal)}`;
}

export function grantAddresses(object: Securable): string[] {
  return unique(
    object.grants.map(({ principal }) =>
      grantAddress(object, object.grantMode === 'additive' ? principal.id : undefined),
    ),
  );
}

export function emitGrants(object: Securable, emitter: Emitter, after: Meta['dependsOn'] = []): void {
  const { escape } = emitter;
  const type = securableType(object.kind);
  const target = { [GRANT_FIELDS[object.kind] ?? type]: nameOf(object, emitter) };
  const dependsOn = [GRANT_MODES, ...after, type === 'catalog' || type === 'schema' ? POLICIES_SET : undefined];
  const holders = sortedBy(
    groupBy(object.grants, ({ principal }) => principal.id),
    ([id]) => id,
  ).map(([id, grants]) => ({
    id,
    grant: { principal: escape.text(id), privileges: unique(grants.map(({ privilege }) => privilege)).sort(compare) },
  }));
  if (object.grantMode === 'additive') {
    for (const { id, grant } of holders) {
      emitter.resource(GrantResource, grantAddress(object, id), { ...target, ...grant }, { dependsOn });
    }
  } else if (holders.length > 0) {
    emitter.resource(
      GrantsResource,
      grantAddress(object),
      { ...target, grant: holders.map(({ grant }) => grant) },
      { dependsOn },
    );
  }
}

export interface TaggedEntity {
  owner: Securable;
  /** In lower case. */
  column?: string;
}

/**
 * The provider refuses to create a tag that exists, and to import one that does not. So on an object that was there
 * before, each tag is imported if the workspace has it. Gives the list of those that it has.
 */
function existingTags({ owner, column }: TaggedEntity, type: string, emitter: Emitter): string {
  const name = [owner.name, column ?? []].flat().join('.');
  const address = `data.databricks_entity_tag_assignments.${label(type, ...partsOf(owner), ...(column === undefined ? [] : [column]))}`;
  // An adopted table may be about to get the column.
  const exists =
    column !== undefined && owner.managed
      ? `contains([for c in ${liveTable(owner, emitter)}.columns : lower(c.name)], ${hclString(column)})`
      : 'true';
  emitter.dataSource(address, {
    count: reference(`${exists} ? 1 : 0`),
    entity_type: `${type}s`,
    entity_name: emitter.escape.text(name),
  });
  return `try(${address}[0].tag_assignments[*].tag_key, [])`;
}

function tagAddress({ owner, column }: TaggedEntity, key: string): string {
  const parts =
    column === undefined ? [securableType(owner.kind), ...partsOf(owner)] : ['column', ...partsOf(owner), column];
  return `databricks_entity_tag_assignment.${label(...parts, key)}`;
}

export function emitTags(tags: readonly Tag[], entity: TaggedEntity, emitter: Emitter, after?: string): void {
  if (tags.length === 0) return;
  const { escape } = emitter;
  const { owner, column } = entity;
  const type = column === undefined ? securableType(owner.kind) : 'column';
  const suffix = column === undefined ? '' : `.${column}`;
  const existing = owner.adopt || !owner.managed ? existingTags(entity, type, emitter) : undefined;
  for (const { key, value } of tags) {
    const address = tagAddress(entity, key);
    // A key-only tag is read back as "", so that is what is sent.
    const config = {
      entityType: `${type}s`,
      entityName: nameOf(owner, emitter) + escape.text(suffix),
      tagKey: escape.text(key),
      tagValue: escape.text(value),
    };
    emitter.resource(EntityTagAssignment, address, config, {
      dependsOn: [after, managedAddress(emitter.estate.governedTags.get(key))],
    });
    if (!existing) continue;
    const forEach = reference(`setintersection(${existing}, [${hclString(key)}])`);
    emitter.fragment(`import ${address}`, {
      import: [{ for_each: forEach, to: address, id: escape.text(`${type}s,${owner.name}${suffix},${key}`) }],
    });
  }
}

export function emitGovernance(object: Securable, emitter: Emitter): void {
  emitGrants(object, emitter);
  emitTags(object.tags, { owner: object }, emitter);
}

const FIELDS: Record<Principal['kind'], 'groupName' | 'userName' | 'servicePrincipalName'> = {
  group: 'groupName',
  user: 'userName',
  'service principal': 'servicePrincipalName',
};

export function principalField({ kind, id }: Principal, { escape }: Emitter): Record<string, string> {
  return { [FIELDS[kind]]: escape.text(id) };
}

export function emitPermissions(
  object: Named & { permissions: Permission[] },
  target: Record<string, string>,
  emitter: Emitter,
): void {
  if (object.permissions.length === 0) return;
  const accessControl = object.permissions.map(({ principal, level }) => ({
    ...principalField(principal, emitter),
    permissionLevel: level,
  }));
  emitter.resource(Permissions, `databricks_permissions.${label(object.kind, object.name)}`, {
    ...target,
    accessControl,
  });
}
