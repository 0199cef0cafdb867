import { type Claim, mark } from '../memory';
import { digestOf, type Wanted, type WantedColumn } from '../wanted';
import { type TypeChange, typeChange } from '../../../formats/sql/delta-types';
import type { Column, Thing } from './world';

/**
 * Which live column holds the values of each column in the specs. Columns are matched by name and never by position,
 * which would show one column's data as another's.
 */

export interface Match {
  wanted: WantedColumn;
  /** Absent for a column that is added, or made again empty. */
  source?: Column;
}

export const WIDENING = 'delta.enableTypeWidening';

/** Whether a table is files with no log of their columns, such as CSV or Parquet. */
export const isPlainFiles = ({ format = 'DELTA' }: Thing): boolean => !/^(DELTA|ICEBERG)/i.test(format);

/** Delta refuses a rename that changes only case, so the column has this name in between. */
export function passingName(name: string): string {
  return `lakeform_renaming_${digestOf([name.toLowerCase()])}`;
}

function adviceOn(change: TypeChange): string {
  if ('clauses' in change) return `set the property ${WIDENING} to true, and it keeps its data`;
  const way = change.field
    ? `Declare the field, or first change it by hand with RENAME COLUMN ${change.field} or DROP COLUMN ${change.field}, which keep the other fields`
    : 'To keep its values, add a column of the new type and copy them there. If they may be lost, list this one under drop, and it comes back empty';
  return `${change.impossible}. ${way}`;
}

/** The matches, and what keeps them from being applied without a loss that the specs do not ask for. */
export function matchColumns(
  table: string,
  wanted: Wanted,
  live: Thing,
  claim: Claim | undefined,
): { matches: Match[]; refusals: string[] } {
  const refusals: string[] = [];
  const byId = new Map(live.columns.map((column) => [column.id, column]));
  const find = (name?: string): Column | undefined => (name === undefined ? undefined : byId.get(name.toLowerCase()));
  const isReleased = ({ id }: Column): boolean => wanted.drop?.includes(id) ?? false;
  const canWiden = (wanted.properties?.[WIDENING] ?? live.properties.get(WIDENING))?.toLowerCase() === 'true';
  /** The live columns that a refusal names already. */
  const explained = new Set<Column>();

  function sourceOf({ name, renamed_from }: WantedColumn): Column | undefined {
    const [namesake, former] = [find(name) ?? find(passingName(name)), find(renamed_from)];
    if (!namesake || !former || namesake === former) return namesake ?? former;
    if (isReleased(namesake) !== isReleased(former)) return isReleased(former) ? namesake : former;
    refusals.push(
      `${table} has both ${former.name} and ${namesake.name}, so one cannot be renamed to the other. List under drop the one that is to go, and only that one.`,
    );
    explained.add(former);
    return namesake;
  }

  function retyped(source: Column, type: string): Column | undefined {
    const change = typeChange(source.name, source.type, type, source.isTypeExact);
    if ('clauses' in change && (canWiden || change.widens.length === 0)) return source;
    // `tableRefusals` says why no way is open to these.
    if (isPlainFiles(live) || (source.isPartition && 'impossible' in change)) return source;
    if (isReleased(source)) return undefined;
    refusals.push(`${table}.${source.name} cannot change from ${source.type} to ${type}: ${adviceOn(change)}.`);
    return source;
  }

  const matches: Match[] = (wanted.columns ?? []).map((column) => {
    const source = sourceOf(column);
    return { wanted: column, source: source && retyped(source, column.type ?? source.type) };
  });
  const kept = new Set(matches.map(({ source }) => source));
  for (const column of live.columns.filter((other) => !kept.has(other) && !explained.has(other))) {
    if (wanted.protect !== false && !isReleased(column)) {
      refusals.push(
        `${table}.${column.name} would lose its data. Declare it, list it under drop, or name it in renamed_from.`,
      );
    } else if (!isReleased(column) && !claim?.marks.includes(mark('column', column.id, ''))) {
      // Without protection, a column goes when it leaves the specs. This one was never in them.
      const { name, type, comment } = column;
      matches.push({ wanted: { name, type, comment, nullable: column.nullable ? undefined : false }, source: column });
    }
  }
  for (const { wanted: column, source } of matches) {
    if (source || !column.identity) continue;
    refusals.push(`${table}.${column.name} cannot number its rows: only a new table can have an identity column.`);
  }
  return { matches, refusals };
}
