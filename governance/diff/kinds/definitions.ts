import { type JsonObject, listOf, objectOf } from '../../../model/common/json';
import type { SqlFunction } from '../../../model/kinds/function';
import type { View } from '../../../model/kinds/view';
import type { Note } from '../change';
import { each, fieldNotes, harmless, type KindMeaning, type Meaning, seenAs, unjudged, type Versions } from '../fields';
import { hidesLess, isAttached } from '../guard-functions';
import { metricMeaning, ownMeaning, shadowed, testedDifferently } from '../meaning';
import { readersOf } from '../readers';
import { same } from '../values';
import { properties, SECURABLE, tagsCalled, takenOver } from './common';

/** Views and functions. Their SQL reads with their owner's rights, so an edit of it cannot be judged. */

function retested({ sides, now }: Versions<View | SqlFunction>): Note[] {
  const who = testedDifferently(sides, now, () => readersOf(sides, now));
  const detail = 'its SQL tests a group that they join or leave';
  return sides.after.directory.list(who).map(({ name }) => ({ change: 'widened', principal: name, detail }));
}

function reshadowed({ sides: { before, after }, old, now }: Versions<SqlFunction>): Note[] {
  const detail = 'a column that it reads takes or gives up the name of a parameter, so its SQL means something else';
  return same(shadowed(before.estate, old), shadowed(after.estate, now)) ? [] : [{ change: 'widened', detail }];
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

/** Measures may go, or change places. Any other part may be what another name in the definition stands for. */
function offersNoMore({ measures: had, ...was }: JsonObject, { measures: has, ...is }: JsonObject): boolean {
  return same(was, is) && listOf(has).every((measure) => listOf(had).some((old) => same(old, measure)));
}

export const view: KindMeaning<View> = {
  fields: {
    ...SECURABLE,
    owner: unjudged,
    // The `sql` of a metric view is its YAML. That of an unmanaged view is not applied.
    sql: (edit) => (edit.old.metric && edit.now.metric ? [] : (edit.now.managed ? unjudged : harmless)(edit)),
    definition: 'derived',
    isMetric: harmless,
    metric: (edit) => {
      const [was, is] = [edit.was?.document, edit.is?.document];
      if (!was || !is || same(metricMeaning(was, true), metricMeaning(is, true))) return [];
      const at = edit.is?.at;
      return offersNoMore(objectOf(metricMeaning(was)), objectOf(metricMeaning(is)))
        ? [{ change: 'changed', detail: 'its definition is edited, and offers nothing new', at }]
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
  const isCallable = now.role === 'function' || old.role === 'function' || now.grants.length > 0;
  if (isCallable && !(old.policy && now.policy)) return unjudged(edit);
  const isJudged = isAttached(sides.before.estate, old) && isAttached(sides.after.estate, now);
  return !isJudged && hidesLess(sides, old.name, now.name)
    ? [{ change: 'widened', detail: 'its definition is edited, and may hide less wherever it is attached' }]
    : [{ change: 'changed', detail: 'its definition is edited' }];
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
    policy: (edit) => (edit.was && edit.is ? definition(edit) : []),
  },
  // A filter or mask is retested at its tables.
  effects: (versions) => (versions.now.role === 'function' ? [...retested(versions), ...reshadowed(versions)] : []),
  added: takenOver,
  identity,
};
