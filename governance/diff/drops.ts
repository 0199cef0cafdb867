import type { Estate } from '../../model/estate';
import { columnNamed, splitColumnKey } from '../../model/names';
import { dropName } from '../../model/protection';
import type { Origin } from '../../model/source/origin';
import type { Note, Sides } from './change';
import type { Meaning } from './fields';
import { successorOf } from './kinds/tag-policy';

/**
 * What a new entry under `drop` lets an apply do. The base may never have been applied, because the apply refused it for
 * want of this very entry. So the entry is judged even where the two sides do not differ.
 */

function entryNotes(sides: Sides, entry: string): Note[] {
  const weakened: Note = {
    change: 'weakened',
    detail: `${entry} is listed under drop, so an apply may delete or empty it`,
  };
  const pair = sides.objects.find(({ either }) => dropName(either) === entry);
  if (pair) return pair.old?.kind === 'policy' && !pair.now && successorOf(sides, pair.old) ? [] : [weakened];
  const { table, column } = splitColumnKey(entry);
  const [old, now] = [sides.before, sides.after].map(({ estate }) => estate.tables.get(table));
  const [was, is] = [columnNamed(old?.columns, column), columnNamed(now?.columns, column)];
  const about = { securable: entry, kind: column ? 'column' : 'object' };
  if (!was && !is) {
    return [
      weakened,
      { change: 'dropped', ...about, detail: 'the specs do not declare it; if it exists, it is deleted' },
    ];
  }
  // A column that this change itself removes or retypes is judged with its table.
  if (!was || !is || !now?.managed || was.type !== is.type) return [weakened];
  return [weakened, { change: 'replaced', ...about, detail: `unless it is ${is.type} already, it comes back empty` }];
}

export const drops: Meaning<Estate, Map<string, Origin>> = ({ was, is, sides }) => [
  ...[...is].flatMap(([entry, at]) =>
    was.has(entry) ? [] : entryNotes(sides, entry).map((note) => ({ ...note, at })),
  ),
  ...[...was.keys()].flatMap((entry): Note[] =>
    is.has(entry) ? [] : [{ change: 'changed', detail: `${entry} is no longer under drop` }],
  ),
];
