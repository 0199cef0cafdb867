import { holdFunctionIn } from '../../../formats/sql/hold';
import { parentName } from '../../../model/names';
import { nameOf, typeOf, type Wanted } from '../wanted';
import { Draft } from './draft';
import { isOtherSort } from './goal';
import { handOver, isSamePrincipal, movesDown, openings, revocations } from './grant-steps';
import { canTake } from './guard-steps';
import { hazards } from './hazards';
import { dropHoldFunctions, hold, holdFunctionFor, lift, makeHoldFunctions, resume, suspend } from './holds';
import { missingObjects, unfinishedObjects } from './obstacles';
import { update } from './pipelines';
import { RANK, type Stage, type Step } from './step';
import { Work } from './work';
import { homeOf, isPending, isTable, sameGuard, type Situation, type Thing } from './world';

/**
 * The order of an apply. The runner reads the workspace, sends the first of these stages that has steps, and starts
 * again. So a stage runs only once the workspace itself shows that all before it is done, and a run that was cut off
 * goes on where it was.
 */

/** Steps, or why the apply cannot go on. */
type Planner = (work: Work) => Step[] | Stage | { problems: string[] };

const STAGES: [name: string, planner: Planner][] = [
  // Close.
  ['move grants down', (work) => ours(work).flatMap((thing) => movesDown(thing, work.goal, work.situation))],
  ['revoke', (work) => [...ours(work).flatMap((thing) => revocations(thing, work.goal, false)), ...takeOver(work)]],
  // Change.
  ['change', (work) => work.schedule().take(work.unfinished(RANK.links), RANK.links).steps],
  ['find what others make', (work) => ({ problems: missingObjects(work) })],
  ['lift holds', liftHolds],
  ['update a pipeline', updatePipeline],
  ['give back suspended grants', resumeGrants],
  ['prepare for the provider', prepare],
  ['confirm', (work) => ({ problems: unfinishedObjects(work) })],
  // Open.
  ['remove guards', onceAllIsMade((work) => work.schedule().take(work.unfinished(), RANK.widens).steps)],
  ['grant', onceAllIsMade(grant)],
  [
    'revoke what has moved up',
    onceAllIsMade((work) => own(work).flatMap(([live]) => revocations(live, work.goal, true))),
  ],
  ['hand over', onceAllIsMade((work) => own(work).flatMap(([live, goal]) => handOver(live, goal.owner, true)))],
  ['tidy up', onceAllIsMade((work) => dropHoldFunctions(work.situation))],
];

/** The next stage, which has no steps when this phase has nothing left to do. */
export function nextStage(situation: Situation): Stage | { problems: string[] } {
  const work = new Work(situation);
  for (const [name, planner] of STAGES) {
    const planned = planner(work);
    if (Array.isArray(planned)) {
      if (planned.length > 0) return holdsFor(planned, work) ?? { name, steps: planned };
    } else if ('steps' in planned || planned.problems.length > 0) return planned;
  }
  return { name: 'done', steps: [] };
}

/** Every stage passes through here. Whatever it would expose is held first, in a stage of its own. */
function holdsFor(steps: Step[], work: Work): Stage | undefined {
  const { situation, goal, mentions, covers } = work;
  const exposed = [...hazards(steps, situation.live, goal, mentions)];
  const pipeline = steps.find(({ write }) => 'pipeline' in write)?.key ?? '';
  const made = exposed.filter((key) => work.stale.get(pipeline)?.includes(key));
  const things = exposed.filter((key) => !made.includes(key)).flatMap((key) => situation.live.get(key) ?? []);
  const functionFor = (thing: Thing): string => holdFunctionFor(thing, goal.get(thing.key), covers.live, situation);
  const functions = makeHoldFunctions(things.filter(isTable).map(functionFor), situation);
  if (functions.length > 0) return { name: 'prepare holds', steps: functions };
  const holds = [
    ...things.map((thing) => hold(thing, functionFor(thing))),
    ...suspend(made, situation.wanted.objects.get(pipeline)?.run_as, covers.goal, situation),
  ];
  return holds.length > 0 ? { name: 'hold', steps: holds } : undefined;
}

/** What Lakeform looks after and keeps, in any stack. */
function ours({ situation: { live, memory }, goal }: Work): Thing[] {
  return [...live.values()].filter(({ key }) => memory.claims.has(key) && goal.has(key));
}

/** The objects whose grants and owner this stack sets. */
function own(work: Work): [live: Thing, goal: Thing, wanted: Wanted][] {
  return work.own.flatMap(([key, wanted]) => {
    const [live, goal] = [work.situation.live.get(key), work.goal.get(key)];
    const isOurs = live && goal && work.situation.memory.claims.has(key) && !isOtherSort(live, wanted);
    return isOurs ? [[live, goal, wanted] as [Thing, Thing, Wanted]] : [];
  });
}

/** An owner can read. So when anything else changes too, whoever applies is the owner between the old one and the new. */
function takeOver(work: Work): Step[] {
  const { situation, goal } = work;
  const changing = ours(work).filter(({ key, owner }) => {
    const home = homeOf(key, situation) ?? '';
    const isApplied = home === situation.stack || isPending(home, situation);
    return isApplied && !isSamePrincipal(owner, goal.get(key)?.owner);
  });
  const isQuiet = (): boolean =>
    work.isAllMade &&
    [...situation.wanted.stacks.keys()].every((stack) => stack === situation.stack || !isPending(stack, situation)) &&
    work.unfinished().length + grant(work).length === 0;
  if (changing.length === 0 || (changing.length === 1 && isQuiet())) return [];
  return changing.flatMap((thing) => handOver(thing, situation.me, false));
}

function liftHolds(work: Work): Step[] {
  const { situation } = work;
  return [...situation.live.values()].flatMap((table) => {
    const { key } = table;
    const goal = work.goal.get(key);
    // A table that was let go halfway through a change may lack a mask, and no spec says which any more.
    if (!table.hold || !goal || situation.memory.claims.has(key) !== situation.wanted.objects.has(key)) return [];
    // Without a note of the hold, nothing says which filter it replaced.
    if (!situation.memory.holds.has(key) && !situation.wanted.objects.get(key)?.row_filter) return [];
    const isAnothers = !work.isOwn(key) && isPending(homeOf(key, situation) ?? '', situation);
    if (isAnothers && !sameGuard(table.filter, goal.filter)) return [];
    const fits = !goal.filter || canTake(new Draft(table), goal.filter);
    return fits && work.isCovered({ ...table, filter: goal.filter }) ? lift(table, goal, situation.memory) : [];
  });
}

function updatePipeline(work: Work): Step[] {
  const { situation, goal } = work;
  if (situation.phase === 'close') return [];
  for (const [key, { reads = [], needs_grants = [] }] of work.own) {
    const tables = work.stale.get(key);
    if (!tables || reads.some((read) => !work.isReady(read))) continue;
    // It stores what it reads, so its sources first lose the guards that the specs take away.
    const inputs = work.schedule().take(reads, RANK.widens);
    if (inputs.waiting.size > 0) continue;
    const grants = ours(work)
      .filter((thing) => needs_grants.includes(thing.key))
      .flatMap((thing) => openings(thing, goal.get(thing.key) as Thing));
    return [inputs.steps, grants].find((steps) => steps.length > 0) ?? [update(key, tables, goal, situation)];
  }
  return [];
}

function resumeGrants(work: Work): Step[] {
  const { situation } = work;
  const keys = [...situation.memory.suspended]
    .filter(
      ([key, { stack }]) =>
        situation.live.has(key) && (stack === situation.stack || !situation.wanted.stacks.has(stack)),
    )
    .map(([key]) => key);
  if (keys.length === 0 || work.own.some(([key]) => work.stale.has(key))) return [];
  const isCovered = own(work).every(([live, , { pipeline }]) => !pipeline || live.hold || work.isCovered(live));
  return isCovered ? keys.flatMap((key) => resume(key, situation)) : [];
}

/** The provider grants on these as soon as they exist, without waiting for the last phase. */
export function isGrantedEarly(key: string, { pipeline, form }: Pick<Wanted, 'pipeline' | 'form'>): boolean {
  return typeOf(key) === 'table' && pipeline === undefined && form !== 'METRIC_VIEW';
}

/**
 * Makes safe what the provider does next. It creates tables with a hold on, grants on tables and views, and starts
 * continuous pipelines.
 */
function prepare(work: Work): Step[] | Stage {
  const { situation, goal } = work;
  if (situation.phase !== 'close' || work.isAllMade) return [];
  const coming = work.own.filter(([key, { starts_held }]) => starts_held && !situation.live.has(key));
  const names = coming.map(([key]) => holdFunctionIn(parentName(nameOf(key))));
  const grants = own(work).flatMap(([live, end, wanted]) =>
    isGrantedEarly(live.key, wanted) ? openings(live, end) : [],
  );
  const steps = [...makeHoldFunctions(names, situation), ...grants];
  if (steps.length > 0) return steps;
  const starting = work.own.filter(([key, { continuous }]) => continuous && work.stale.has(key));
  const holds = starting.map(([key]) => holdsFor([update(key, work.stale.get(key) ?? [], goal, situation)], work));
  return holds.find((stage) => stage !== undefined) ?? [];
}

function grant(work: Work): Step[] {
  const isProviders = (key: string, wanted: Wanted): boolean =>
    work.situation.phase !== 'close' && isGrantedEarly(key, wanted);
  return own(work).flatMap(([live, goal, wanted]) => (isProviders(live.key, wanted) ? [] : openings(live, goal)));
}

function onceAllIsMade(planner: (work: Work) => Step[]): Planner {
  return (work) => (work.isAllMade ? planner(work) : []);
}
