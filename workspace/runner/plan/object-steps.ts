import type { Wanted } from '../wanted';
import { addColumns, alterColumns, dropColumn, isFree, renameColumns, unwantedColumns } from './column-steps';
import { define } from './definition-steps';
import { definedAs } from './definition-text';
import { Draft } from './draft';
import { isProviderTable } from './goal';
import { changeGuards } from './guard-steps';
import { addForeignKeys, addPrimaryKey, cluster, describe, dropKeys, relocate, setProperties } from './layout-steps';
import { RANK, type Step } from './step';
import { changeTags } from './tag-steps';
import { blank, isTable, isView, type Situation, type Thing } from './world';

/** The order in which one object is brought to its goal. It keeps most changes from needing a hold, and `holds.ts` finds the rest. */

/** Adds what is missing, and then replaces what differs. */
function protect(draft: Draft, goal: Thing, sorts: ('add' | 'replace')[]): void {
  for (const sort of sorts) {
    changeTags(draft, goal, sort);
    changeGuards(draft, goal, sort);
  }
}

function changeOwnTable(draft: Draft, goal: Thing, wanted: Wanted, { live }: Situation): void {
  const dropWhere = (applies: (name: string, free: boolean) => boolean): void => {
    for (const column of unwantedColumns(draft, goal)) {
      if (applies(column.name.toLowerCase(), isFree(draft, column))) dropColumn(draft, goal, column);
    }
  };
  setProperties(draft, Object.entries(wanted.properties ?? {}));
  dropKeys(draft, goal, live);
  dropWhere((_, free) => free);
  protect(draft, goal, ['add']);

  draft.rank = RANK.changes;
  protect(draft, goal, ['replace']);
  // These make room for another column of their name.
  dropWhere((name) => goal.columns.some((column) => column.name.toLowerCase() === name));
  renameColumns(draft, goal);
  addColumns(draft, goal);
  protect(draft, goal, ['add', 'replace']);
  dropWhere(() => true);
  alterColumns(draft, goal);
  // Only the first columns have the statistics that clustering needs.
  cluster(draft, goal.clustering);
  relocate(draft, goal);
  describe(draft, goal);
  addPrimaryKey(draft, goal);

  draft.rank = RANK.links;
  addForeignKeys(draft, goal);
}

/** @param live undefined for what the runner has yet to make */
export function objectSteps(live: Thing | undefined, goal: Thing, wanted: Wanted, situation: Situation): Step[] {
  const draft = new Draft(live ?? { ...blank(goal.key), form: goal.form }, situation.sent);
  const isOwn = isProviderTable(goal.key, wanted);
  if (isOwn && isTable(goal)) changeOwnTable(draft, goal, wanted, situation);
  else if (wanted.sql ?? wanted.policy) {
    define(draft, live, goal, wanted.reads ?? [], { ...goal, ...definedAs(wanted, goal, undefined) });
    // What the runner has just made or replaced is read again before its other steps are planned.
    if (!isOwn && draft.steps.length > 0) return draft.steps;
    if (isOwn) setProperties(draft, Object.entries(wanted.properties ?? {}));
    if (isView(goal)) describe(draft, goal);
  }
  for (const sort of ['add', 'replace', 'remove'] as const) {
    if (sort !== 'add') draft.rank = sort === 'remove' ? RANK.widens : Math.max(draft.rank, RANK.changes);
    // The update that a pipeline's table waits for sets its filter and masks.
    if (!live?.isStale) changeGuards(draft, goal, sort);
    changeTags(draft, goal, sort);
  }
  return draft.steps;
}
