import type { Column, State, Table } from '../support/workspace';
import { DEPLOYER } from '../support/workspace/state';
import { type Outlet, outletsOf } from './outlets';
import { expressionOf, isDatum, type Literal, QUERY_FAILS, queryOf, type Scope, type Shown } from './sql';
import { truth, type Value, VALUES } from './sql';

/** Who reads what, by Unity Catalog's rules and from the workspace alone. It shares no code with the product. */

export interface Person {
  /** What `session_user()` gives. */
  name: string;
  groups: string[];
}

/** The rows in which these columns have these values. `{}` is every row. */
export type Rows = Record<string, Literal>;

export interface Cell {
  person: string;
  column: string;
  rows: Rows;
  shown: Shown;
}

/** Cells, grouped by person and column. */
export type Reads = Map<string, Cell[]>;

export type Identify = (table: Table, column: Column) => string;

/** Somebody for each combination of the groups, named after it, and the users or service principals in no group. */
export function peopleOf(groups: string[], users: string[] = []): Person[] {
  const sets = groups.reduce((all, group) => all.flatMap((set) => [set, [...set, group]]), [[]] as string[][]);
  return [
    ...sets.map((set) => ({ name: set.join('+') || 'anyone', groups: set })),
    ...users.map((name) => ({ name, groups: [] })),
  ];
}

export const isView = ({ table_type }: Table) => table_type === 'VIEW' || table_type === 'METRIC_VIEW';

export const byName: Identify = (table, column) => `${table.full_name}.${column.name.toLowerCase()}`;

/** An update writes a pipeline's table anew, so there the name is all that lasts. */
export const byData: Identify = (table, column) => (table.pipeline_id ? byName(table, column) : `#${column.data}`);

interface Asker {
  name: string;
  /** The person, and every group that holds them. */
  principals: Set<string>;
}

function askerOf(state: State, { name, groups }: Person): Asker {
  const principals = new Set([name, ...groups, 'account users']);
  for (const principal of principals) {
    for (const [group, members] of Object.entries(state.options.groups ?? {})) {
      if (members.includes(principal)) principals.add(group);
    }
  }
  return { name, principals };
}

const parentsOf = (state: State, table: Table) => [
  state.schemas.get(`${table.catalog_name}.${table.schema_name}`),
  state.catalogs.get(table.catalog_name),
];

function maySelect(state: State, { principals }: Asker, table: Table) {
  const [schema, catalog] = parentsOf(state, table);
  const granted = (privilege: string, on: object) => {
    for (const [principal, held] of state.grants.get(on) ?? []) {
      if (principals.has(principal) && (held.has(privilege) || held.has('ALL_PRIVILEGES'))) return true;
    }
    return false;
  };
  // Grants pass down to what an object holds. Ownership does not.
  const has = (privilege: string, ...path: { owner: string }[]) =>
    principals.has(path[0].owner) || path.some((on) => granted(privilege, on));
  return has('USE_CATALOG', catalog) && has('USE_SCHEMA', schema, catalog) && has('SELECT', table, schema, catalog);
}

/** A filter or mask. A text among its arguments is a constant. */
interface Guard {
  use: string;
  args: (Column | string)[];
  /** The masked column. */
  on?: Column;
  appliesTo?(asker: Asker): boolean;
  /** An argument matches several columns. */
  isAmbiguous?: boolean;
}

function ownGuards(table: Table): Guard[] {
  const argument = ({ column, constant }: { column?: string; constant?: string }) =>
    constant ?? table.columns.find(({ name }) => name === column);
  const { row_filter: filter } = table;
  return [
    ...(filter ? [{ use: filter.function_name, args: filter.input_arguments.map(argument) }] : []),
    ...table.columns.flatMap((on) =>
      on.mask ? { use: on.mask.function_name, on, args: [on, ...on.mask.using_arguments.map(argument)] } : [],
    ),
  ];
}

function policyGuards(state: State, table: Table, policy): Guard[] {
  const path = [table, ...parentsOf(state, table)];
  const on = path[['TABLE', 'SCHEMA', 'CATALOG'].indexOf(policy.on_securable_type.toUpperCase())];
  if (on.full_name !== policy.on_securable_fullname.toLowerCase()) return [];
  const call = policy.column_mask ?? policy.row_filter;
  if (!call) throw new Error(`The judge cannot interpret the policy ${policy.name}`);

  const meets = (condition: string, ...holders: object[]) => {
    const nearest = (key: string) => holders.map((holder) => state.tags.get(holder)).find((tags) => tags?.has(key));
    const tag = (key: string) => (state.governedTags.has(key) ? nearest(key)?.get(key) : undefined);
    return truth(expressionOf(condition)({ tag } as Scope));
  };
  if (policy.when_condition && !meets(policy.when_condition, ...path)) return [];
  const matches = new Map<string, Column[]>();
  for (const { alias, condition } of policy.match_columns ?? []) {
    const columns = table.columns.filter((column) => meets(condition, column));
    if (columns.length === 0) return [];
    matches.set(alias, columns);
  }

  const given = (call.using ?? []).map(({ alias, constant }) => (alias ? matches.get(alias) : [constant]));
  const among = (names: string[] | undefined, { principals }: Asker) => !!names?.some((name) => principals.has(name));
  const guard: Guard = {
    use: call.function_name.toLowerCase(),
    args: given.map(([first]) => first),
    isAmbiguous: given.some((columns) => columns.length > 1),
    appliesTo: (asker) => among(policy.to_principals, asker) && !among(policy.except_principals, asker),
  };
  if (!policy.column_mask) return [guard];
  return matches.get(call.on_column).map((column) => ({ ...guard, on: column, args: [column, ...guard.args] }));
}

const clash = (a: Guard, b: Guard) =>
  a.on === b.on && (a.use !== b.use || a.args.some((argument, index) => argument !== b.args[index]));

/** Thrown when the result depends on a column that the rows at hand leave open. */
class Undecided {
  constructor(readonly column: string) {}
}

function forAllRows(look: (rows: Rows) => void, rows: Rows = {}) {
  try {
    look(rows);
  } catch (error) {
    if (error instanceof Undecided) for (const value of VALUES) forAllRows(look, { ...rows, [error.column]: value });
    else if (error !== QUERY_FAILS) throw error;
  }
}

/** The columns of a row. Each is worked out on demand, since a mask that fails spares queries that leave it out. */
type Row = Map<string, () => Value>;

type Query = Pick<Table, 'view_definition' | 'owner' | 'columns'>;

class Judge {
  private readonly guards = new Map<Table, Guard[]>();

  constructor(
    private readonly state: State,
    private readonly identify: Identify,
  ) {}

  private guardsOf(table: Table) {
    if (!this.guards.has(table)) {
      const byTag = [...this.state.policies.values()].flatMap((policy) => policyGuards(this.state, table, policy));
      this.guards.set(table, [...ownGuards(table), ...byTag]);
    }
    return this.guards.get(table);
  }

  scope(asker: Asker, rows: Rows): Scope {
    const scope: Scope = {
      user: asker.name,
      isMember: (group) => asker.principals.has(group),
      named(name) {
        throw new Error(`The judge cannot interpret the name ${name}`);
      },
      valueOf(column) {
        if (column in rows) return rows[column];
        throw new Undecided(column);
      },
      call: (name, args) => {
        const routine = this.state.functions.get(name);
        const parameters = routine?.input_params.parameters;
        if (parameters?.length !== args.length) throw QUERY_FAILS;
        const named = (wanted: string) => {
          const index = parameters.findIndex((parameter) => parameter.name.toLowerCase() === wanted);
          if (index < 0) return scope.named(wanted);
          const value = args[index];
          // A cast that fails gives NULL, and no error.
          return isDatum(value) && value.isText && parameters[index].type_text !== 'string' ? null : value;
        };
        return expressionOf(routine.routine_definition)({ ...scope, named });
      },
    };
    return scope;
  }

  private tableRow(table: Table, asker: Asker, scope: Scope): Row | undefined {
    const guards = this.guardsOf(table).filter(({ appliesTo }) => appliesTo?.(asker) ?? true);
    const isBroken = (guard: Guard) =>
      guard.isAmbiguous ||
      guard.args.includes(undefined) ||
      !this.state.functions.has(guard.use) ||
      guards.some((other) => clash(guard, other));
    if (guards.some(isBroken)) throw QUERY_FAILS;

    const raw = (column: Column | string): Value =>
      typeof column === 'string'
        ? expressionOf(column)(scope)
        : { column: this.identify(table, column), shown: 'clear', isText: column.type_text === 'string' };
    const run = ({ use, args }: Guard) => scope.call(use, args.map(raw));
    const filter = guards.find(({ on }) => !on);
    if (filter && !truth(run(filter))) return undefined;
    const show = (column: Column): Value => {
      const mask = guards.find(({ on }) => on === column);
      const value = mask ? run(mask) : raw(column);
      return value === '***' ? { column: this.identify(table, column), shown: 'redacted', isText: true } : value;
    };
    return new Map(table.columns.map((column) => [column.name.toLowerCase(), () => show(column)]));
  }

  /** The view's owner needs the right to read its base. The base's filters and masks see who asks. */
  viewRow(view: Query, asker: Asker, scope: Scope, outer: Query[] = []): Row | undefined {
    const { columns, from, where, names } = queryOf(view.view_definition);
    const base = this.state.tables.get(from);
    if (!base || outer.includes(view)) throw QUERY_FAILS;
    const owner = askerOf(this.state, { name: view.owner, groups: [] });
    if (view.owner !== DEPLOYER && !maySelect(this.state, owner, base)) throw QUERY_FAILS;
    const row = this.row(base, asker, scope, [...outer, view]);
    if (!row) return undefined;
    if (!names.every((name) => row.has(name))) throw QUERY_FAILS;
    const inner = { ...scope, named: (name: string) => row.get(name)() };
    if (where && !truth(where(inner))) return undefined;
    const selected: [string, () => Value][] = columns?.map(({ name, value }) => [name, () => value(inner)]) ?? [...row];
    const listed = view.columns.length === selected.length ? view.columns : [];
    return new Map(selected.map(([name, value], index) => [listed[index]?.name.toLowerCase() ?? name, value]));
  }

  row(table: Table, asker: Asker, scope: Scope, outer: Query[] = []) {
    return isView(table) ? this.viewRow(table, asker, scope, outer) : this.tableRow(table, asker, scope);
  }
}

/** A grant to somebody whom no person stands for would go unseen. */
function requireEveryone(state: State, askers: Asker[], outlets: Outlet[]) {
  const require = (name: string, on: string) => {
    if (name === DEPLOYER || askers.some(({ principals }) => principals.has(name))) return;
    throw new Error(`The judge was given no person for ${name}, who has rights on ${on}`);
  };
  for (const { name, readers } of outlets) for (const reader of readers) require(reader, name);
  for (const objects of [state.catalogs, state.schemas, state.tables]) {
    for (const object of objects.values()) {
      for (const name of [object.owner, ...(state.grants.get(object)?.keys() ?? [])]) require(name, object.full_name);
    }
  }
}

const keyOf = ({ person, column }: Cell) => `${person} ${column}`;

export function readsFrom(cells: Cell[]): Reads {
  const reads: Reads = new Map();
  for (const cell of cells) {
    const key = keyOf(cell);
    if (!reads.get(key)?.push(cell)) reads.set(key, [cell]);
  }
  return reads;
}

export const cellsOf = (reads: Reads) => [...reads.values()].flat();

export function readsOf(state: State, people: Person[], identify = byData): Reads {
  const judge = new Judge(state, identify);
  const askers = people.map((person) => askerOf(state, person));
  const outlets = outletsOf(state);
  requireEveryone(state, askers, outlets);
  const cells: Cell[] = [];
  const read = (person: string, rowOf: (rows: Rows) => Row | undefined) =>
    forAllRows((rows) => {
      for (const [name, quick] of rowOf(rows) ?? []) {
        forAllRows((fewer) => {
          const value = fewer === rows ? quick() : rowOf(fewer).get(name)();
          if (typeof value === 'symbol') throw new Error('The judge cannot interpret a length that is shown');
          if (isDatum(value)) cells.push({ person, column: value.column, rows: fewer, shown: value.shown });
        }, rows);
      }
    });
  for (const table of state.tables.values()) {
    for (const asker of askers.filter((one) => maySelect(state, one, table))) {
      read(asker.name, (rows) => judge.row(table, asker, judge.scope(asker, rows)));
    }
  }
  for (const { readers, runsAs, queries } of outlets) {
    const runner = askerOf(state, { name: runsAs, groups: [] });
    for (const { name } of askers.filter(({ principals }) => readers.some((reader) => principals.has(reader)))) {
      for (const view_definition of queries) {
        const query = { view_definition, owner: runsAs, columns: [] };
        read(name, (rows) => judge.viewRow(query, runner, judge.scope(runner, rows)));
      }
    }
  }
  return readsFrom(cells);
}

const includes = (more: Shown, less: Shown) => more === less || more === 'clear' || less === 'redacted';

function overlap(a: Rows, b: Rows) {
  for (const column in a) if (column in b && a[column] !== b[column]) return false;
  return true;
}

function covered(rows: Rows, by: Cell[]): boolean {
  const near = by.filter((cell) => overlap(cell.rows, rows));
  const open = near.map((cell) => Object.keys(cell.rows).find((column) => !(column in rows)));
  if (open.includes(undefined)) return true;
  return open.length > 0 && VALUES.every((value) => covered({ ...rows, [open[0]]: value }, near));
}

/** The cells of `reads` that the others do not give, even together. */
export function beyond(reads: Reads, ...others: Reads[]): Cell[] {
  const found: Cell[] = [];
  for (const [key, cells] of reads) {
    const given = ([] as Cell[]).concat(...others.map((other) => other.get(key) ?? []));
    for (const cell of cells) {
      const enough = given.filter(({ shown }) => includes(shown, cell.shown));
      if (!covered(cell.rows, enough)) found.push(cell);
    }
  }
  return found;
}

/** What both give. */
export function common(first: Reads, second: Reads): Reads {
  const both = (a: Cell, b: Cell): Cell => ({
    ...a,
    rows: { ...a.rows, ...b.rows },
    shown: includes(a.shown, b.shown) ? b.shown : includes(b.shown, a.shown) ? a.shown : 'redacted',
  });
  return readsFrom(
    cellsOf(first).flatMap((a) =>
      (second.get(keyOf(a)) ?? []).flatMap((b) => (overlap(a.rows, b.rows) ? both(a, b) : [])),
    ),
  );
}

export function describeCell({ person, column, rows, shown }: Cell) {
  const where = Object.entries(rows).map(([name, value]) => `${name} = ${value}`);
  return `${person}: ${column} ${shown}${where.length > 0 ? ` where ${where.join(' and ')}` : ''}`;
}
