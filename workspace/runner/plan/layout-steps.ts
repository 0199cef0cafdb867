import { identifier, identifierList, literal, objectName } from '../../../formats/sql/clauses';
import { codeTokens, dottedNames } from '../../../formats/sql/tokens';
import { sameName, sameNames } from '../../client/api';
import { type ForeignKey, nameOf } from '../wanted';
import type { Draft } from './draft';
import { sameList, type Thing, type World } from './world';

/** Steps for what a table has besides columns and guards: properties, a comment, clustering, a location and keys. */

export const STATISTICS = 'delta.dataSkippingStatsColumns';

function hasColumns({ columns }: Thing, list: string): boolean {
  const paths = dottedNames(codeTokens(list));
  return paths.every((path) => columns.some(({ name }) => isWithinColumn(path.name, name.toLowerCase())));
}

/** Whether a dotted path is that of a column, or of a field in it. */
export const isWithinColumn = (path: string, column: string): boolean => `${path}.`.startsWith(`${column}.`);

/** The list of columns with statistics waits until the table has them all. */
export function setProperties(draft: Draft, wanted: Iterable<[string, string]>): void {
  const { properties } = draft.thing;
  const changed = [...wanted].filter(
    ([key, value]) => properties.get(key) !== value && (key !== STATISTICS || hasColumns(draft.thing, value)),
  );
  if (changed.length === 0) return;
  const list = changed.map(([key, value]) => `${literal(key)} = ${literal(value)}`).join(', ');
  draft.addOnce(draft.alter(`SET TBLPROPERTIES (${list})`), { properties: new Map([...properties, ...changed]) });
}

export function describe(draft: Draft, { key, comment = '' }: Thing): void {
  if ((draft.thing.comment ?? '') === comment) return;
  draft.addOnce({ sql: `COMMENT ON TABLE ${objectName(nameOf(key))} IS ${comment ? literal(comment) : 'NULL'}` });
}

export function cluster(draft: Draft, clustering: Thing['clustering']): void {
  if (clustering === undefined || String(draft.thing.clustering ?? []) === String(clustering)) return;
  // A key that was set by hand may be a field of a struct.
  const written = (id: string): string =>
    (draft.column(id) ? draft.names([id]) : id.split('.')).map(identifier).join('.');
  const columns = clustering === 'auto' ? 'AUTO' : clustering.length > 0 && `(${clustering.map(written).join(', ')})`;
  draft.addOnce(draft.alter(`CLUSTER BY ${columns || 'NONE'}`), { clustering });
}

/** Under automatic clustering, those that Databricks has picked. */
export function clusteringKeys({ clustering = [], properties }: Thing): string[] {
  if (clustering !== 'auto') return clustering;
  return (JSON.parse(properties.get('clusteringColumns') ?? '[]') as string[][]).map((key) =>
    key.join('.').toLowerCase(),
  );
}

export function relocate(draft: Draft, { location }: Thing): void {
  if (location === undefined || location === draft.thing.location) return;
  draft.add(draft.alter(`SET LOCATION ${literal(location)}`), { location });
}

const sameForeignKey = (a: ForeignKey, b: ForeignKey): boolean =>
  sameList(a.columns, b.columns) && sameName(a.parent, b.parent) && sameNames(a.parent_columns, b.parent_columns);

export function dropKeys(draft: Draft, goal: Thing, live: World): void {
  const drop = (name: string): string => `DROP CONSTRAINT IF EXISTS ${identifier(name)}`;
  for (const key of draft.thing.foreignKeys) {
    if (goal.foreignKeys.some((kept) => sameForeignKey(kept, key))) continue;
    draft.add(draft.alter(drop(key.name)), { foreignKeys: draft.thing.foreignKeys.filter((other) => other !== key) });
  }
  const { primaryKey, key } = draft.thing;
  if (!primaryKey || sameList(primaryKey.columns, goal.primaryKey?.columns)) return;
  // The foreign keys that point at it go too, so their tables are read again.
  const children = [...live].filter(
    ([other, { foreignKeys }]) => other !== key && foreignKeys.some(({ parent }) => sameName(parent, nameOf(key))),
  );
  draft.add(
    draft.alter(`${drop(primaryKey.name)} CASCADE`),
    { primaryKey: undefined },
    { rereads: children.map(([other]) => other) },
  );
}

export function addPrimaryKey(draft: Draft, { primaryKey }: Thing): void {
  if (!primaryKey || draft.thing.primaryKey) return;
  const columns = identifierList(draft.names(primaryKey.columns));
  draft.add(draft.alter(`ADD CONSTRAINT ${identifier(primaryKey.name)} PRIMARY KEY ${columns}`), { primaryKey });
}

export function addForeignKeys(draft: Draft, goal: Thing): void {
  for (const key of goal.foreignKeys) {
    const { foreignKeys } = draft.thing;
    if (foreignKeys.some((had) => sameForeignKey(had, key))) continue;
    const parent = `${objectName(key.parent)} ${identifierList(key.parent_columns)}`;
    const clause = `FOREIGN KEY ${identifierList(draft.names(key.columns))} REFERENCES ${parent}`;
    draft.add(
      draft.alter(`ADD CONSTRAINT ${identifier(key.name)} ${clause}`),
      { foreignKeys: [...foreignKeys, key] },
      { needs: [`table ${key.parent}`] },
    );
  }
}
