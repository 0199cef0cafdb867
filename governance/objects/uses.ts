import type { EstateObject } from '../../model/kinds';
import { guardsOf, type Table } from '../../model/kinds/table';
import { columnKey } from '../../model/names';
import type { QueryInfo } from '../../model/parts/lineage';
import type { Origin } from '../../model/source/origin';
import { guardName } from './labels';

/** What each object reads: the edges of lineage, and of the indirect paths to data. */

/** One way in which an object depends on tables, columns and functions. */
export interface Use extends Pick<QueryInfo, 'tables' | 'functions' | 'columnsRead' | 'paths' | 'indexes'> {
  /** Such as `dataset orders` or `row filter`. */
  part: string;
  at: Origin;
  /** It may read more than is listed. */
  incomplete: boolean;
}

function ofQuery(part: string, at: Origin, info: QueryInfo): Use {
  const { tables, functions, columnsRead, paths, indexes, checked, readsUnknown } = info;
  return { part, at, tables, functions, columnsRead, paths, indexes, incomplete: !checked || readsUnknown };
}

function plain(part: string, at: Origin, read: Partial<Use>): Use {
  return { part, at, tables: [], functions: [], columnsRead: [], paths: [], indexes: [], incomplete: false, ...read };
}

/** What a pipeline fills a table from. A table with no query is defined in the pipeline's files, which are not read. */
export function flowUses({ flow, sql, at }: Table): Use[] {
  if (!flow) return [];
  return [sql ? ofQuery('sql', sql.at, sql.info) : plain('pipeline', at.get('pipeline'), { incomplete: true })];
}

function tableUses(table: Table): Use[] {
  const keys = (names: readonly string[], owner = table.name): string[] => names.map((name) => columnKey(owner, name));
  const own = {
    primary_key: table.primaryKey,
    partition_by: table.partitionBy,
    cluster_by: Array.isArray(table.clusterBy) ? table.clusterBy : [],
  };
  return [
    ...flowUses(table),
    ...guardsOf(table).map((guard) =>
      plain(guardName(guard.column), guard.at, {
        functions: [guard.use],
        columnsRead: keys(guard.columns),
      }),
    ),
    ...table.foreignKeys.map(({ columns, parent, parentColumns, at }) =>
      plain(`foreign key on ${columns.join(', ')}`, at, {
        tables: [parent],
        columnsRead: [...keys(columns), ...keys(parentColumns, parent)],
      }),
    ),
    ...Object.entries(own).flatMap(([key, columns]) =>
      columns.length > 0 ? [plain(key, table.at.get(key), { columnsRead: keys(columns) })] : [],
    ),
  ];
}

export function usesOf(object: EstateObject): Use[] {
  switch (object.kind) {
    case 'table':
      return tableUses(object);
    case 'view':
    case 'function':
    case 'alert':
      return object.sql ? [ofQuery('sql', object.sql.at, object.sql.info)] : [];
    case 'dashboard':
      return object.datasets.flatMap(({ name, at, info, uses }) => [
        ofQuery(`dataset ${name}`, at, info),
        ...uses.map(({ widget, column }) => plain(`widget ${widget}`, at, { columnsRead: [...column.sources] })),
      ]);
    case 'Genie space':
      return [
        plain('tables', object.at.get('tables'), {
          tables: object.tables.map(({ name }) => name),
          columnsRead: object.configured,
        }),
        plain('functions', object.at.get('functions'), { functions: object.functions.map(({ name }) => name) }),
        ...object.queries.map(({ what, sql }) => ofQuery(what, sql.at, sql.info)),
      ];
    case 'share':
      return object.tables.map(({ name, at }) => plain('tables', at, { tables: [name], columnsRead: [`${name}.*`] }));
    case 'catalog':
    case 'schema':
    case 'volume':
    case 'warehouse':
    case 'destination':
      return [];
    default:
      // A new kind compiles only if it is listed above, or describes itself.
      return object.reads ? [plain('definition', object.at, object.reads)] : [];
  }
}
