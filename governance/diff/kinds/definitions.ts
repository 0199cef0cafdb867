import type { SqlFunction } from '../../../model/kinds/function';
import type { View } from '../../../model/kinds/view';
import type { Note } from '../change';
import { each, fieldNotes, harmless, type KindMeaning, type Meaning, seenAs, unjudged, type Versions } from '../fields';
import { hidesLess, isAttached } from '../guard-functions';
import { metricMeaning, ownMeaning, testedDifferently } from '../meaning';
import { readersOf } from '../readers';
import { same } from '../values';
import { properties, SECURABLE, tagsCalled, takenOver } from './common';

/** Views and functions. Their SQL reads with their owner's rights, so an edit of it cannot be judged. */

function retested({ sides, now }: Versions<View | SqlFunction>): Note[] {
  const who = testedDifferently(sides, now, () => readersOf(sides, now));
  const detail = 'its SQL tests a group that they join or leave';
  return sides.after.directory.list(who).map(({ name }) => ({ change: 'widened', principal: name, detail }));
}

const identity = (object: View | SqlFunction): unknown => object.managed && ownMeaning(object);

const viewColumns: Meaning<View, View['columns']> = seenAs(
  (list) => list?.map(({ name, type, tags, at }) => [name, { type, tags }, at] as const),
  each('column', (edit) => {
    const [was, is] = [
      { type: undefined, tags: [], ...edit.was },
      { type: undefined, tags: [], ...edit.is },
    ];
    const notes = fieldNotes({ type: harmless, tags: tagsCalled(`${edit.key} tag`) }, { ...edit, was, is });
    return notes.length > 0 ? notes : harmless(edit);
  }),
);

export const view: KindMeaning<View> = {
  fields: {
    ...SECURABLE,
    owner: unjudged,
    // The `sql` of a metric view is its YAML.
    sql: (edit) => (edit.old.metric && edit.now.metric ? [] : unjudged(edit)),
    definition: 'derived',
    isMetric: harmless,
    metric: (edit) => {
      const [was, is] = [edit.was?.document, edit.is?.document];
      if (!was || !is || same(metricMeaning(was, true), metricMeaning(is, true))) return [];
      const at = edit.is?.at;
      return same(metricMeaning(was), metricMeaning(is))
        ? [{ change: 'changed', detail: 'the labels of its definition are edited', at }]
        : [{ change: 'widened', detail: 'definition is edited, and may show more', at }];
    },
    columns: viewColumns,
    properties,
  },
  effects: retested,
  added: takenOver,
  identity,
};

/** The SQL of a filter or mask is judged at its tables. One that guards none here may guard one elsewhere. */
const definition: Meaning<SqlFunction, unknown> = (edit) => {
  const { sides, old, now } = edit;
  if (now.role === 'function' || old.role === 'function' || now.grants.length > 0) return unjudged(edit);
  const isJudged = isAttached(sides.before.estate, old) && isAttached(sides.after.estate, now);
  return !isJudged && hidesLess(sides, old.name, now.name)
    ? [{ change: 'widened', detail: `its ${edit.key} is edited, and may hide less wherever it is attached` }]
    : [{ change: 'changed', detail: `its ${edit.key} is edited` }];
};

/** Descriptions of parameters and columns change no result. */
const signature: Meaning<SqlFunction, SqlFunction['returns']> = (edit) => {
  const [was, is] = [edit.was, edit.is].map((fields) =>
    Array.isArray(fields) ? fields.map((field) => ({ ...field, description: undefined })) : fields,
  );
  return same(was, is) ? harmless(edit) : definition(edit);
};

export const sqlFunction: KindMeaning<SqlFunction> = {
  fields: {
    ...SECURABLE,
    owner: unjudged,
    role: harmless,
    parameters: signature,
    returns: signature,
    sql: definition,
    policy: (edit) => definition({ ...edit, key: 'rule' }),
  },
  // A filter or mask is retested at its tables.
  effects: (versions) => (versions.now.role === 'function' ? retested(versions) : []),
  added: takenOver,
  identity,
};
