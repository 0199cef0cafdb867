import { securables } from '../compiler/estate';
import type { Principal } from '../compiler/kinds/principal';
import type { Permission } from '../compiler/permissions';
import { securableType } from '../compiler/privileges';
import type { Securable, Tag } from '../compiler/securable';
import { compare, groupBy, sortedBy, unique } from '../compiler/text';
import { label, type Named, partsOf } from '../formats/address';
import { EntityTagAssignment, GrantResource, GrantsResource, Permissions } from './cdktf';
import type { Emitter } from './emitter';
import { hasPolicies, nameOf, tableTaskAddress } from './references';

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

export function emitTags(
  tags: readonly Tag[],
  entity: { type: string; parts: string[]; name: string },
  emitter: Emitter,
  after?: string,
): void {
  const { escape } = emitter;
  for (const { key, value } of tags) {
    // A key-only tag is read back as "", so that is what is sent.
    const config = {
      entityType: `${entity.type}s`,
      entityName: entity.name,
      tagKey: escape.text(key),
      tagValue: escape.text(value),
    };
    emitter.resource(
      EntityTagAssignment,
      `databricks_entity_tag_assignment.${label(entity.type, ...entity.parts, key)}`,
      config,
      { dependsOn: [after] },
    );
  }
}

export function emitGovernance(object: Securable, emitter: Emitter, after?: string): void {
  emitGrants(object, emitter, after);
  emitTags(
    object.tags,
    { type: securableType(object.kind), parts: partsOf(object), name: nameOf(object, emitter) },
    emitter,
  );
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
