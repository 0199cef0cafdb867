import { listed } from '../../../model/common/text';
import type { Principal } from '../../../model/kinds/principal';
import type { GovernedTag, TagCondition, TagPolicy } from '../../../model/kinds/tag-policy';
import type { Access } from '../../access/access';
import type { Who } from '../../access/directory';
import type { Note, Sides } from '../change';
import { called, harmless, type KindMeaning, seenAs, weakens } from '../fields';
import { hidesLess, leakOf } from '../guard-functions';
import { dropNote, removal } from '../loss';
import { testedDifferently } from '../meaning';
import { readersOf } from '../readers';
import { same } from '../values';
import { DESCRIBED, managed } from './common';

/** A policy reaches tables that the specs do not declare, so it is judged by itself: some new one must do all that it did. */

export const governedTag: KindMeaning<GovernedTag> = {
  fields: {
    ...DESCRIBED,
    managed,
    adopt: harmless,
    description: harmless,
    values: weakens(({ was, is }) => was.length > 0 && is.length === 0 && 'its values are no longer limited'),
  },
};

const implies = (a: TagCondition | undefined, b: TagCondition): boolean =>
  a?.key === b.key && (b.value === undefined || a.value === b.value);

export const isAtOrBelow = (name: string, container: string): boolean => `${name}.`.startsWith(`${container}.`);

/** Those who may read a table below the policy that the specs do not declare. Declared ones are judged one by one. */
function widerReaders(sides: Sides, { on }: TagPolicy): Who {
  const { catalogs, schemas } = sides.after.estate;
  return [...catalogs.values(), ...schemas.values()]
    .filter(({ name }) => isAtOrBelow(name, on.name))
    .reduce((who, container) => who | readersOf(sides, container), 0n);
}

/** What the old policy hides and the new one may not. */
function shortfalls(sides: Sides, old: TagPolicy, now: TagPolicy): string[] {
  const { before, after } = sides;
  const within = ({ directory }: Access, principals: Principal[]): Who =>
    directory.anyOf(principals.map((principal) => ({ principal })));
  const readers = sides.moved && widerReaders(sides, old);
  const names = (who: Who): string => listed(after.directory.list(who).map(({ name }) => name));
  const [to, except] = [within(after, now.to), within(after, now.except)];
  const left = (within(after, old.to) | (within(before, old.to) & readers)) & ~to;
  const exempt = except & (~within(after, old.except) | (~within(before, old.except) & readers));
  const used = after.estate.functions.get(now.use);
  const retested = used && !used.policy ? testedDifferently(sides, used, () => readers) & readers : 0n;
  const chooses = (condition: TagCondition, index: number): boolean =>
    now.role === 'column mask' && index === 0
      ? implies(old.columns[0], condition)
      : same(old.columns[index], condition);
  const differs = {
    on: !isAtOrBelow(old.on.name, now.on.name),
    when: !now.when.every((condition) => old.when.some((earlier) => implies(earlier, condition))),
    columns: old.columns.length !== now.columns.length || !now.columns.every(chooses),
    [old.role]: old.role !== now.role || hidesLess(sides, old.use, now.use),
  };
  return [
    ...Object.keys(differs).flatMap((key) => (differs[key] ? `its ${key} changes, so it may hide less` : [])),
    ...(left ? [`it no longer applies to ${names(left)}`] : []),
    ...(exempt ? [`it now exempts ${names(exempt)}`] : []),
    ...(retested ? [`its SQL tests a group that ${names(retested)} may join or leave`] : []),
  ];
}

/** The policy that hides all that this one did. */
export function successorOf(sides: Sides, old: TagPolicy): TagPolicy | undefined {
  return [...sides.after.estate.policies.values()].find(
    (now) => isAtOrBelow(old.on.name, now.on.name) && shortfalls(sides, old, now).length === 0,
  );
}

/** Whether an earlier policy brought the same function to all that this one reaches. */
function isKnown({ before }: Sides, now: TagPolicy): boolean {
  return [...before.estate.policies.values()].some(
    (old) =>
      old.use === now.use &&
      isAtOrBelow(now.on.name, old.on.name) &&
      same([old.when, old.columns], [now.when, now.columns]),
  );
}

function borrows({ after: { estate } }: Sides, { use, role, columns }: TagPolicy): Note[] {
  const reason = leakOf(estate, use, role, columns.length > 1);
  return reason ? [{ change: 'widened', detail: `its ${role} ${reason}` }] : [];
}

const conditions = seenAs(
  (list: TagCondition[]) => list.map(({ key, value }) => (value === undefined ? key : `${key}=${value}`)),
  harmless,
);

export const policy: KindMeaning<TagPolicy> = {
  // These only put the edit in words. `effects` judges it.
  fields: {
    ...DESCRIBED,
    role: harmless,
    description: harmless,
    on: seenAs(({ name }) => name, harmless),
    use: called('function', harmless),
    when: conditions,
    columns: conditions,
    to: harmless,
    except: harmless,
  },
  effects: ({ sides, old, now }) => {
    const found = shortfalls(sides, old, now);
    const gaps = found.length === 0 || successorOf(sides, old) ? [] : found;
    return [
      ...gaps.map((detail): Note => ({ change: 'widened', detail })),
      ...(isKnown(sides, now) ? [] : borrows(sides, now)),
    ];
  },
  added: (now, sides) => (isKnown(sides, now) ? [] : borrows(sides, now)),
  removed: (old, sides): Note[] => {
    const [{ estate }, successor] = [sides.after, successorOf(sides, old)];
    return successor
      ? [{ change: 'removed', detail: `policy ${successor.name} takes its place${dropNote(estate, old)}` }]
      : [
          removal(estate, old),
          { change: 'widened', detail: `its ${old.role} no longer hides anything in ${old.on.name}` },
        ];
  },
};
