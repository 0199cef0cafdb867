import { CONSTANT_MARK, identifier, maskClause, rowFilterClause } from '../../../formats/sql/clauses';
import { ITSELF } from '../memory';
import type { Guard } from '../wanted';
import type { Draft } from './draft';
import { sameGuard, type Thing } from './world';

/** Steps that set and remove a table's filter and masks. One guard replaces another in a single statement. */

/** @param slot `ITSELF` for the row filter, or else the id of a column */
export function guardIn(table: Thing, slot: string): Guard | undefined {
  return slot === ITSELF ? table.filter : table.columns.find(({ id }) => id === slot)?.mask;
}

export function slotsOf({ columns }: Thing): string[] {
  return [ITSELF, ...columns.map(({ id }) => id)];
}

export function canTake(draft: Draft, guard: Guard | undefined): guard is Guard {
  return guard !== undefined && (guard.columns ?? []).every((id) => draft.column(id) ?? id.startsWith(CONSTANT_MARK));
}

export function filterClause(draft: Draft, guard: Guard | undefined): string {
  return guard ? `SET ${rowFilterClause(guard.use, draft.names(guard.columns))}` : 'DROP ROW FILTER';
}

/** Without a guard, the slot is emptied. */
export function writeGuard(draft: Draft, slot: string, guard?: Guard): void {
  const needs = guard ? [`function ${guard.use}`] : [];
  if (slot !== ITSELF) {
    const clause = guard ? `SET ${maskClause(guard.use, draft.names(guard.columns))}` : 'DROP MASK';
    const column = identifier(draft.column(slot)?.name ?? slot);
    draft.add(draft.alter(`ALTER COLUMN ${column} ${clause}`), draft.withColumn(slot, { mask: guard }), { needs });
  } else if (draft.thing.hold) {
    // The hold has the filter's place, and the filter is set when the hold is lifted.
    draft.thing = { ...draft.thing, filter: guard };
  } else draft.add(draft.alter(filterClause(draft, guard)), { filter: guard }, { needs });
}

/** Makes the changes of one sort, as far as the table has the columns for them. */
export function changeGuards(draft: Draft, goal: Thing, sort: 'add' | 'replace' | 'remove'): void {
  for (const slot of slotsOf(goal).filter((other) => other === ITSELF || draft.column(other))) {
    const [had, wanted] = [guardIn(draft.thing, slot), guardIn(goal, slot)];
    const change = !had ? 'add' : wanted ? 'replace' : 'remove';
    if (change !== sort || sameGuard(had, wanted)) continue;
    if (!wanted || canTake(draft, wanted)) writeGuard(draft, slot, wanted);
  }
}
