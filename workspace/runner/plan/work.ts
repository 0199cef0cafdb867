import { isAppliedBy, nameOf, targetOf, typeOf, type Wanted } from '../wanted';
import { Covers, functionOfPolicy, isWithin } from './cover';
import { deletion } from './definition-steps';
import { goalWorld, isMadeByRunner, isOtherSort, isProviderTable } from './goal';
import { Mentions } from './mentions';
import { objectSteps } from './object-steps';
import { stalePipelines, withStaleTables } from './pipelines';
import { Schedule } from './schedule';
import { RANK, type Step } from './step';
import { guardsOn, homeOf, isPending, isPolicy, type Situation, type Thing, type World } from './world';

/** What is left to do: the goal, the steps that lead there, and which of them this run can take. */
export class Work {
  readonly situation: Situation;
  /** See `stalePipelines`. */
  readonly stale: Map<string, string[]>;
  /** The objects of this stack, as the specs have them. */
  readonly own: [string, Wanted][];
  readonly goal: World;
  readonly mentions: Mentions;
  readonly covers: { live: Covers; goal: Covers };
  /** The steps of every object, whichever stack takes them. */
  private readonly steps = new Map<string, Step[]>();

  constructor(given: Situation) {
    this.stale = stalePipelines(given);
    const situation = { ...given, live: withStaleTables(given.live, this.stale) };
    this.situation = situation;
    const { live, wanted } = situation;
    this.own = [...wanted.objects].filter(([, { stack }]) => stack === situation.stack);
    this.goal = goalWorld(situation);
    this.mentions = new Mentions(situation);
    this.covers = { live: new Covers(live, this.mentions), goal: new Covers(this.goal, this.mentions) };
    for (const [key, goal] of this.goal) {
      const [thing, object] = [live.get(key), wanted.objects.get(key)];
      if (!object || (thing ? isOtherSort(thing, object) : object.pipeline !== undefined)) continue;
      this.steps.set(key, objectSteps(thing, goal, object, situation));
    }
    for (const [key, thing] of live) {
      if (this.goal.has(key) || !isMadeByRunner(key, thing.form) || this.usersOf(key, live).length > 0) continue;
      // A metric view makes way for a view of its name, which the provider is about to create.
      const rank = wanted.objects.has(key) ? RANK.narrows : RANK.widens;
      this.steps.set(key, [{ key, write: deletion(thing), rank, states: [[key, undefined]] }]);
    }
  }

  /** Whether the provider and the pipelines have done their part, so that this phase can finish the stack. */
  get isAllMade(): boolean {
    const { phase, wanted } = this.situation;
    const isAwaited = (key: string): boolean => this.awaitsProvider(key) || (this.stale.has(key) && this.isOwn(key));
    return phase === 'open' || (phase === 'close' && ![...wanted.objects.keys()].some(isAwaited));
  }

  /** Whether this run changes an object. What a finished stack could not delete yet falls to any run. */
  isOwn(key: string): boolean {
    const { situation } = this;
    const object = situation.wanted.objects.get(key);
    if (object) return object.tagStack === situation.stack;
    const home = homeOf(key, situation);
    return home !== undefined && (home === situation.stack || !isPending(home, situation));
  }

  /** The tables and policies whose guard is this function. */
  usersOf(key: string, world: World): Thing[] {
    if (typeOf(key) !== 'function') return [];
    const name = nameOf(key);
    return [...world.values()].filter((thing) =>
      isPolicy(thing) ? functionOfPolicy(thing.policy) === name : guardsOn(thing).some(({ use }) => use === name),
    );
  }

  /**
   * Whether the provider has yet to create it, or to update it. Its update of a table brings the columns back to those
   * of the plan, so the runner must not change them first.
   */
  awaitsProvider(key: string): boolean {
    const { wanted, live, memory, phase, warehouse, stack } = this.situation;
    const object = wanted.objects.get(key);
    if (!object || !isAppliedBy(stack, object)) return false;
    if (object.managed === false || object.pipeline !== undefined || typeOf(key) === 'pipeline') return false;
    if (isMadeByRunner(key, object.form)) return false;
    if (phase !== 'close') return phase === 'change' && typeOf(key) === 'index';
    const [thing, claim] = [live.get(key), memory.claims.get(key)];
    if (!thing || !claim || isOtherSort(thing, object)) return true;
    // It also updates a table whose options the server does not report, which may be in any apply.
    const mayUpdate = claim.warehouse !== warehouse || (object.options ?? object.overrides) !== undefined;
    return isProviderTable(key, object) && mayUpdate;
  }

  /** Whether an object is a pipeline's table that its next update makes or changes. */
  awaitsPipeline(key: string): boolean {
    const { live, wanted } = this.situation;
    if (live.get(key)?.isStale) return true;
    return wanted.objects.get(key)?.pipeline !== undefined && this.goal.has(key) && !live.has(key);
  }

  /** Whether a table is covered at least as its goal is, leaving aside any hold. */
  isCovered(table: Thing): boolean {
    const goal = this.goal.get(table.key);
    return goal !== undefined && isWithin(this.covers.live.of(table), this.covers.goal.of(goal));
  }

  /** Whether the steps of what needs this object can be taken, once its own have been. */
  readonly isReady = (key: string): boolean => {
    if (this.awaitsProvider(key) || this.awaitsPipeline(key)) return false;
    // A difference in a finished stack was made by hand, and is for that stack to put right.
    const home = homeOf(key, this.situation);
    if (this.isOwn(key) || home === undefined || !isPending(home, this.situation)) return true;
    return !this.steps.get(key)?.some(({ rank = 0 }) => rank < RANK.widens);
  };

  /** An empty order, to take this run's steps into. */
  schedule(): Schedule {
    const { live } = this.situation;
    const canWrite = (key: string): boolean =>
      isPolicy({ key }) && this.goal.has(key)
        ? live.has(targetOf(key)) && this.situation.memory.claims.has(targetOf(key))
        : !this.awaitsProvider(key) || !this.goal.has(key);
    const own = [...this.steps].filter(([key]) => this.isOwn(key) && canWrite(key));
    return new Schedule(new Map(own), this.isReady);
  }

  /** The keys of this run's objects that have steps left, up to a rank. */
  unfinished(lastRank: number = RANK.widens): string[] {
    const left = [...this.steps].filter(([, steps]) => steps.some(({ rank = 0 }) => rank <= lastRank));
    return left.map(([key]) => key).filter((key) => this.isOwn(key));
  }

  hasSteps(key: string): boolean {
    return (this.steps.get(key)?.length ?? 0) > 0;
  }
}
