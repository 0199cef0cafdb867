import { securables } from '../compiler/estate';
import type { Principal } from '../compiler/kinds/principal';
import type { Permission } from '../compiler/permissions';
import { securableType } from '../compiler/privileges';
import type { Securable, Tag } from '../compiler/securable';
import { compare, groupBy, sortedBy, unique } from '../compiler/text';
import { label, type Named, partsOf } from '../formats/address';
import { EntityTagAssignment, GrantResource, GrantsResource, Permissions } from './cdktf';
import type { Emitter } from './emitter';
import { hasPolicies, liveTable, nameOf, tableTaskAddress } from './references';
import { hclString, reference } from './text';

/** Grants, tags and permissions, which every kind has in the same way. */

const GRANT_MODES = 'terraform_data.additive_grants';
const POLICIES_SET = 'terraform_data.filters_and_masks_are_set';

export function emitGrantOrdering(emitter: Emitter): void {
  const { estate, escape } = emitter;
  // A change of mode destroys one resource and creates another. Both depend on this, which makes the revoke come first.
  const additive = securables(estate).filter(({ grantMode, grants }) => grantMode === 'additive' && grants.length > 0);
  emitter.data(GRANT_MODES, { input: additive.map(({ kind, name }) => escape.text(`${kind} ${name}`)) });
  // A grant on a catalog or schema reaches its tables, so it waits until they are filtered and masked.
  emitter.data(POLICIES_SET, {}, { dependsOn: [...estate.tables.values()].filter(hasPolicies).map(tableTaskAddress) });
}

export function emitGrants(object: Securable, emitter: Emitter, after?: string): void {
  const { escape } = emitter;
  const type = securableType(object.kind);
  const target = { [type]: nameOf(object, emitter) };
  const dependsOn = [GRANT_MODES, after, type === 'catalog' || type === 'schema' ? POLICIES_SET : undefined];
  const holders = sortedBy(
    groupBy(object.grants, ({ principal }) => principal.id),
    ([id]) => id,
  ).map(([id, grants]) => ({
    id,
    grant: { principal: escape.text(id), privileges: unique(grants.map(({ privilege }) => privilege)).sort(compare) },
  }));
  const parts = [type, ...partsOf(object)];
  if (object.grantMode === 'additive') {
    for (const { id, grant } of holders) {
      emitter.resource(
        GrantResource,
        `databricks_grant.${label(...parts, id)}`,
        { ...target, ...grant },
        { dependsOn },
      );
    }
  } else if (holders.length > 0) {
    emitter.resource(
      GrantsResource,
      `databricks_grants.${label(...parts)}`,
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

export function emitTags(tags: readonly Tag[], entity: TaggedEntity, emitter: Emitter, after?: string): void {
  if (tags.length === 0) return;
  const { escape } = emitter;
  const { owner, column } = entity;
  const type = column === undefined ? securableType(owner.kind) : 'column';
  const suffix = column === undefined ? '' : `.${column}`;
  const existing = owner.adopt || !owner.managed ? existingTags(entity, type, emitter) : undefined;
  for (const { key, value } of tags) {
    const address = `databricks_entity_tag_assignment.${label(type, ...partsOf(owner), ...(column === undefined ? [] : [column]), key)}`;
    // A key-only tag is read back as "", so that is what is sent.
    const config = {
      entityType: `${type}s`,
      entityName: nameOf(owner, emitter) + escape.text(suffix),
      tagKey: escape.text(key),
      tagValue: escape.text(value),
    };
    emitter.resource(EntityTagAssignment, address, config, { dependsOn: [after] });
    if (!existing) continue;
    const forEach = reference(`setintersection(${existing}, [${hclString(key)}])`);
    emitter.fragment(`import ${address}`, {
      import: [{ for_each: forEach, to: address, id: escape.text(`${type}s,${owner.name}${suffix},${key}`) }],
    });
  }
}

export function emitGovernance(object: Securable, emitter: Emitter, after?: string): void {
  emitGrants(object, emitter, after);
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
