import { RANK, type Step } from './step';

/**
 * Puts the steps of all objects into one order: by rank, each object's own in turn, and each after the steps of what it
 * needs. A step that needs something which is not ready is left out, with all that follows from it.
 */
export class Schedule {
  readonly steps: Step[] = [];
  /** For each object that could not be finished, the key of what it waits for. */
  readonly waiting = new Map<string, string>();
  private readonly taken = new Map<string, number>();
  private readonly active = new Set<string>();

  /** @param isReady false for an object that someone else has yet to make or change */
  constructor(
    private readonly byObject: ReadonlyMap<string, readonly Step[]>,
    private readonly isReady: (key: string) => boolean,
  ) {}

  /** Takes the steps of these objects, up to a rank. */
  take(keys: Iterable<string>, lastRank: number): this {
    const all = [...keys];
    for (let rank = 0; rank <= lastRank; rank++) for (const key of all) this.advance(key, rank);
    return this;
  }

  /** Gives the key of what stops it, if anything does. */
  private advance(key: string, lastRank: number): string | undefined {
    // Tables may have foreign keys to each other. Those come last, so what each needs of the other is there.
    if (this.active.has(key)) return undefined;
    this.active.add(key);
    const steps = this.byObject.get(key) ?? [];
    for (let index = this.taken.get(key) ?? 0; !this.waiting.has(key); index++) {
      const step = steps[index];
      if (!step || (step.rank ?? 0) > lastRank) break;
      const awaited = (step.needs ?? []).map((need) => this.finish(need, key)).find((other) => other !== undefined);
      if (awaited !== undefined) this.waiting.set(key, awaited);
      else this.taken.set(key, index + 1);
      if (awaited === undefined) this.steps.push(step);
    }
    this.active.delete(key);
    return this.waiting.get(key);
  }

  private finish(need: string, by: string): string | undefined {
    if (need === by) return undefined;
    return this.isReady(need) ? this.advance(need, RANK.links) : need;
  }
}
