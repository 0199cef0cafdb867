import { quoted } from '../../model/common/text';
import type { Draft } from './conditions/term';
import { Link } from './link';
import type { Plan, SampleColumn, UniqueKey } from './plan';
import { anyOf, below, chance, favouring } from './random';
import { relatedValues } from './related';
import { conditionGoal, type Goal, linkGoal, outcome, solve } from './solve';
import { cells, fit, keyOf, type Row, type Value } from './types';
import { type Draw, drawer, isCounted, nth } from './values';

/** How often a row is started afresh before it is taken to be impossible. */
const TRIES = 1500;
/** Fewer for the first row, so that checks which pass this seldom stop a table short. */
const FIRST_TRIES = 200;
/** After this many, values are spread out even if they look less likely. */
const LIKELY_TRIES = 6;
const NULLS = 0.04;

/** The values of a unique key in a row, or undefined when the row need not be unique. */
export function uniqueValue({ columns, when, nullsAreEqual }: UniqueKey, row: Row): string | undefined {
  const values = cells(row, columns);
  const isExempt = (!nullsAreEqual && values.includes(null)) || outcome(() => when?.value(row)) === false;
  return isExempt ? undefined : keyOf(values);
}

function columnDrawer(column: SampleColumn): Draw {
  const likely = drawer(column);
  const allowed = column.allowed.filter((value) => value !== null && fit(value, column.type) !== undefined);
  // A few rows are for nobody on the list.
  return allowed.length === 0 ? likely : () => (chance(0.9) ? favouring(allowed) : likely());
}

/** The rows of one table, which keep its keys and checks. */
export class Rows {
  rows: Row[] = [];
  /** Only those whose parent has its rows. */
  links: Link[] = [];
  private readonly draws: Draw[];
  private readonly taken: Map<UniqueKey, Set<string>>;
  private readonly identities: Set<number>;
  private readonly keyed: Set<number>;
  private readonly related: ReturnType<typeof relatedValues>;
  private conditions: Goal[] = [];

  constructor(readonly plan: Plan) {
    const { columns, uniques } = plan;
    this.draws = columns.map(columnDrawer);
    this.taken = new Map(uniques.map((key) => [key, new Set()]));
    this.identities = new Set(columns.flatMap(({ identity }, index) => (identity ? [index] : [])));
    this.keyed = new Set(uniques.flatMap((key) => key.columns));
    this.related = relatedValues(columns);
  }

  /** @param rowsOf gives undefined for a parent that has no rows yet */
  attach(rowsOf: (table: string) => readonly Row[] | undefined): void {
    const { references, columns, table } = this.plan;
    this.links = references.flatMap((reference) => {
      const isOwn = reference.parent === table.name;
      const parents = isOwn ? this.rows : rowsOf(reference.parent);
      const link = new Link(reference, columns, isOwn);
      for (const parent of parents ?? []) link.offer(parent);
      return parents ? [link] : [];
    });
  }

  draft(row: Row, fixed: ReadonlySet<number> = this.identities, isCorrupt = false): Draft {
    const { columns } = this.plan;
    const pinned = new Set<number>();
    const put = (index: number, value: Value): boolean => {
      const column = columns[index];
      const fitted = column && !fixed.has(index) ? fit(value, column.type) : undefined;
      if (fitted === undefined || (fitted === null && !column?.nullable)) return false;
      row[index] = fitted;
      return true;
    };
    return {
      row,
      now: columns[0]?.now ?? 0,
      isCorrupt,
      pinned,
      locked: fixed,
      bounds: new Map(),
      set: (index, value) => void (put(index, value) && pinned.add(index)),
      redraw: (index) => void (put(index, this.draws[index]?.() ?? null) && pinned.delete(index)),
    };
  }

  /** Stops early when it finds no further row. */
  fill(count: number): void {
    if (count === 0) return;
    this.chooseConditions();
    while (this.rows.length < count) {
      const row = this.next();
      if (!row) return;
      this.rows.push(row);
      this.take(row);
      for (const link of this.links) if (link.isOwn) link.offer(row);
    }
  }

  /** Points the rows at parents that came after them. A row that has none is left out; says whether one was. */
  mend(fixed: ReadonlySet<number>): boolean {
    const before = this.rows.length;
    this.rows = this.rows.flatMap((row) => {
      if (this.links.every((link) => outcome(() => link.holds(row)))) return [row];
      for (const [key, values] of this.taken) values.delete(uniqueValue(key, row) ?? '');
      for (let tries = 0; tries < TRIES; tries++) {
        const draft = this.draft([...row], fixed);
        if (!this.settles(draft, [...this.conditions, ...this.links.map(linkGoal)])) continue;
        this.take(draft.row);
        return [draft.row];
      }
      return [];
    });
    return this.rows.length < before;
  }

  /** Gives up the checks that no row can keep beside the others. */
  private chooseConditions(): void {
    const { conditions, notes } = this.plan;
    const works = (goals: Goal[]): boolean => {
      this.conditions = goals;
      return this.next(FIRST_TRIES) !== undefined;
    };
    const goals = conditions.map((condition) => conditionGoal(condition));
    if (works(goals)) return;
    // The first row has no other to point at, so these are left to `mend`.
    this.links = this.links.filter((link) => !link.isOwn);
    if (works(goals) || !works([])) return;
    const kept: Goal[] = [];
    this.plan.conditions = conditions.filter(({ name }, index) => {
      const goal = goals[index] as Goal;
      if (works([...kept, goal])) return kept.push(goal);
      notes.push(
        `found no row that keeps the check ${quoted(name)} beside its types, keys and other checks, so rows break it`,
      );
      return false;
    });
    this.conditions = kept;
  }

  private next(most = TRIES): Row | undefined {
    const goals = [...this.conditions, ...this.links.map(linkGoal)];
    for (let tries = 0; tries < most; tries++) {
      const draft = this.started(tries);
      if (this.settles(draft, goals)) return draft.row;
    }
    return undefined;
  }

  private settles(draft: Draft, goals: readonly Goal[]): boolean {
    if (!solve(goals, draft)) return false;
    return [...this.taken].every(([key, values]) => !values.has(uniqueValue(key, draft.row) ?? ''));
  }

  private take(row: Row): void {
    for (const [key, values] of this.taken) {
      const value = uniqueValue(key, row);
      if (value !== undefined) values.add(value);
    }
  }

  /** A likely row, which may not keep the checks yet. */
  private started(tries: number): Draft {
    const { columns, uniques } = this.plan;
    const number = this.rows.length;
    const draft = this.draft(columns.map((column, index) => this.first(column, index, tries)));
    const { row, pinned } = draft;
    for (const [index, { allowed, nullable }] of columns.entries()) {
      if (!this.keyed.has(index) && allowed.length === 0) row[index] = this.related[index]?.(row) ?? row[index] ?? null;
      // A lone NULL is an empty line of CSV, which readers skip.
      if (nullable && columns.length > 1 && !this.keyed.has(index) && chance(NULLS)) row[index] = null;
      // Each value that a filter allows stands in one of the first rows.
      if (number < allowed.length && tries < LIKELY_TRIES) draft.set(index, allowed[number] ?? null);
    }
    for (const link of this.links) {
      const own = link.reference.columns;
      if (own.some((index) => row[index] === null)) continue;
      if (link.isOwn) for (const index of link.reference.parentColumns) pinned.add(index);
      const isOneToOne = uniques.some((key) => key.columns.every((index) => own.includes(index)));
      if (isOneToOne && tries === 0 && number < link.size) link.pointAt(number, draft);
      else link.point(draft, tries >= LIKELY_TRIES);
    }
    // What a link chose may still give way to a check.
    if (tries > 0) pinned.clear();
    return draft;
  }

  private first(column: SampleColumn, index: number, tries: number): Value {
    const number = this.rows.length;
    const likely = this.draws[index] as Draw;
    if (column.identity) return number + 1;
    if (!this.keyed.has(index)) return likely();
    const sole = this.plan.uniques.find((key) => key.columns.length === 1 && key.columns[0] === index);
    const counted = sole && isCounted(column) ? nth(column, number) : undefined;
    const isFree = sole && counted !== undefined && !this.taken.get(sole)?.has(keyOf([counted]));
    if (isFree && tries < TRIES / 2) return counted;
    if (tries < LIKELY_TRIES && counted === undefined) return likely();
    // Only as widely as it has to be.
    return nth(column, below(anyOf([4, 1 + tries, 2 * number + tries]))) ?? likely();
  }
}
