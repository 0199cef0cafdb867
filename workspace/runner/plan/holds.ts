import { functionStatement, objectName } from '../../../formats/sql/clauses';
import { HELD_QUERY, heldRows, heldValue, holdFunctionIn } from '../../../formats/sql/hold';
import { listOf } from '../../../model/common/json';
import { unique } from '../../../model/common/text';
import { parentName } from '../../../model/names';
import type { Memory } from '../memory';
import { nameOf, parentsOf } from '../wanted';
import { type Covers, functionOfPolicy } from './cover';
import { deletion, functionWrite } from './definition-steps';
import { alter, Draft } from './draft';
import { gives, grantsWrite, where } from './grant-steps';
import { filterClause, writeGuard } from './guard-steps';
import type { Step } from './step';
import { guardsOn, isTable, type Situation, type Thing } from './world';

/** The ways to keep everyone from reading an object, and to let them in again. */

/** A table that something else makes may be in a schema where Lakeform cannot make a function. */
export function holdFunctionFor(table: Thing, goal: Thing | undefined, covers: Covers, { wanted }: Situation): string {
  const isManaged = (key: string): boolean => wanted.objects.has(key) && wanted.objects.get(key)?.managed !== false;
  const used = [
    ...[...guardsOn(goal ?? table), ...guardsOn(table)].map(({ use }) => use),
    ...covers.policiesOver(table.key).map(({ policy }) => functionOfPolicy(policy)),
  ];
  const beside = isManaged(table.key) ? undefined : used.find((name) => isManaged(`function ${name}`));
  return holdFunctionIn(parentName(beside ?? nameOf(table.key)));
}

export function makeHoldFunctions(names: string[], { live }: Situation): Step[] {
  return unique(names)
    .filter((name) => !live.has(`function ${name}`))
    .map((name) => ({
      key: `function ${name}`,
      write: { sql: functionStatement({ name, parameters: [], returns: 'boolean', body: heldValue('boolean') }) },
      states: [],
      before: ({ holdFunctions }) => void holdFunctions.add(name),
    }));
}

export function dropHoldFunctions({ live, memory }: Situation): Step[] {
  const used = new Set([...live.values()].map(({ hold }) => hold));
  return [...memory.holdFunctions]
    .filter((name) => live.has(`function ${name}`) && !used.has(name))
    .map((name) => ({
      key: `function ${name}`,
      write: { sql: `DROP FUNCTION IF EXISTS ${objectName(name)}` },
      states: [],
    }));
}

/** A table gets the hold for its row filter. A view or function gets a definition that only raises the error. */
export function hold(thing: Thing, holdFunction: string): Step {
  const { key, routine, filter } = thing;
  if (isTable(thing)) {
    const write = alter(thing, filterClause(new Draft(thing), { use: holdFunction }));
    const advice = `${key} could not be held, so nothing that needs the hold was changed. If it cannot take a row filter, revoke its readers in one apply, make the change in the next, and then grant again.`;
    return { key, write, advice, states: [], before: ({ holds }) => void holds.set(key, { filter }) };
  }
  if (!routine) {
    return { key, write: thing.form === 'VIEW' ? alter(thing, `AS ${HELD_QUERY}`) : deletion(thing), states: [] };
  }
  const { returns } = routine;
  const body = Array.isArray(returns) ? heldRows(returns.map(({ type }) => heldValue(type))) : heldValue(returns);
  return { key, write: functionWrite(thing, { ...routine, body }), states: [] };
}

/** Puts the table's own filter in the place of the hold, in one statement. */
export function lift(table: Thing, { filter }: Thing, memory: Memory): Step[] {
  const draft = new Draft(table);
  const masked = memory.holds.get(table.key)?.resetsMasks ? table.columns.filter(({ mask }) => mask) : [];
  for (const { id, mask } of masked) writeGuard(draft, id, mask);
  const after = ({ holds }: Memory, now: Thing | undefined): void => void (now?.hold ?? holds.delete(table.key));
  draft.add(draft.alter(filterClause(draft, filter)), { filter, hold: undefined }, { after });
  return draft.steps;
}

const READS = ['SELECT', 'ALL_PRIVILEGES'];

/**
 * A pipeline makes a table with its rows, before the table can have the tags that a policy matches, and its update
 * undoes a hold. So for that time the grants that reach the table are taken away, from all whom the policies apply to.
 */
export function suspend(tables: string[], runAs: string | undefined, covers: Covers, situation: Situation): Step[] {
  const { live, memory, me, stack } = situation;
  const policies = tables.flatMap((key) => covers.policiesOver(key));
  const isExempt = (principal: string): boolean =>
    [me, runAs].includes(principal) ||
    (policies.length > 0 && policies.every(({ policy }) => listOf(policy?.except_principals).includes(principal)));
  return unique(tables.flatMap((key) => [key, ...parentsOf(key)])).flatMap((key) => {
    const earlier = memory.suspended.get(key)?.grants ?? [];
    const reading = where(
      live.get(key)?.grants ?? [],
      (principal, privilege) => READS.includes(privilege) && !isExempt(principal),
    );
    const inForce = where(reading, (...pair) => gives(live.get(key)?.grantsInForce, ...pair));
    if (inForce.length === 0) return [];
    const grants = [...new Map([...earlier, ...reading])];
    const before = ({ suspended }: Memory): void => void suspended.set(key, { stack, grants });
    return [{ key, write: grantsWrite(key, 'remove', inForce), states: [], before }];
  });
}

export function resume(key: string, { memory }: Situation): Step[] {
  const grants = memory.suspended.get(key)?.grants ?? [];
  const after = ({ suspended }: Memory): void => void suspended.delete(key);
  return grants.length > 0 ? [{ key, write: grantsWrite(key, 'add', grants), states: [], after }] : [];
}
