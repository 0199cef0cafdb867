import type { EstateObject } from '../../model/kinds';
import type { TagCondition } from '../../model/kinds/tag-policy';
import type { Tag } from '../../model/parts/securable';
import type { Note, Sides } from './change';
import { isAtOrBelow } from './kinds/tag-policy';

/**
 * A policy chooses its tables and columns by tag, also those that the specs do not declare or do not fully know. Such an
 * object escapes when it loses the tag, and when another value replaces or overrides the one that it had.
 */

const meets = (tags: readonly Tag[], { key, value }: TagCondition): boolean =>
  tags.some((tag) => tag.key === key && tag.value === (value ?? tag.value));

function escapes(was: readonly Tag[], is: readonly Tag[], condition: TagCondition): boolean {
  const hasKey = (tags: readonly Tag[]): boolean => meets(tags, { key: condition.key });
  return !meets(is, condition) && (meets(was, condition) || (hasKey(is) && !hasKey(was)));
}

const columnsOf = (object?: EstateObject): { name: string; tags: Tag[] }[] =>
  (object && 'columns' in object && 'grants' in object ? object.columns : undefined) ?? [];

export function tagOverrides({ before }: Sides, old: EstateObject | undefined, now: EstateObject): Note[] {
  if (!('grants' in now) || before.estate.policies.size === 0) return [];
  const isContainer = now.kind === 'catalog' || now.kind === 'schema';
  // All is known of a managed table, so `policies.ts` compares what its readers see. A new container holds nothing.
  if (now.managed && !now.adopt && !(isContainer && old)) return [];
  const was = old && 'grants' in old ? old.tags : [];
  const earlier = new Map(columnsOf(old).map(({ name, tags }) => [name.toLowerCase(), tags]));
  return [...before.estate.policies.values()]
    .filter(({ on }) => isAtOrBelow(now.name, on.name) || isAtOrBelow(on.name, now.name))
    .filter(
      ({ when, columns }) =>
        when.some((condition) => escapes(was, now.tags, condition)) ||
        columnsOf(now).some(({ name, tags }) =>
          columns.some((condition) => escapes(earlier.get(name.toLowerCase()) ?? [], tags, condition)),
        ),
    )
    .map(({ name }) => ({ change: 'widened', detail: `its tags change so that policy ${name} may no longer apply` }));
}
