import { lookup } from '../../../model/common/text';
import type { Expectation, Flow, Table } from '../../../model/kinds/table';
import { isDestructive, type Note } from '../change';
import {
  all,
  deletes,
  each,
  fieldNotes,
  harmless,
  judged,
  type KindMeaning,
  type Meaning,
  type Meanings,
  seenAs,
  unjudged,
  weakens,
  widens,
} from '../fields';
import { remade, streamsNote } from '../loss';
import { editText, same } from '../values';
import { columns } from './columns';
import { SECURABLE } from './common';
import { location, remadeUnlessExternal, removedExternal } from './external';

type Property = Meaning<Table, string | undefined>;

const HOURS: Record<string, number> = { week: 168, day: 24, hour: 1, minute: 1 / 60, second: 1 / 3600 };

/** NaN for an interval that cannot be read. */
function hoursOf(interval: string): number {
  const parts = interval
    .toLowerCase()
    .replace(/^\s*interval/, '')
    .trim()
    .split(/(?<=[a-z])\s+/);
  return parts.reduce((hours, part) => {
    const [, amount, unit = ''] = /^(\d+)\s+([a-z]+?)s?$/.exec(part) ?? [];
    return hours + Number(amount) * (lookup(HOURS, unit) ?? NaN);
  }, 0);
}

/** A property that leaves the specs stays on the table. */
const retention = (usual: string): Property =>
  deletes((edit) => {
    const isKept = edit.is === undefined || hoursOf(edit.is) >= hoursOf(edit.was ?? usual);
    return !isKept && `${editText(edit)}, so its older versions can no longer be restored`;
  });

const guard = (value: string, effect: string): Property =>
  weakens(
    (edit) =>
      edit.was?.toLowerCase() === value && edit.is?.toLowerCase() !== value && `${editText(edit)}, so ${effect}`,
  );

/** The properties that keep data, in lower case. The others tune how it is stored. */
const PROPERTIES: Record<string, Property> = {
  'delta.deletedfileretentionduration': retention('7 days'),
  'delta.logretentionduration': retention('30 days'),
  'delta.appendonly': guard('true', 'its rows can be deleted'),
  'pipelines.reset.allowed': guard('false', 'a full refresh can empty it'),
  'delta.enablechangedatafeed': (edit): Note[] => {
    const ends = edit.was?.toLowerCase() === 'true' && edit.is?.toLowerCase() !== 'true';
    return [
      { change: 'changed', detail: editText(edit) + (ends ? streamsNote(edit.sides.after.estate, edit.old) : '') },
    ];
  },
};

const properties = each<Table, string>('property', (edit) =>
  (lookup(PROPERTIES, edit.item.toLowerCase()) ?? harmless)(edit),
);

const expectation = widens<Table, Omit<Expectation, 'name'> | undefined>((edit) => {
  const { was, now } = edit;
  const stillHolds = now.flow?.expectations.some(
    ({ check, onViolation }) => onViolation !== 'warn' && same(was?.check, check),
  );
  return was && was.onViolation !== 'warn' && !stillHolds && `${editText(edit)}, so rows that it kept out may get in`;
});

const FLOW: Meanings<Flow, Table> = {
  pipeline: remade,
  streaming: (edit) => {
    const [was, is] = [edit.was, edit.is].map((streams) => (streams ? 'streaming_table' : 'materialized_view'));
    return remade({ ...edit, key: 'type', was, is });
  },
  expectations: seenAs(
    (list) => list.map(({ name, ...rest }) => [name, rest, rest.check.at] as const),
    each('expectation', expectation),
  ),
  quarantineOf: unjudged,
};

export const table: KindMeaning<Table> = {
  fields: {
    ...SECURABLE,
    columns,
    primaryKey: harmless,
    foreignKeys: seenAs(
      (keys) =>
        keys.map((key) => [key.columns.join(', '), `${key.parent} (${key.parentColumns.join(', ')})`, key.at] as const),
      each('foreign key on', harmless),
    ),
    clusterBy: harmless,
    partitionBy: (edit) => {
      const { now } = edit;
      // Without `renamed_from`, even a change of case replaces the table.
      const renamed = (name: string): string =>
        now.columns?.find(({ renamedFrom }) => renamedFrom?.toLowerCase() === name.toLowerCase())?.name ?? name;
      return judged(remadeUnlessExternal, { ...edit, was: now.flow ? edit.was : edit.was.map(renamed) });
    },
    properties,
    options: each('option', remadeUnlessExternal),
    format: (edit) => (edit.old.managed && edit.now.managed ? remadeUnlessExternal(edit) : []),
    location,
    rowFilter: 'by effect',
    masks: 'by effect',
    tagged: 'by effect',
    flow: (edit) => {
      const { was, is } = edit;
      if (was && is) return fieldNotes(FLOW, { ...edit, was, is, key: '', at: edit.now.at });
      return all(remade, unjudged)({ ...edit, key: 'pipeline', was: was?.pipeline, is: is?.pipeline });
    },
    sql: unjudged,
  },
  // An adopted table has older versions already.
  added: (now, sides) =>
    properties({ sides, old: now, now, was: [], is: now.adopt ? now.properties : [], key: 'properties' }).filter(
      isDestructive,
    ),
  removed: removedExternal,
};
