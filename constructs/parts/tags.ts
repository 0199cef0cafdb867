import { label, partsOf } from '../../model/addresses';
import type { Securable, Tag } from '../../model/parts/securable';
import { securableType } from '../../model/privileges';
import { EntityTagAssignment } from '../terraform/bindings';
import type { Emitter } from '../terraform/emitter';
import { hclString, reference } from '../terraform/escape';
import { liveTable, managedAddress, nameOf } from './references';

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

export function tagAddress({ owner, column }: TaggedEntity, key: string): string {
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

export function emitColumnTags(
  owner: Securable & { columns?: { name: string; tags: Tag[] }[] },
  emitter: Emitter,
  after?: string,
): void {
  for (const { name, tags } of owner.columns ?? []) {
    emitTags(tags, { owner, column: name.toLowerCase() }, emitter, after);
  }
}
