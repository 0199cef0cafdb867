import { sqlError } from '../errors';
import type { Table } from '../state';
import { columnNames } from './columns';
import type { Parser } from './parser';

// Delta keeps CHECK constraints and clustering among a table's properties.
export const CHECK_PREFIX = 'delta.constraints.';

export const checkConstraintsOf = (table: Table) =>
  Object.keys(table.properties).filter((key) => key.startsWith(CHECK_PREFIX));

export const readPropertyKey = (parser: Parser) =>
  parser.peek()?.kind === 'string' ? parser.string() : parser.separated(() => parser.identifier(), '.').join('.');

export function readProperties(parser: Parser, prefix = ''): Record<string, string> {
  const entries = parser.bracketed(() => {
    const key = readPropertyKey(parser);
    parser.accept('=');
    const literal = ['TRUE', 'FALSE'].find((word) => parser.accept(word))?.toLowerCase();
    return [prefix + key, literal ?? (parser.peek()?.kind === 'number' ? parser.take('number') : parser.string())];
  });
  return Object.fromEntries(entries) as Record<string, string>;
}

export function readLocation(parser: Parser): Pick<Table, 'storage_location' | 'storage_credential_name'> {
  const storage_location = parser.string().replace(/\/$/, '');
  if (storage_location === '') throw sqlError('INVALID_EMPTY_LOCATION', 'The location cannot be empty.');
  if (!parser.accept('WITH ( CREDENTIAL')) return { storage_location };
  const storage_credential_name = parser.identifier();
  parser.expect(')');
  return { storage_location, storage_credential_name };
}

export type Clustering = string[] | 'AUTO';

export function readClustering(parser: Parser): Clustering {
  if (parser.accept('AUTO')) return 'AUTO';
  return parser.accept('NONE') ? [] : parser.identifiers();
}

export const clusterKeys = (table: Table) =>
  (JSON.parse(table.properties.clusteringColumns ?? '[]') as string[][]).flat();

/** AUTO starts from the keys that the table has. NONE leaves an empty list on a table that was clustered. */
export function setClustering(table: Table, clustering: Clustering): void {
  const keys = clustering === 'AUTO' ? clusterKeys(table) : columnNames(table, clustering);
  if (keys.length > 4) throw sqlError('DELTA_CLUSTER_BY_INVALID_NUM_COLUMNS', 'At most 4 clustering columns.');
  if (table.columns.some((column) => column.partition_index !== undefined)) {
    throw sqlError('SPECIFY_CLUSTER_BY_WITH_PARTITIONED_BY_IS_NOT_ALLOWED', 'A partitioned table is not clustered.');
  }
  delete table.properties.clusterByAuto;
  if (clustering === 'AUTO') table.properties.clusterByAuto = 'true';
  if (clustering.length > 0 || table.properties.clusteringColumns) setClusterKeys(table, keys);
}

export function setClusterKeys(table: Table, keys: string[]): void {
  table.properties.clusteringColumns = JSON.stringify(keys.map((key) => [key]));
}
