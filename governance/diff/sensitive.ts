import { type Estate, securables } from '../../model/estate';
import { isGuarded } from '../../model/kinds/table';
import { targetName } from '../../model/names';
import type { Tag } from '../../model/parts/securable';
import { isSensitive, SENSITIVE_TAGS, sensitiveColumns } from '../access/sensitive';
import type { Sides } from './change';

function markedIn(estate: Estate): string[] {
  const patterns = estate.sensitiveTags ?? SENSITIVE_TAGS;
  const isMarked = (tags: readonly Tag[]): boolean => tags.some((tag) => isSensitive(tag, patterns));
  return securables(estate)
    .filter(
      (object) =>
        isMarked(object.tags) ||
        (object.kind === 'table' && isGuarded(object)) ||
        ('columns' in object && object.columns?.some(({ tags }) => isMarked(tags))),
    )
    .map(targetName);
}

/** What a summary must name however long its list is: all that is tagged sensitive, filtered or masked, or shows such a column. */
export function sensitiveNames({ before, after: { estate } }: Sides): Set<string> {
  const showing = sensitiveColumns(estate, estate.sensitiveTags).flatMap(({ reaches }) =>
    reaches.map(({ object }) => targetName(object)),
  );
  return new Set([...markedIn(before.estate), ...markedIn(estate), ...showing]);
}
