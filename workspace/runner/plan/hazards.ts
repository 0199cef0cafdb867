import { isHeldDefinition } from '../../../formats/sql/hold';
import { parentsOf, typeOf } from '../wanted';
import { type Cover, Covers, isWithin } from './cover';
import type { Mentions } from './mentions';
import type { Step } from './step';
import { isDerived, isTable, type Thing, type World } from './world';

/**
 * Plays steps through, and finds what they would expose. It knows no kind of change, only this rule: after every step,
 * each cell is covered as it was at the start or as it will be at the end, and only the second will do once someone new
 * can reach it. The rule is enough because every grant that the specs take away is gone before any of these steps.
 */

/** What has to be held before the steps are sent. */
export function hazards(steps: readonly Step[], live: World, goal: World, mentions: Mentions): Set<string> {
  const play = new Play(live, goal, mentions);
  for (const step of steps) play.take(step);
  return play.exposed;
}

class Play {
  readonly exposed = new Set<string>();
  private readonly world: Map<string, Thing>;
  private readonly before: Covers;
  private readonly after: Covers;
  private now: Covers;
  /** What someone can reach who could not at the start. */
  private readonly opened = new Set<string>();
  /** The views and functions that still have a definition which the specs no longer want, with all that it reads. */
  private readonly outdated = new Map<string, Set<string>>();

  constructor(
    private readonly live: World,
    private readonly goal: World,
    private readonly mentions: Mentions,
  ) {
    this.world = new Map(live);
    this.before = new Covers(live, mentions);
    this.after = new Covers(goal, mentions);
    this.now = new Covers(this.world, mentions);
    for (const thing of live.values()) {
      const { key, definition } = thing;
      if (!isDerived(thing) || definition === goal.get(key)?.definition || isHeldDefinition(definition)) continue;
      const read = mentions.from(key, live);
      // A function that reads no table has no cell to show. As a guard, it is judged with the tables that use it.
      if ([...read].some((other) => typeOf(other) === 'table')) this.outdated.set(key, read);
    }
  }

  take({ key, opens, states }: Step): void {
    if (opens) this.open([...this.world.keys()].filter((other) => other === key || this.isBelow(other, key)));
    for (const [changed, thing] of states) {
      const had = this.world.get(changed);
      if (thing) this.world.set(changed, thing);
      else this.world.delete(changed);
      const subject = thing ?? had;
      if (subject && isTable(subject)) this.judge(changed);
      else if (subject) this.changeShared(subject, had?.definition !== thing?.definition || had?.tags !== thing?.tags);
    }
  }

  private isBelow(key: string, container: string): boolean {
    return ['catalog', 'schema'].includes(typeOf(container)) && parentsOf(key).includes(container);
  }

  /** A view, function, policy or container changes, which may bear on any table. */
  private changeShared(thing: Thing, matters: boolean): void {
    if (!matters) return;
    const { key } = thing;
    if (isDerived(thing) && this.world.get(key)?.definition !== this.live.get(key)?.definition) {
      this.outdated.delete(key);
      this.hasChanged(key);
      // Its readers now reach what the new definition reads.
      if (this.world.has(key)) this.open([key]);
    }
    this.now = new Covers(this.world, this.mentions);
    for (const table of this.world.values()) {
      const isGuarded = table.filter ?? table.columns.some(({ mask }) => mask);
      const hasPolicies = this.before.policiesOver(table.key).length + this.now.policiesOver(table.key).length > 0;
      if (isGuarded || hasPolicies) this.judge(table.key);
    }
  }

  private open(keys: string[]): void {
    for (const key of new Set(keys.flatMap((start) => [...this.mentions.from(start, this.world)]))) {
      this.opened.add(key);
      if (this.outdated.has(key)) this.exposed.add(key);
      this.judge(key);
    }
  }

  /** An old definition was safe only over what it read at the start. */
  private hasChanged(key: string): void {
    for (const [reader, read] of this.outdated) if (read.has(key)) this.exposed.add(reader);
  }

  private judge(key: string): void {
    const [table, first, last] = [this.world.get(key), this.live.get(key), this.goal.get(key)];
    if (!table || !isTable(table) || table.hold) return;
    const cover = this.now.of(table);
    const start = first && !first.hold ? this.before.of(first) : undefined;
    const end = last && this.after.of(last);
    if (!isWithin(cover, end, this.opened.has(key) ? undefined : start)) this.exposed.add(key);
    if (this.outdated.size > 0 && !isWithin(asReadBefore(table, cover, first), start)) this.hasChanged(key);
  }
}

/** The cover of the columns that an old definition can name: by the name that each has now, with the values of then. */
function asReadBefore(table: Thing, cover: Cover, first: Thing | undefined): Cover {
  const formerly = new Map(first?.columns.map(({ name, id }) => [name.toLowerCase(), id]));
  const named = table.columns.filter(({ name }) => formerly.has(name.toLowerCase()));
  const columns = named.map(({ id, name }): [string, Set<string>] => [
    formerly.get(name.toLowerCase()) === id ? id : `another ${id}`,
    cover.columns.get(id) ?? new Set(),
  ]);
  return { rows: cover.rows, columns: new Map(columns) };
}
