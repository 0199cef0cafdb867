import { createHash } from 'node:crypto';
import { identifier, maskClause, objectName, rowFilterClause } from '../../formats/sql/clauses';
import { type LiveColumn, type LiveObject, type LiveTable, sameName } from '../client/api';
import { UC } from '../client/client';
import { unless } from '../client/errors';
import type { Session } from './session';

/**
 * A function's parameters cannot change in place, and a table must never be without its filter. So while the function
 * is made again, each table that uses it is held by a stand-in that shows nothing.
 */

const HOLD = /\.lakeform_hold_[0-9a-f]{12}$/;

export interface Use {
  table: string;
  /** Set for a mask. */
  column?: LiveColumn;
}

/** The tables in these catalogs, as far as the caller can see them, whose filter or mask is this function. */
export async function usesOf(name: string, catalogs: readonly string[], { client }: Session): Promise<Use[]> {
  const uses: Use[] = [];
  for (const catalog of catalogs) {
    const schemas =
      (await unless(client.list<LiveObject>(`${UC}/schemas`, 'schemas', { catalog_name: catalog }), 403, 404)) ?? [];
    const lists = schemas.map(async (schema) => {
      const query = { catalog_name: catalog, schema_name: schema.name };
      for (const live of (await unless(client.list<LiveTable>(`${UC}/tables`, 'tables', query), 403, 404)) ?? []) {
        const table = `${catalog}.${schema.name}.${live.name}`;
        if (sameName(live.row_filter?.function_name, name)) uses.push({ table });
        for (const column of live.columns ?? []) {
          if (sameName(column.mask?.function_name, name)) uses.push({ table, column });
        }
      }
    });
    await Promise.all(lists);
  }
  return uses;
}

export async function hold({ table, column }: Use, functionName: string, session: Session): Promise<void> {
  const id = createHash('sha256')
    .update(`${table} ${column?.name ?? ''}`)
    .digest('hex')
    .slice(0, 12);
  const name = functionName.replace(/[^.]*$/, `lakeform_hold_${id}`);
  const type = column?.type_text.replace(/^(var)?char\(\d+\)$/i, 'string');
  const definition = type
    ? `(\`value\` ${type}) RETURNS ${type} RETURN CAST(NULL AS ${type})`
    : '() RETURNS boolean RETURN false';
  await session.sql(`CREATE OR REPLACE FUNCTION ${objectName(name)}${definition}`);
  await session.alter(
    table,
    column ? `ALTER COLUMN ${identifier(column.name)} SET ${maskClause(name, [])}` : `SET ${rowFilterClause(name, [])}`,
  );
}

function holdsOn(table: LiveTable | undefined): string[] {
  const used = [table?.row_filter, ...(table?.columns ?? []).map((column) => column.mask)];
  return used.flatMap((attachment) =>
    attachment && HOLD.test(attachment.function_name) ? [attachment.function_name] : [],
  );
}

/** Drops the stand-ins that a table had before, and has no longer. */
export async function dropHolds(before: LiveTable, name: string, session: Session): Promise<void> {
  const had = holdsOn(before);
  const has = had.length > 0 ? holdsOn(await session.findTable(name)) : [];
  for (const stale of had.filter((held) => !has.includes(held))) {
    await session.sql(`DROP FUNCTION IF EXISTS ${objectName(stale)}`);
  }
}
