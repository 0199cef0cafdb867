import { label, partsOf } from '../../model/addresses';
import type { Securable, Tag } from '../../model/parts/securable';
import { securableType } from '../../model/privileges';
import type { Emitter } from '../terraform/emitter';

/** An earlier release had the provider set tags, so Terraform is told to forget those resources. */
export function forgetTags(owner: Securable, tags: readonly Tag[], emitter: Emitter, column?: string): void {
  for (const { key } of tags) {
    const parts =
      column === undefined
        ? [securableType(owner.kind), ...partsOf(owner)]
        : ['column', ...partsOf(owner), column.toLowerCase()];
    emitter.forgetAddress(`databricks_entity_tag_assignment.${label(...parts, key)}`);
  }
}

/**
 * The tags of an object or of one of its columns, for the runner. The provider would remove a tag before what replaces it
 * is in place.
 */
export function tagsOf(
  owner: Securable,
  tags: readonly Tag[],
  emitter: Emitter,
  column?: string,
): Record<string, string> | undefined {
  if (tags.length === 0) return undefined;
  forgetTags(owner, tags, emitter, column);
  return Object.fromEntries(tags.map(({ key, value }) => [key, value]));
}
