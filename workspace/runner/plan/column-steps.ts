import { columnDefinition, identifier, literal, maskClause } from '../../../formats/sql/clauses';
import { needsColumnMapping } from '../../../formats/sql/types';
import { nameOf } from '../wanted';
import { isPlainFiles, passingName } from './column-match';
import type { Draft } from './draft';
import { canTake, guardIn, slotsOf, writeGuard } from './guard-steps';
import { cluster, clusteringKeys, isWithinColumn, setProperties, STATISTICS } from './layout-steps';
import { writeTag } from './tag-steps';
import { featuresFor, isFragile, typeChange } from '../../../formats/sql/delta-types';
import type { Column, Thing } from './world';

/** Steps that drop, rename, add and alter the columns of a table. */

export const MAPPING = 'delta.columnMapping.mode';

function turnOnMapping(draft: Draft): void {
  const isOn = ['name', 'id'].includes(draft.thing.properties.get(MAPPING) ?? '');
  if (!isOn && !isPlainFiles(draft.thing)) setProperties(draft, [[MAPPING, 'name']]);
}

function breaksStreams({ thing }: Draft): string {
  return `Streams and change feeds that read ${nameOf(thing.key)} stop at this change, and have to be restarted.`;
}

const guardsUsing = (table: Thing, id: string): string[] =>
  slotsOf(table).filter((slot) => slot !== id && guardIn(table, slot)?.columns?.includes(id));

const clustersBy = (table: Thing, { id }: Column): boolean =>
  clusteringKeys(table).some((key) => isWithinColumn(key, id));

export function unwantedColumns({ thing }: Draft, goal: Thing): Column[] {
  return thing.columns.filter(({ id }) => !goal.columns.some((column) => column.id === id));
}

/** Whether it can be dropped with no other step first. */
export function isFree({ thing }: Draft, column: Column): boolean {
  const isUsed = guardsUsing(thing, column.id).length > 0 || clustersBy(thing, column);
  return !isUsed && column.tags.size === 0 && thing.columns.length > 1;
}

/** A masked column is dropped with its mask on. Databricks refuses to drop one that has a governed tag. */
export function dropColumn(draft: Draft, goal: Thing, column: Column): void {
  turnOnMapping(draft);
  const otherKeys = clusteringKeys(draft.thing).filter((key) => !isWithinColumn(key, column.id));
  if (clustersBy(draft.thing, column)) cluster(draft, otherKeys);
  for (const slot of guardsUsing(draft.thing, column.id)) {
    const next = guardIn(goal, slot);
    writeGuard(draft, slot, canTake(draft, next) ? next : undefined);
  }
  for (const key of column.tags.keys()) writeTag(draft, column.id, key);
  const columns = draft.thing.columns.filter(({ id }) => id !== column.id);
  draft.add(draft.alter(`DROP COLUMN ${identifier(column.name)}`), { columns }, { warning: breaksStreams(draft) });
}

export function renameColumns(draft: Draft, goal: Thing): void {
  for (const { id, name } of goal.columns) {
    const had = draft.column(id)?.name ?? name;
    if (had === name) continue;
    turnOnMapping(draft);
    // No source says that a filter or mask follows a column that it is given, so it is set again afterwards.
    for (const slot of guardsUsing(draft.thing, id)) writeGuard(draft, slot);
    for (const next of had.toLowerCase() === name.toLowerCase() ? [passingName(name), name] : [name]) {
      const clause = `RENAME COLUMN ${draft.names([id]).map(identifier).join()} TO ${identifier(next)}`;
      // No source says that tags follow a renamed column, so the step is judged as if they did not.
      const untagged = { ...draft.thing, ...draft.withColumn(id, { name: next, tags: new Map() }) };
      draft.add(draft.alter(clause), draft.withColumn(id, { name: next }), {
        states: [[untagged.key, untagged]],
        warning: breaksStreams(draft),
      });
    }
  }
}

/** Puts a column after another, or first. */
function placed(draft: Draft, column: Column, previous: Column | undefined): [string, Pick<Thing, 'columns'>] {
  const columns = draft.thing.columns.filter(({ id }) => id !== column.id);
  columns.splice(columns.findIndex(({ id }) => id === previous?.id) + 1, 0, column);
  return [previous ? `AFTER ${identifier(previous.name)}` : 'FIRST', { columns }];
}

/** Whether a column stays where it is, so that the others have to move around it. */
export function isFixed(table: Thing, had: Column, wanted: Column): boolean {
  return isPlainFiles(table) || isFragile(had.type) || isFragile(wanted.type);
}

/** Delta adds only nullable columns. One with a mask gets it in the same statement, and its place later. */
export function addColumns(draft: Draft, goal: Thing): void {
  for (const [index, wanted] of goal.columns.entries()) {
    if (draft.column(wanted.id)) continue;
    if (needsColumnMapping(wanted.name, wanted.type)) turnOnMapping(draft);
    if (!isPlainFiles(draft.thing)) setProperties(draft, Object.entries(featuresFor(wanted.type)));
    const mask = canTake(draft, wanted.mask) ? wanted.mask : undefined;
    const column: Column = { ...wanted, nullable: true, mask, tags: new Map() };
    const goesLast = mask !== undefined || isPlainFiles(draft.thing);
    // One that cannot move later starts in its order among the others that cannot.
    const earlier = goal.columns.slice(0, index).filter((other) => !isFragile(wanted.type) || isFragile(other.type));
    const [place, change] = placed(draft, column, (goesLast ? draft.thing.columns : earlier).at(-1));
    const definition = columnDefinition({ ...column, comment: column.comment && literal(column.comment) });
    const end = goesLast ? mask && maskClause(mask.use, draft.names(mask.columns)) : place;
    draft.add(draft.alter(['ADD COLUMN', definition, end].filter(Boolean).join(' ')), change, {
      needs: mask ? [`function ${mask.use}`] : [],
    });
  }
  const statistics = [...goal.properties].filter(([key]) => key === STATISTICS);
  setProperties(draft, statistics);
}

/** Types, order, comments and NOT NULL, once the table has the columns of its goal and no others. */
export function alterColumns(draft: Draft, goal: Thing): void {
  for (const [index, wanted] of goal.columns.entries()) {
    const { id, name, type, comment, nullable } = wanted;
    const column = draft.column(id) as Column;
    const alter = (clause: string): ReturnType<Draft['alter']> =>
      draft.alter(`ALTER COLUMN ${identifier(name)} ${clause}`);
    const change = typeChange(name, column.type, type);
    const clauses = 'clauses' in change ? change.clauses : [];
    if (clauses.length > 0 && needsColumnMapping('', type)) turnOnMapping(draft);
    if (clauses.length > 0) setProperties(draft, Object.entries(featuresFor(type)));
    for (const clause of clauses) draft.addOnce(draft.alter(clause));
    const { columns } = draft.thing;
    const isPlaced = columns[columns.indexOf(column) - 1]?.id === goal.columns[index - 1]?.id;
    if (!isPlaced && !isFixed(draft.thing, column, wanted)) {
      const [place, moved] = placed(draft, column, goal.columns[index - 1]);
      draft.add(alter(place), moved);
    }
    if ((column.comment ?? '') !== (comment ?? '')) draft.addOnce(alter(`COMMENT ${literal(comment ?? '')}`));
    if (column.nullable !== nullable) draft.addOnce(alter(nullable ? 'DROP NOT NULL' : 'SET NOT NULL'));
  }
}
