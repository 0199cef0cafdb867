import { nonEmpty } from '../../../model/common/json';
import { unique } from '../../../model/common/text';
import { type Claim, ITSELF, mark, marksOf, wantedMarks, wantedTagMarks } from '../memory';
import { type Guard, typeOf, type Wanted } from '../wanted';
import { definedAs } from './definition-text';
import { isMadeByRunner, isOtherSort, isProviderTable } from './goal';
import { guardIn, slotsOf } from './guard-steps';
import { versionOf } from './pipelines';
import { lastingDifferences } from './table-obstacles';
import type { Work } from './work';
import { homeOf, isPolicy, type Situation, type Thing } from './world';

/** How the runner's memory of what is Lakeform's grows before an apply writes, and shrinks when the apply is done. */

/** Whether an object that the memory does not have is Lakeform's to change, and not someone else's of the same name. */
function canClaim(key: string, wanted: Wanted, { live, phase }: Situation, isInherited: boolean): boolean {
  const thing = live.get(key);
  if (!thing || wanted.managed === false) return true;
  if (isOtherSort(thing, wanted)) return false;
  if (wanted.adopt || isInherited) return true;
  if (isPolicy(thing)) return definedAs(wanted, thing, undefined).definition === thing.definition;
  // A lifetime has checked the name of what the runner makes. After `close`, the provider has made the rest.
  return isMadeByRunner(key, wanted.form) || phase !== 'close';
}

function guardsBySlot(thing: Thing | undefined): [slot: string, guard: Guard][] {
  return (thing ? slotsOf(thing) : []).flatMap((slot) => {
    const guard = thing && guardIn(thing, slot);
    return guard ? [[slot, guard] as [string, Guard]] : [];
  });
}

/** What a release that kept no memory has presumably set, though the specs may no longer say so. */
function inheritedMarks(thing: Thing, { protect }: Wanted, { wanted }: Situation): string[] {
  const guards = guardsBySlot(thing).filter(([, { use }]) => wanted.objects.has(`function ${use}`));
  return [
    ...guards.map(([slot, { use }]) => mark('guard', slot, use)),
    ...(protect === false ? thing.columns.map(({ id }) => mark('column', id, '')) : []),
  ];
}

/**
 * Claims all that the specs are about to set on these objects.
 *
 * @param inherited given when the state is from a release that kept no memory, so that what the specs declare and exists
 * is ours. It has the version that each pipeline last ran, by key.
 */
export function claimAhead(
  keys: Iterable<string>,
  situation: Situation,
  inherited?: ReadonlyMap<string, string>,
): void {
  const { wanted, live, memory, stack, warehouse, phase } = situation;
  const isInherited = inherited !== undefined;
  for (const key of keys) {
    const [object, had, thing] = [wanted.objects.get(key), memory.claims.get(key), live.get(key)];
    const isOwn = object?.stack === stack || object?.tagStack === stack;
    // The provider is about to create it with a hold that replaces no filter.
    if (isOwn && object.starts_held && !thing) memory.holds.set(key, {});
    if (!object || !(had ?? ((isOwn || object.managed === false) && canClaim(key, object, situation, isInherited)))) {
      continue;
    }
    if (had && thing && isOtherSort(thing, object)) continue;
    const guards = guardsBySlot(thing);
    const earlier = had?.marks ?? (isInherited && isOwn && thing ? inheritedMarks(thing, object, situation) : []);
    const marks = unique([...earlier, ...wantedMarks(object), ...wantedTagMarks(object)]);
    const slots = marksOf({ marks: wantedMarks(object) }, 'guard').map(([slot]) => slot);
    const displaced = guards.filter(
      ([slot, { use }]) => slots.includes(slot) && !marks.includes(mark('guard', slot, use)),
    );
    const claim: Claim = { ...had, unit: object.unit, marks, pipeline: object.pipeline };
    claim.made = object.managed === false ? undefined : (object.form ?? 'OBJECT');
    if (displaced.length > 0) claim.displaced = displaced;
    if (typeOf(key) === 'pipeline') {
      const last = had ? had.source : inherited?.get(key);
      claim.source = last === versionOf(object) ? last : undefined;
    }
    if (isOwn && isProviderTable(key, object)) {
      const lasting = thing ? [...lastingDifferences(thing, object).keys()] : [];
      claim.tolerated = nonEmpty(lasting.filter((name) => !had?.made || had.tolerated?.includes(name)));
      claim.warehouse = phase !== 'close' || claim.warehouse === warehouse ? warehouse : undefined;
    }
    memory.claims.set(key, claim);
  }
}

/** The stack is as the specs say, so the memory keeps only what they still set. */
export function settle(work: Work): void {
  const { situation } = work;
  const { wanted, live, memory, stack } = situation;
  for (const [key, claim] of memory.claims) {
    const object = wanted.objects.get(key);
    if (!object) {
      const remains = live.has(key) && !work.goal.has(key);
      if (homeOf(key, situation) === stack || (work.isOwn(key) && isMadeByRunner(key, claim.made))) {
        if (!remains) memory.claims.delete(key);
      }
      continue;
    }
    const ownTags = new Set(marksOf(claim, 'tag').map(([, name]) => mark('tag', ITSELF, name)));
    const isOwnTag = (text: string): boolean => ownTags.has(text);
    claim.marks = [
      ...(object.stack === stack ? wantedMarks(object) : claim.marks.filter((text) => !isOwnTag(text))),
      ...(object.tagStack === stack ? wantedTagMarks(object) : claim.marks.filter(isOwnTag)),
    ];
    if (object.stack === stack) claim.displaced = undefined;
  }
  for (const key of memory.holds.keys()) if (!live.get(key)?.hold) memory.holds.delete(key);
  for (const [key, { grants }] of memory.suspended) {
    if (!live.has(key) || grants.length === 0) memory.suspended.delete(key);
  }
  for (const name of memory.holdFunctions) if (!live.has(`function ${name}`)) memory.holdFunctions.delete(name);
  for (const unit of memory.applied.keys()) if (!wanted.homes.has(unit)) memory.applied.delete(unit);
  for (const [unit, digest] of wanted.stacks.get(stack) ?? []) memory.applied.set(unit, digest);
  memory.finished.add(stack);
}
