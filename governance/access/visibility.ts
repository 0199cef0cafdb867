import { listed, sortedBy, unique } from '../../model/common/text';
import type { MaskMethod } from '../../model/kinds/function';
import type { Principal } from '../../model/kinds/principal';
import { guardsOf, type Table } from '../../model/kinds/table';
import type { Attachment } from '../../model/parts/attachment';
import type { Access } from './access';
import { NOBODY, type Who } from './directory';

/** What a reader sees of a table, once its row filter and masks have had their say. */

export type Rows =
  | { sees: 'all' }
  | { sees: 'none'; filter: string }
  | { sees: 'some'; filter: string; column: string; values: (string | null)[] }
  /** The filter is SQL, so the specs cannot tell. */
  | { sees: 'unknown'; filter: string };

export interface Masked {
  column: string;
  mask: string;
  /** `unknown` for a mask in SQL, which may or may not hide the value from them. */
  method: MaskMethod | 'unknown';
}

/** A policy by tag applies only to its audience. */
function isUnder({ directory }: Access, principal: Principal, { audience }: Attachment): boolean {
  const isAmong = (principals: readonly Principal[]): boolean =>
    principals.some(({ id }) => directory.identities(principal).has(id));
  return !audience || (isAmong(audience.to) && !isAmong(audience.except));
}

/** All whom a filter or mask applies to. */
export function under({ directory }: Access, { audience }: Attachment): Who {
  const among = (principals: readonly Principal[]): Who =>
    principals.reduce((who, principal) => who | directory.within(principal), NOBODY);
  return audience ? among(audience.to) & ~among(audience.except) : directory.everyone;
}

/** All from whom a filter or mask may hide something. What one in SQL exempts is not known. */
export function hiddenFrom(access: Access, guard: Attachment): Who {
  const { directory, estate } = access;
  return under(access, guard) & ~directory.anyOf(estate.functions.get(guard.use)?.policy?.exempt ?? []);
}

/** The mask on a column that a principal is under, or with no column the row filter. */
export function guardOn(access: Access, principal: Principal, table: Table, column?: string): Attachment | undefined {
  return guardsOn(table, column).find((guard) => isUnder(access, principal, guard));
}

/** The masks on a column, or with no column the row filters, whomever they apply to. */
export function guardsOn(table: Table, column?: string): Attachment[] {
  return guardsOf(table).filter((guard) => guard.column?.toLowerCase() === column?.toLowerCase());
}

export function maskedColumns(table: Table): string[] {
  return unique(guardsOf(table).flatMap(({ column }) => column ?? []));
}

export function rowsSeen(access: Access, principal: Principal, table: Table): Rows {
  const { estate, directory } = access;
  const rowFilter = guardOn(access, principal, table);
  if (!rowFilter) return { sees: 'all' };
  const { use: filter, columns } = rowFilter;
  const policy = estate.functions.get(filter)?.policy;
  if (policy?.kind !== 'row filter') return { sees: 'unknown', filter };
  const identities = directory.identities(principal);
  if (policy.exempt.some((mention) => identities.has(mention.principal.id))) return { sees: 'all' };
  const values = unique(
    policy.allow.flatMap((allowance) => (identities.has(allowance.principal.id) ? allowance.values : [])),
  );
  return values.length === 0
    ? { sees: 'none', filter }
    : { sees: 'some', filter, column: columns[0] ?? '', values: sortedBy(values, (value) => value ?? '') };
}

/** Undefined when they see the real value. */
export function maskSeen(
  { estate, directory }: Access,
  principal: Principal,
  mask: Attachment | undefined,
): Masked['method'] | undefined {
  if (!mask) return undefined;
  const policy = estate.functions.get(mask.use)?.policy;
  if (policy?.kind !== 'column mask') return 'unknown';
  const identities = directory.identities(principal);
  return policy.exempt.some((mention) => identities.has(mention.principal.id)) ? undefined : policy.method;
}

export function masksSeen(access: Access, principal: Principal, table: Table): Masked[] {
  return maskedColumns(table).flatMap((column) => {
    const mask = guardOn(access, principal, table, column);
    const method = maskSeen(access, principal, mask);
    return mask && method ? [{ column, mask: mask.use, method }] : [];
  });
}

export function whereText(column: string, values: readonly (string | null)[]): string {
  return `rows where ${column} is ${listed(
    values.map((value) => (value === null ? 'NULL' : `'${value}'`)),
    'or',
    50,
  )}`;
}

export function rowsText(rows: Rows): string {
  if (rows.sees === 'some') return whereText(rows.column, rows.values);
  if (rows.sees === 'unknown') return `the rows that the SQL of ${rows.filter} lets through`;
  return rows.sees === 'all' ? 'all rows' : `no rows (filter ${rows.filter})`;
}

export function maskedText({ column, mask, method }: Masked): string {
  return `${column} (${method === 'unknown' ? `as the SQL of ${mask} decides` : method})`;
}
