import type { EstateObject } from '../../model/kinds';
import { targetName } from '../../model/names';
import { kindOf } from '../objects/labels';
import type { Change, Note, Pair, Sides } from './change';
import { fieldNotes } from './fields';
import { meaningOf } from './kinds';
import { isManaged, removal } from './loss';
import { tagOverrides } from './tag-overrides';

/** What is added, removed and edited, as the meanings of its kind judge it. */

function notesOf({ old, now, either }: Pair<EstateObject>, sides: Sides): Note[] {
  const { fields, effects, added, removed } = meaningOf(either);
  if (!now) return removed?.(either, sides) ?? [removal(sides.after.estate, either)];
  const overrides = tagOverrides(sides, old, now);
  // What the specs only named so far is as new to them as what they lacked.
  const arrival = isManaged(now) && !(old && isManaged(old)) ? (added?.(now, sides) ?? []) : [];
  if (!old) {
    const isAdopted =
      ('adopt' in now && now.adopt) || ('adoptId' in now && now.adoptId) || (now.kind === 'warehouse' && now.id);
    const detail = isManaged(now) ? `it is ${isAdopted ? 'adopted' : 'created'}` : 'it is now declared';
    return [{ change: 'added', detail }, ...arrival, ...overrides];
  }
  const renamed: Note[] = [
    {
      change: 'removed',
      securable: targetName(old),
      kind: kindOf(old),
      detail: `it is deleted, and made again as ${now.name}`,
    },
    { change: 'added', detail: `it takes the place of ${old.name}` },
  ];
  return [
    ...(old.name === now.name ? [] : renamed),
    ...fieldNotes(fields, { sides, old, now, was: old, is: now, key: '', at: now.at }),
    ...arrival,
    ...overrides,
    ...(effects?.({ sides, old, now }) ?? []),
  ];
}

export function objectChanges(sides: Sides): Change[] {
  return sides.objects.flatMap((pair) =>
    notesOf(pair, sides).map((note) => ({
      securable: targetName(pair.either),
      kind: kindOf(pair.either),
      ...note,
      at: note.at ?? pair.now?.at,
    })),
  );
}
