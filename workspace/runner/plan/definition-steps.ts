import { functionStatement, objectName } from '../../../formats/sql/clauses';
import { metricViewClause, metricViewStatement } from '../../../formats/sql/metric-view';
import { sameTypeText } from '../../client/api';
import { path, UC } from '../../client/client';
import type { Memory } from '../memory';
import { nameOf, targetOf, typeOf } from '../wanted';
import { POLICY_FIELDS, writtenPair } from './definition-text';
import type { Draft } from './draft';
import { RANK, type Step, type Write } from './step';
import { isPolicy, isView, type Thing } from './world';

/** Steps that make, replace and delete views, functions and policies by tag. */

export const POLICIES = `${UC}/policies`;

export function policiesRoute(on: string): string {
  return path(POLICIES, typeOf(on).toUpperCase(), nameOf(on));
}

const policyName = (key: string): string => key.slice(`policy ${targetOf(key)} `.length);

export function deletion({ key }: Thing): Write {
  if (isPolicy({ key })) return { method: 'DELETE', route: path(policiesRoute(targetOf(key)), policyName(key)) };
  return { sql: `DROP ${typeOf(key) === 'function' ? 'FUNCTION' : 'VIEW'} IF EXISTS ${objectName(nameOf(key))}` };
}

export function functionWrite({ key, comment }: Thing, routine: NonNullable<Thing['routine']>): Write {
  return { sql: functionStatement({ name: nameOf(key), description: comment, ...routine }) };
}

/** A function's parameters cannot change in place. */
export function needsRemaking(live: Thing | undefined, goal: Thing | undefined): boolean {
  const [had, wanted] = [live?.routine?.parameters, goal?.routine?.parameters];
  if (!had || !wanted) return false;
  return had.length !== wanted.length || had.some(({ type }, index) => !sameTypeText(type, wanted[index]?.type ?? ''));
}

function definingWrite(draft: Draft, goal: Thing, exists: boolean): Write {
  const { key, policy, routine, comment, form, definition = '' } = goal;
  if (routine) return functionWrite(goal, routine);
  if (form === 'METRIC_VIEW') {
    // A view that is replaced loses its grants, and one that is altered keeps them.
    return exists
      ? draft.alter(metricViewClause(definition))
      : { sql: metricViewStatement(nameOf(key), comment, definition) };
  }
  if (!policy) return draft.alter(`AS ${definition}`);
  const [on, name] = [targetOf(key), policyName(key)];
  const place = { name, on_securable_type: typeOf(on).toUpperCase(), on_securable_fullname: nameOf(on) };
  const body = { ...place, ...policy, comment: comment ?? '' };
  const mask = `?update_mask=${[...POLICY_FIELDS, 'comment'].join()}`;
  return exists
    ? { method: 'PATCH', route: path(policiesRoute(on), name) + mask, body }
    : { method: 'POST', route: POLICIES, body };
}

function resetMasksOfHeldTables({ holds }: Memory): void {
  for (const hold of holds.values()) hold.resetsMasks = true;
}

/**
 * Writes a definition that differs. One that is right is left alone, because replacing it may reset its grants.
 *
 * @param stored the goal with the definition as the specs have it, and not as the server does
 */
export function define(draft: Draft, live: Thing | undefined, goal: Thing, needs: string[], stored: Thing): void {
  const hasOwnComment = !isView(goal);
  const isSame = live?.definition === goal.definition;
  if (isSame && (!hasOwnComment || (live?.comment ?? '') === (goal.comment ?? ''))) return;
  const { key, definition, routine, policy } = goal;
  draft.rank = live ? RANK.swaps : RANK.narrows;
  if (live && needsRemaking(live, goal)) {
    const step: Step = { key, write: deletion(live), rank: draft.rank, needs, states: [[key, undefined]] };
    draft.steps.push({ ...step, before: resetMasksOfHeldTables });
  }
  const after = (memory: Memory, now: Thing | undefined): void => {
    const claim = memory.claims.get(key);
    if (claim) claim.written = writtenPair(stored, now);
  };
  draft.add(definingWrite(draft, stored, live !== undefined), { definition, routine, policy }, { needs, after });
}
