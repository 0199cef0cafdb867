import { canonicalType, sameType } from '../../formats/sql/types';
import { textOf } from '../../model/common/json';
import { listed, quoted, unique } from '../../model/common/text';
import type { Estate } from '../../model/estate';
import { type Column, guardsOf, type Table } from '../../model/kinds/table';
import { columnNamed, shortName } from '../../model/names';
import { knownColumns } from '../../model/shapes';
import { all, is, not, only } from './conditions/logic';
import { readCondition, type Scope } from './conditions/read';
import type { Term } from './conditions/term';
import { type DqxCall, dqxCalls, dqxCondition } from './dqx';
import { columnWords, wordsOf } from './plausible';
import { isInteger, parseValue, type Value } from './types';
import type { Subject } from './values';

/** What the rows of one table must be like. */

export interface SampleColumn extends Subject, Pick<Column, 'name' | 'nullable' | 'identity'> {
  /** The values that row filters let somebody see. */
  allowed: Value[];
}

export interface Condition {
  name: string;
  /** True for a row that keeps it, and false for any other. */
  term: Term;
}

export interface Key {
  /** Set when it is a DQX check, which may be broken. */
  name?: string;
  columns: number[];
  /** The rows that it applies to. */
  when?: Term;
}

export interface UniqueKey extends Key {
  nullsAreEqual?: boolean;
}

export interface Reference extends Key {
  parent: string;
  parentColumns: number[];
}

export interface Plan {
  table: Table;
  columns: SampleColumn[];
  conditions: Condition[];
  uniques: UniqueKey[];
  references: Reference[];
  /** What the reader must know of these rows. */
  notes: string[];
}

type Known = Pick<Column, 'name' | 'type' | 'nullable' | 'identity' | 'tags'>;

/** Its columns, or why it gets no rows. */
export function sampledColumns(estate: Estate, name: string): Known[] | string {
  const table = estate.tables.get(name);
  if (!table) return 'it is no declared table';
  if (table.flow?.quarantineOf) return `it is the quarantine of ${table.flow.quarantineOf}`;
  if (table.columns) return table.columns;
  const columns = (knownColumns(estate, name) ?? []).map(({ name: column, type }): Known => {
    const read = canonicalType(type ?? '');
    return { name: column, type: 'type' in read ? read.type : '', nullable: true, tags: [] };
  });
  return columns.length > 0 && columns.every(({ type }) => type) ? columns : 'its columns are not declared';
}

function allowedValues(estate: Estate, table: Table, { name, type }: Known): Value[] {
  const written = guardsOf(table).flatMap(({ use, columns }) => {
    const policy = estate.functions.get(use)?.policy;
    const isOwn = policy?.kind === 'row filter' && columns[0]?.toLowerCase() === name.toLowerCase();
    return isOwn ? policy.allow.flatMap(({ values }) => values) : [];
  });
  return unique(written.map((value) => (value === null ? null : (parseValue(value, type) ?? null))));
}

/** Undefined unless each name is a column. */
function positions(columns: readonly { name: string }[], names: readonly string[]): number[] | undefined {
  const found = names.map((name) => columns.findIndex((column) => column === columnNamed([column], name)));
  return found.includes(-1) || found.length === 0 ? undefined : found;
}

function referenceTo(
  estate: Estate,
  { columns }: Plan,
  own: string[],
  parent: string,
  theirs: string[],
): Reference | string {
  const others = sampledColumns(estate, parent);
  if (typeof others === 'string') return `${parent} has no sample: ${others}`;
  const [from, to] = [positions(columns, own), positions(others, theirs)];
  const pairsUp = (column: number, index: number): boolean => {
    const [a, b] = [columns[column]?.type ?? '', others[to?.[index] ?? -1]?.type ?? ''];
    return sameType(a, b) || (isInteger(a) && isInteger(b));
  };
  if (!from || from.length !== to?.length || !from.every(pairsUp)) return 'it does not pair columns of the same type';
  return { columns: from, parent, parentColumns: to };
}

function noteUnread(plan: Plan, name: string, reason: string): void {
  plan.notes.push(`the check ${quoted(name)} cannot be read, so rows may break it: ${reason}`);
}

function addCondition(plan: Plan, name: string, sql: string, scope: Scope, keeps: (term: Term) => Term): void {
  const { term, unread } = readCondition(sql, scope);
  if (unread) noteUnread(plan, name, `${term ? 'a part of it' : 'it'} uses ${unread}`);
  if (term) plan.conditions.push({ name, term: keeps(term) });
}

function addDqx(estate: Estate, plan: Plan, call: DqxCall, scope: Scope): void {
  const { name, given } = call;
  const filters = call.filters.map((filter) => readCondition(filter, scope));
  const unread = filters.find((filter) => filter.unread)?.unread;
  if (unread) return noteUnread(plan, name, `its filter uses ${unread}`);
  const when = filters.length > 0 ? is(all(filters.flatMap(({ term }) => term ?? [])), true) : undefined;
  const names = (key: string): string[] => [given[key] ?? []].flat().map((item) => textOf(item) ?? '');
  const columns = positions(plan.columns, names('columns'));
  if (call.function === 'is_unique' && columns) {
    plan.uniques.push({ name, columns, when, nullsAreEqual: given.nulls_distinct === false });
  } else if (call.function === 'foreign_key' && given.ref_table && !given.negate && !given.null_safe) {
    const parent = textOf(given.ref_table)?.replaceAll('`', '').toLowerCase() ?? '';
    const reference = referenceTo(estate, plan, names('columns'), parent, names('ref_columns'));
    if (typeof reference === 'string') noteUnread(plan, name, reference);
    else plan.references.push({ ...reference, name, when });
  } else {
    const sql = dqxCondition(call, scope);
    if (sql === undefined) return noteUnread(plan, name, `sampling does not know this use of ${call.function}`);
    addCondition(plan, name, sql, scope, (term) => only(when, not(is(term, false))));
  }
}

export function planOf(estate: Estate, table: Table, known: readonly Known[], now: number): Plan {
  const columns = known.map((column): SampleColumn => {
    const tagged = column.tags.map(({ key, value }) => (value ? `${key}_${value}` : key)).sort();
    return {
      ...column,
      now,
      words: columnWords(shortName(table.name), column.name),
      tagged: tagged.map(wordsOf),
      allowed: allowedValues(estate, table, column),
    };
  });
  const plan: Plan = { table, columns, conditions: [], uniques: [], references: [], notes: [] };
  const identities = columns.flatMap(({ identity, name }) => (identity ? [[name]] : []));
  for (const names of [table.primaryKey, ...identities]) {
    const key = positions(columns, names);
    if (key) plan.uniques.push({ columns: key });
  }
  for (const { columns: own, parent, parentColumns } of table.foreignKeys) {
    const reference = referenceTo(estate, plan, own, parent, parentColumns);
    if (typeof reference === 'string') {
      plan.notes.push(`the foreign key on ${listed(own)} points at no rows: ${reference}`);
    } else plan.references.push(reference);
  }
  const scope = { table: table.name, columns, now };
  for (const { name, check } of table.flow?.expectations ?? []) {
    addCondition(plan, name, check.text, scope, (term) => is(term, true));
  }
  for (const call of dqxCalls(estate.qualityChecks.get(table.name)?.checks ?? [])) addDqx(estate, plan, call, scope);
  return plan;
}
