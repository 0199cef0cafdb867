import { typeChange } from '../../../formats/sql/delta-types';
import { listed, unique } from '../../../model/common/text';
import type { Estate } from '../../../model/estate';
import type { Column, Table } from '../../../model/kinds/table';
import { columnKey, columnNamed } from '../../../model/names';
import { clearReaders } from '../../access/columns';
import { isSensitive, SENSITIVE_TAGS } from '../../access/sensitive';
import { guardOn, guardsOn, maskSeen } from '../../access/visibility';
import { usesOf } from '../../objects/uses';
import type { Note } from '../change';
import { type Edit, fieldNotes, harmless, type Meaning, type Meanings, type Versions } from '../fields';
import { dropNote, streamsNote } from '../loss';
import { editText, same } from '../values';
import { tagsCalled } from './common';

/** Which columns an apply renames, empties, deletes and adds. It matches them as the runner does. */

/** The name that a column had before. Where the table had both names, the one under `drop` goes. */
export function earlierName(name: string, old: Table, now: Table, { drops }: Estate): string {
  const former = columnNamed(now.columns, name)?.renamedFrom;
  if (former === undefined) return name;
  const givesWay = drops.has(columnKey(now.name, name)) && columnNamed(old.columns, former);
  return givesWay || !columnNamed(old.columns, name) ? former : name;
}

const ofColumn = (table: Table, name: string): Partial<Note> => ({
  securable: `${table.name}.${name}`,
  kind: 'column',
});

function breaks({ now, sides }: Versions<Table>): string {
  return now.managed && !now.flow ? streamsNote(sides.after.estate, now) : '';
}

/** Who gets the values of a column that has none so far. */
function exposure({ now, sides }: Versions<Table>, column: Column, what: string): Note[] {
  const { after } = sides;
  const keys = [columnKey(now.name, column.name), `${now.name}.*`];
  const paths = (sides.paths.get(now) ?? []).filter(({ through, reaches }) =>
    [through, ...reaches]
      .flatMap(usesOf)
      .some((use) => use.incomplete || keys.some((key) => use.columnsRead.includes(key))),
  );
  const isSensitiveColumn =
    guardsOn(now, column.name).length > 0 ||
    column.tags.some((tag) => isSensitive(tag, after.estate.sensitiveTags ?? SENSITIVE_TAGS));
  // The files of such a table may hold the column already, and the table was what kept it from its readers.
  const mayHaveValues = now.location !== undefined && now.format !== 'DELTA';
  const names = paths.flatMap((path) => path.outsiders);
  if (isSensitiveColumn || mayHaveValues) {
    const asking = paths.reduce((who, path) => who | path.who, after.meeting({ anyOf: ['SELECT'] }, now));
    const unmasked = after.directory
      .list(asking)
      .filter(
        (reader) => (maskSeen(after, reader, guardOn(after, reader, now, column.name)) ?? 'unknown') === 'unknown',
      );
    names.push(
      ...unmasked.map(({ name }) => name),
      ...clearReaders(after, now, column.name).map(({ principal }) => principal),
    );
  }
  const detail = `${what}${isSensitiveColumn ? '; it is sensitive' : ''}, and ${listed(unique(names))} may read it`;
  return names.length > 0 ? [{ change: 'widened', detail, at: column.at }] : [];
}

function retyped(edit: Edit<Table, string>, was: Column, is: Column): Note[] {
  const { now, sides } = edit;
  const detail = editText({ ...edit, key: `column ${is.name}` });
  if (!now.managed) return [{ change: 'changed', detail }];
  const change = typeChange(is.name, was.type, is.type, true);
  const canWiden = now.properties.get('delta.enableTypeWidening')?.toLowerCase() === 'true';
  const keepsValues = 'clauses' in change && (canWiden || change.widens.length === 0);
  if (!keepsValues && sides.after.estate.drops.has(columnKey(now.name, was.name))) {
    return [
      { change: 'replaced', ...ofColumn(now, is.name), detail: `it comes back empty, as ${is.type}${breaks(edit)}` },
    ];
  }
  // A struct may have got a field, which is as good as a new column.
  const exposed = is.type.includes('struct<') ? exposure(edit, is, detail) : [];
  const refusal = keepsValues || now.flow ? '' : '; the apply will refuse that, since the values would be lost';
  return exposed.length > 0 ? exposed : [{ change: 'changed', detail: detail + refusal }];
}

function meaningsFor(was: Column, is: Column): Meanings<Column, Table> {
  return {
    name: (edit) => {
      const detail = `column ${was.name} is renamed to ${is.name}${breaks(edit)}`;
      // What reads a column of that name now gets this one.
      const takesOver = was !== (columnNamed(edit.old.columns, is.name) ?? was) && edit.sides.paths.has(edit.now);
      return [
        takesOver
          ? { change: 'widened', detail: `${detail}; what showed ${is.name} now shows its values` }
          : { change: 'changed', detail },
      ];
    },
    at: 'derived',
    type: (edit) => retyped(edit, was, is),
    nullable: harmless,
    description: harmless,
    identity: harmless,
    renamedFrom: (edit) => (was.name === is.name ? harmless(edit) : []),
    tags: tagsCalled(`column ${is.name} tag`),
    // It is also in the table's `masks`.
    mask: 'derived',
  };
}

function goneNotes(edit: Edit<Table, unknown>, column: Column): Note[] {
  const { now, sides } = edit;
  if (!now.managed) {
    const untagged = tagsCalled(`column ${column.name} tag`)({ ...edit, was: column.tags, is: [] });
    return [{ change: 'changed', detail: `column ${column.name} is no longer declared` }, ...untagged];
  }
  const note = dropNote(sides.after.estate, { kind: 'table', name: columnKey(now.name, column.name) });
  return [{ change: 'dropped', ...ofColumn(now, column.name), detail: `its data is deleted${breaks(edit)}${note}` }];
}

export const columns: Meaning<Table, Column[] | undefined> = (edit) => {
  const { old, now, sides, was = [], is = [] } = edit;
  const sources = is.map(({ name }) => columnNamed(was, earlierName(name, old, now, sides.after.estate)));
  const kept = sources.filter((source) => source !== undefined);
  const isReordered = was.filter((column) => kept.includes(column)).some((column, index) => column !== kept[index]);
  return [
    ...was.filter((column) => !kept.includes(column)).flatMap((column) => goneNotes(edit, column)),
    ...is.flatMap((column, index): Note[] => {
      const [source, key, { at }] = [sources[index], `column ${column.name}`, column];
      if (source) {
        return same(source, column)
          ? []
          : fieldNotes(meaningsFor(source, column), { ...edit, was: source, is: column, key, at });
      }
      const detail = editText({ key, is: column.type || 'of unknown type' });
      // An unmanaged table had the column before it was declared.
      const exposed = now.managed ? exposure(edit, column, detail) : [];
      return exposed.length > 0 ? exposed : [{ change: 'changed', detail, at }];
    }),
    ...(isReordered ? [{ change: 'changed' as const, detail: 'its columns change places' }] : []),
  ];
};
