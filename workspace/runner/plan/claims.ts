import { isHeldDefinition } from '../../../formats/sql/hold';
import { nonEmpty } from '../../../model/common/json';
import { unique } from '../../../model/common/text';
import { type Claim, ITSELF, mark, marksOf, wantedMarks, wantedTagMarks } from '../memory';
import { type Guard, isAppliedBy, typeOf, type Wanted } from '../wanted';
import { definedAs } from './definition-text';
import { isMadeByRunner, isOtherSort, isProviderTable } from './goal';
import { isSamePrincipal } from './grant-steps';
import { guardIn, slotsOf } from './guard-steps';
import { versionOf } from './pipelines';
import { lastingDifferences } from './table-obstacles';
import type { Work } from './work';
import { homeOf, type Situation, type Thing } from './world';

/** How the runner's memory of what is Lakeform's grows before an apply writes, and shrinks when the apply is done. */

/** Whether an object that exists is Lakeform's to change, and not someone else's of the same name. */
function isOurs(thing: Thing, wanted: Wanted, situation: Situation, isInherited: boolean): boolean {
  const { key } = thing;
  const had = situation.memory.claims.get(key);
  if (wanted.managed === false || wanted.adopt || (had?.made && !had.awaited)) return true;
  if (had && (thing.hold ?? isHeldDefinition(thing.definition))) return true;
  // It has appeared since an apply that was to make it. A new view is held, and the rest belongs to whoever applied.
  if (had?.made && thing.form !== 'VIEW' && isSamePrincipal(thing.owner, had.awaited)) return true;
  const isOwn = isAppliedBy(situation.stack, wanted);
  if (isOwn && isInherited) return true;
  if (isMadeByRunner(key, wanted.form)) return definedAs(wanted, thing, undefined).definition === thing.definition;
  // After `close` the provider has made it, which fails where the name is taken.
  return isOwn && situation.phase !== 'close';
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

function tagsBySlot(thing: Thing | undefined): [slot: string, key: string, value: string][] {
  const holders = thing ? [{ id: ITSELF, tags: thing.tags }, ...thing.columns] : [];
  return holders.flatMap(({ id, tags }) => [...tags].map(([key, value]): [string, string, string] => [id, key, value]));
}

/** Adds the guards and tags that someone else has set where the specs are about to set their own. */
function withDisplaced(claim: Claim, earlier: string[], thing: Thing | undefined): Claim {
  const isNew = (text: string): boolean => claim.marks.includes(text) && !earlier.includes(text);
  const slots = marksOf(claim, 'guard').map(([slot]) => slot);
  const guards = guardsBySlot(thing).filter(
    ([slot, { use }]) => slots.includes(slot) && !earlier.includes(mark('guard', slot, use)),
  );
  const tags = tagsBySlot(thing).filter(([slot, key]) => isNew(mark('tag', slot, key)));
  return {
    ...claim,
    displaced: nonEmpty([...new Map([...(claim.displaced ?? []), ...guards])]),
    displacedTags: nonEmpty([...(claim.displacedTags ?? []), ...tags]),
  };
}

/**
 * Claims all that the specs are about to set on these objects. Gives the keys of those whose names someone else has taken,
 * where the runner would otherwise write before the provider finds that out.
 *
 * @param inherited given when the state is from a release that kept no memory, so that what the specs declare and exists
 * is ours. It has the version that each pipeline last ran, by key.
 */
export function claimAhead(
  keys: Iterable<string>,
  situation: Situation,
  inherited?: ReadonlyMap<string, string>,
): string[] {
  const { wanted, live, memory, stack, warehouse, phase } = situation;
  const isInherited = inherited !== undefined;
  const taken: string[] = [];
  for (const key of keys) {
    const [object, had, thing] = [wanted.objects.get(key), memory.claims.get(key), live.get(key)];
    if (!object || (thing && isOtherSort(thing, object))) continue;
    const isOwn = isAppliedBy(stack, object);
    if (!(had ?? (isOwn || object.managed === false || object.adopt))) continue;
    if (thing && !isOurs(thing, object, situation, isInherited)) {
      if (had ?? isMadeByRunner(key, object.form)) taken.push(key);
      continue;
    }
    // The provider is about to create it with a hold that replaces no filter.
    if (isOwn && object.starts_held && !thing) memory.holds.set(key, {});
    const earlier = had?.marks ?? (isInherited && isOwn && thing ? inheritedMarks(thing, object, situation) : []);
    const marks = unique([...earlier, ...wantedMarks(object), ...wantedTagMarks(object)]);
    const claim = withDisplaced({ ...had, unit: object.unit, marks, pipeline: object.pipeline }, earlier, thing);
    claim.made = object.managed === false ? undefined : (object.form ?? 'OBJECT');
    // A pipeline itself refuses a table's name that is taken.
    claim.awaited = (thing ?? object.pipeline ?? typeOf(key) === 'pipeline') ? undefined : situation.me;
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
  return taken;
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
    if (object.stack === stack) claim.displaced = claim.formerOwner = undefined;
    if (object.tagStack === stack) claim.displacedTags = undefined;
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
