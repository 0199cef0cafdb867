import { dependencyOrder, reachable } from '../../model/common/graph';
import { count, groupBy, listed, plural, quoted } from '../../model/common/text';
import type { Estate } from '../../model/estate';
import { UsageError } from '../../model/problems';
import { type Broken, corrupt } from './corrupt';
import { type Plan, planOf, sampledColumns } from './plan';
import { reseed } from './random';
import { Rows } from './rows';
import { type Row, textOf } from './types';

export interface SampleOptions {
  /** Full names. A table that cannot be sampled is passed over. */
  tables: readonly string[];
  rows: (table: string) => number;
  seed: string;
  /** As YYYY-MM-DD. */
  asOf: string;
  /** The share of rows that break a check. */
  corrupt?: number;
}

export interface Sample extends Plan {
  rows: Row[];
  /** With `corrupt`: each check that could be read. */
  broken: Broken[];
}

/** Rows are held in memory. */
const MOST_VALUES = 5_000_000;

/** The chosen tables, and all that they point at. */
function plansOf(estate: Estate, { tables, asOf }: SampleOptions): Map<string, Plan> {
  const plans = new Map<string, Plan>();
  reachable(tables, (name) => {
    const [table, columns] = [estate.tables.get(name), sampledColumns(estate, name)];
    if (!table || typeof columns === 'string') return [];
    const plan = planOf(estate, table, columns, Date.parse(asOf));
    plans.set(name, plan);
    return plan.references.map(({ parent }) => parent);
  });
  return plans;
}

/** Parents first, with the tables of a cycle in one group. The order within it owes nothing to other tables. */
function groupsOf(plans: ReadonlyMap<string, Plan>): Plan[][] {
  const planFor = (name: string): Plan => plans.get(name) as Plan;
  const parents = (name: string): string[] => planFor(name).references.map(({ parent }) => parent);
  const edges = [...plans.keys()].flatMap((child) => parents(child).map((parent) => ({ parent, child })));
  const children = groupBy(edges, ({ parent }) => parent);
  const placed = new Set<string>();
  const groups = dependencyOrder([...plans.keys()].sort(), parents)
    .order.reverse()
    .flatMap((first) => {
      if (placed.has(first)) return [];
      const members = reachable([first], (name) =>
        (children.get(name) ?? []).map(({ child }) => child).filter((child) => !placed.has(child)),
      );
      for (const name of members) placed.add(name);
      // A table waits for a parent that its own key comes from. Other references can be mended later.
      const keySources = (name: string): string[] => {
        const { references, uniques } = planFor(name);
        const keyed = uniques.flatMap(({ columns }) => columns);
        return references.flatMap(({ parent, columns }) =>
          members.has(parent) && columns.every((column) => keyed.includes(column)) ? [parent] : [],
        );
      };
      return [dependencyOrder([...members].sort(), keySources).order.map(planFor)];
    });
  return groups.reverse();
}

/** The columns that keys are made of, and those that these tables point at. */
function keyColumns({ table, uniques }: Plan, others: readonly Plan[]): Set<number> {
  return new Set([
    ...uniques.flatMap(({ name, columns }) => (name === undefined ? columns : [])),
    ...others
      .flatMap(({ references }) => references)
      .flatMap(({ parent, parentColumns }) => (parent === table.name ? parentColumns : [])),
  ]);
}

function noteShortfalls({ plan: { columns, notes }, rows }: Rows, wanted: number): void {
  if (rows.length < wanted) {
    notes.push(`has ${plural(rows.length, 'row')}, not ${count(wanted)}: found no more that keep its keys and checks`);
  }
  for (const [index, { name, type, allowed }] of columns.entries()) {
    const absent = allowed.filter((value) => rows.length > 0 && !rows.some((row) => row[index] === value));
    if (absent.length === 0) continue;
    const shown = absent.map((value) => (value === null ? 'NULL' : quoted(textOf(value, type))));
    notes.push(`no row has ${listed(shown, 'or')} in ${name}, which a row filter allows`);
  }
}

/** Rows for the chosen tables and for those that they point at, parents first. */
export function sampleTables(estate: Estate, options: SampleOptions): Sample[] {
  const plans = plansOf(estate, options);
  const size = [...plans].reduce((sum, [name, { columns }]) => sum + options.rows(name) * columns.length, 0);
  if (size > MOST_VALUES) {
    throw new UsageError(
      `that is ${count(size)} values, and the most is ${count(MOST_VALUES)}; ask for fewer rows or tables`,
    );
  }
  // Environments differ in their catalogs, and get the same rows.
  const startOn = ({ table }: Plan, step: string): void => reseed(options.seed, table.name.replace(/^[^.]*/, ''), step);
  const made = new Map<string, Rows>();
  const rowsOf = (name: string): Row[] | undefined => made.get(name)?.rows;
  return groupsOf(plans).flatMap((group) => {
    const members = group.map((plan) => {
      startOn(plan, 'fill');
      const rows = new Rows(plan);
      rows.attach(rowsOf);
      rows.fill(options.rows(plan.table.name));
      made.set(plan.table.name, rows);
      return rows;
    });
    // A row that is left out may have been another's parent.
    let isOpen = members.some(({ links, plan }) => links.length < plan.references.length);
    while (isOpen) {
      isOpen = false;
      for (const rows of members) {
        rows.attach(rowsOf);
        if (rows.mend(keyColumns(rows.plan, group))) isOpen = true;
      }
    }
    return members.map((rows): Sample => {
      noteShortfalls(rows, options.rows(rows.plan.table.name));
      startOn(rows.plan, 'corrupt');
      const broken = options.corrupt ? corrupt(rows, options.corrupt, keyColumns(rows.plan, group)) : [];
      return { ...rows.plan, rows: rows.rows, broken };
    });
  });
}
