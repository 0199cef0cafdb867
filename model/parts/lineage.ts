import type { Origin } from '../source/origin';

/** Which stored values flow into a result. */
export interface Lineage {
  /** `catalog.schema.table.column` keys, one hop back. `table.*` stands for columns that are unknown. */
  sources: readonly string[];
  /** Values may also come from something that cannot be seen into. */
  opaque: boolean;
  /** SQL works on the values, so they may not come out as they went in. */
  computed?: boolean;
}

export interface Value extends Lineage {
  type?: string;
}

export interface OutputColumn extends Value {
  /** Undefined for an expression with no alias, which the engine names. */
  name?: string;
}

/** The columns of a table or query. */
export interface Shape {
  columns: OutputColumn[];
  /** Set when there may be more columns, with unknown names. */
  rest?: Lineage;
}

/** What is known of one piece of SQL. An expression has one column. */
export interface QueryInfo extends Shape {
  /** False when the parser could not read it. */
  checked: boolean;
  /** Full names of the tables and views that it reads, declared or not. */
  tables: string[];
  /** Full names of the functions that it calls, other than built-in ones. */
  functions: string[];
  /** Every column that it mentions, in any clause. */
  columnsRead: string[];
  /** The groups that it tests membership of. */
  groups: string[];
  /** It may test any other group too: the name is no literal, or the SQL was not checked. */
  testsAnyGroup: boolean;
  /** The storage paths whose files it reads, as written. */
  paths: string[];
  /** Full names of the vector indexes that it searches. */
  indexes: string[];
  /** It reads something that has no name here, such as `IDENTIFIER(:table)`. */
  readsUnknown: boolean;
}

/** A piece of SQL in a spec. */
export interface Sql {
  /** With variables filled in, and no final semicolon. */
  text: string;
  at: Origin;
  /** Unknown until `checkSql` has seen it. */
  info: QueryInfo;
}

export const NOTHING: Value = { sources: [], opaque: false };
export const UNKNOWN: Value = { sources: [], opaque: true };

export function merged(values: readonly (Lineage | undefined)[]): Lineage {
  const present = values.filter(
    (value): value is Lineage => value !== undefined && (value.opaque || value.sources.length > 0),
  );
  const [only = NOTHING] = present;
  if (present.length < 2) return { sources: only.sources, opaque: only.opaque, computed: only.computed };
  return {
    sources: [...new Set(present.flatMap((value) => value.sources))],
    opaque: present.some((value) => value.opaque),
    computed: present.some((value) => value.computed) || undefined,
  };
}

/** All that flows into any column of a table or query. */
export function everything({ columns, rest }: Shape): Lineage {
  return merged([...columns, rest]);
}

export function unknownInfo(): QueryInfo {
  return {
    checked: false,
    columns: [],
    rest: UNKNOWN,
    tables: [],
    functions: [],
    columnsRead: [],
    groups: [],
    testsAnyGroup: true,
    paths: [],
    indexes: [],
    readsUnknown: true,
  };
}

export function columnNames({ columns }: Shape): string[] {
  return columns.flatMap(({ name }) => name ?? []);
}

/** The column of this name; something unknown if the shape may have it; undefined if it surely does not. */
export function columnOf(shape: Shape, name: string): OutputColumn | undefined {
  const wanted = name.toLowerCase();
  const found = shape.columns.find((column) => column.name?.toLowerCase() === wanted);
  if (found) return found;
  if (shape.rest) {
    const { computed } = shape.rest;
    // What SQL has worked on may come from a column of any name.
    const sources = shape.rest.sources.map((source) => (computed ? source : source.replace(/\*$/, () => wanted)));
    return { name, opaque: true, sources, computed };
  }
  // The engine names `sum(a)` after its text, so a name that is no plain word may mean any such column.
  const unnamed = /^[\p{L}_][\p{L}\p{N}_]*$/u.test(name)
    ? []
    : shape.columns.filter((column) => column.name === undefined);
  return unnamed.length > 0 ? { name, ...merged(unnamed) } : undefined;
}

/** Whether SQL may give different results to different readers by itself. */
export function testsWhoAsks({ groups, testsAnyGroup }: QueryInfo, text = ''): boolean {
  return (
    groups.length > 0 || testsAnyGroup || /\b(current_user|session_user|current_recipient)\b|\buser\s*\(/i.test(text)
  );
}
