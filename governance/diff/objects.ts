import { quoted } from '../../model/common/text';
import { allObjects, type Estate } from '../../model/estate';
import type { EstateObject } from '../../model/kinds';
import type { Table } from '../../model/kinds/table';
import { columnKey, columnNamed, targetName } from '../../model/names';
import { type Fact, factsOf } from '../objects/facts';
import { kindOf } from '../objects/labels';
import { type Change, pairs, type Sides } from './change';
import { widening } from './exposure';
import { dropNote, removalLoss, replaces } from './loss';
import { sqlMeaning, testedDifferently } from './meaning';
import { earlierName } from './policies';

/** What is added, removed and edited, in words, and which of it loses data. */

/** The keys of filters and masks. `policies.ts` compares those, by what readers see. */
const POLICY = /^(row filter|mask on .*)$/;
const IS_SQL = /^(sql|dataset .*)$/;

type Note = Pick<Change, 'change' | 'detail' | 'at'> & Partial<Change>;

function columnNotes(old: Table, now: Table, estate: Estate): Note[] {
  const earlier = (now.columns ?? []).map((column) => ({
    column,
    was: columnNamed(old.columns, earlierName(column.name, old, now)),
  }));
  const ofColumn = (name: string): Partial<Change> => ({ securable: `${now.name}.${name}`, kind: 'column' });
  const streams = now.managed && !now.flow ? '; streams that read the table stop until they are restarted' : '';
  const gone = (old.columns ?? []).filter((column) => !earlier.some(({ was }) => was === column));
  return [
    ...gone.map(({ name }): Note =>
      now.managed
        ? {
            change: 'dropped',
            ...ofColumn(name),
            detail: `its data is deleted${streams}${dropNote(estate, { kind: 'table', name: columnKey(now.name, name) })}`,
          }
        : { change: 'changed', detail: `column ${name} is no longer declared` },
    ),
    ...earlier.flatMap(({ column: { name, type, at }, was }): Note[] => {
      if (was && was.type !== type && now.managed && estate.drops.has(columnKey(now.name, name))) {
        return [{ change: 'replaced', ...ofColumn(name), detail: `it comes back empty, as ${type}${streams}`, at }];
      }
      return was && was.name !== name
        ? [{ change: 'changed', detail: `column ${was.name} is renamed to ${name}${streams}`, at }]
        : [];
    }),
  ];
}

/** The facts of a table as they would be had its columns always had their new names, less those of dropped ones. */
function comparableFacts(old: EstateObject, now: EstateObject): Fact[] {
  if (old.kind !== 'table' || now.kind !== 'table') return factsOf(old);
  const columns = old.columns?.flatMap((column) => {
    const kept = now.columns?.find(
      ({ name }) => earlierName(name, old, now).toLowerCase() === column.name.toLowerCase(),
    );
    return kept ? [{ ...column, name: kept.name }] : [];
  });
  // Without `renamed_from`, even a change of case replaces the table.
  const partitionBy = old.partitionBy.map(
    (name) => now.columns?.find(({ renamedFrom }) => renamedFrom?.toLowerCase() === name.toLowerCase())?.name ?? name,
  );
  return factsOf({ ...old, columns, partitionBy: now.flow ? old.partitionBy : partitionBy });
}

function isSame(a: Fact, b: Fact): boolean {
  return (
    a.detail === b.detail &&
    (a.value === b.value || (IS_SQL.test(a.key) && sqlMeaning(a.value) === sqlMeaning(b.value)))
  );
}

function factText(old: Fact | undefined, now: Fact | undefined, key: string): string {
  const isShort = (fact?: Fact): boolean => !fact || (fact.value.length <= 80 && !fact.value.includes('\n'));
  if (!now) return `${key} is removed`;
  if (!old) return `${key} is added${isShort(now) ? `: ${now.value}` : ''}`;
  return isShort(old) && isShort(now) && old.value !== now.value
    ? `${key} changes from ${quoted(old.value)} to ${quoted(now.value)}`
    : `${key} is edited`;
}

/** Whether an edit can show data to people who could not read it themselves. What SQL then shows cannot be judged. */
function mayExpose(object: EstateObject, key: string): boolean {
  if (object.kind === 'view' || object.kind === 'function') {
    return ['sql', 'definition', 'owner', 'parameters'].includes(key);
  }
  if (object.kind === 'table') return key === 'sql' && object.flow !== undefined;
  if (object.kind === 'dashboard') return object.embedCredentials && (IS_SQL.test(key) || key === 'embed_credentials');
  if (object.kind === 'alert') return key === 'sql' || key === 'run_as';
  return object.kind === 'destination' && key !== 'title';
}

function editNotes(old: EstateObject, now: EstateObject, estate: Estate): Note[] {
  const isPolicy = now.kind === 'function' && now.role !== 'function';
  const edits = pairs(comparableFacts(old, now), factsOf(now), ({ key }) => key).filter(
    ({ old: was, now: is, either: { key } }) => {
      const isEffect = POLICY.test(key) || (isPolicy && ['sql', 'parameters', 'returns'].includes(key));
      return !isEffect && !(was && is && isSame(was, is));
    },
  );
  return edits.flatMap(({ old: was, now: is, either: { key } }): Note | Note[] => {
    const note = { detail: factText(was, is, key), at: is?.at };
    const edit = { old, now, key, was, is };
    const wider = widening(edit);
    const widened: Note[] = wider ? [{ ...note, change: 'widened', detail: wider }] : [];
    if (replaces(edit)) {
      const detail = `${note.detail}, so it is made again${'grants' in now ? ', empty' : ''}${dropNote(estate, now)}`;
      return [{ ...note, change: 'replaced', detail }, ...widened];
    }
    if (wider) return widened;
    const leavesDashboard = now.kind === 'dashboard' && is === undefined;
    const exposes = !isPolicy && !leavesDashboard && mayExpose(now, key);
    return exposes
      ? { ...note, change: 'widened', detail: `${note.detail}, and may show more` }
      : { ...note, change: 'changed' };
  });
}

function notesOf(old: EstateObject | undefined, now: EstateObject | undefined, sides: Sides): Note[] {
  const { estate, directory } = sides.after;
  const isUnmanaged = (object: EstateObject): boolean => 'managed' in object && !object.managed;
  if (!old) return [{ change: 'added', detail: now && isUnmanaged(now) ? 'it is now declared' : 'it is created' }];
  if (!now) {
    if (isUnmanaged(old)) return [{ change: 'removed', detail: 'it is no longer declared, and stays' }];
    const loss = removalLoss(estate, old);
    const unguarded: Note[] =
      old.kind === 'policy'
        ? [{ change: 'widened', detail: `its ${old.role} no longer hides anything in ${old.on.name}` }]
        : [];
    return [loss ? { change: 'dropped', detail: loss } : { change: 'removed', detail: 'it is deleted' }, ...unguarded];
  }
  const retested = now.kind === 'view' ? directory.list(testedDifferently(sides.before, sides.after, now)) : [];
  return [
    ...(old.kind === 'table' && now.kind === 'table' ? columnNotes(old, now, estate) : []),
    ...editNotes(old, now, estate),
    ...retested.map(({ name }): Note => ({
      change: 'widened',
      principal: name,
      detail: 'its SQL tests a group that they join or leave',
    })),
  ];
}

export function objectChanges(sides: Sides): Change[] {
  const matched = pairs(
    allObjects(sides.before.estate),
    allObjects(sides.after.estate),
    ({ kind, name }) => `${kind} ${name}`,
  );
  return matched.flatMap(({ old, now, either }) =>
    notesOf(old, now, sides).map((note) => ({
      securable: targetName(either),
      kind: kindOf(either),
      ...note,
      at: note.at ?? now?.at,
    })),
  );
}
