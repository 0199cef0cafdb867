import { reachable } from '../../model/common/graph';
import { unique } from '../../model/common/text';
import type { Estate } from '../../model/estate';
import type { EstateObject } from '../../model/kinds';
import type { Principal } from '../../model/kinds/principal';
import { isGuarded, type Table } from '../../model/kinds/table';
import type { View } from '../../model/kinds/view';
import { columnKey, splitColumnKey } from '../../model/names';
import { columnNames, columnOf, everything } from '../../model/parts/lineage';
import type { Access } from './access';
import { sourcesOf } from './sources';
import { guardsOn, type Masked, maskedColumns, masksSeen, type Rows, rowsSeen } from './visibility';

/** The filters and masks that reach a view. They are on the tables behind it, and test the view's own reader. */

export interface Behind {
  env: string;
  /** The view. */
  securable: string;
  table: string;
  filters: string[];
  /** `column` is the view's, and `source` the table's. */
  masks: { column: string; source: string; mask: string }[];
  readers: { principal: string; rows: Rows; masked: Masked[] }[];
}

/** The columns of tables whose values a view's column shows, through views alone. */
export function columnsBehind(estate: Estate, view: View, column: string): string[] {
  const keys = reachable([columnKey(view.name, column)], (key) => {
    const { table, column: name } = splitColumnKey(key);
    const info = estate.views.get(table)?.sql?.info;
    return (info && (name === '*' ? everything(info) : columnOf(info, name))?.sources) ?? [];
  });
  return [...keys].filter((key) => estate.tables.has(splitColumnKey(key).table));
}

export function guardedBehind(estate: Estate, view: View): Table[] {
  const all = reachable<EstateObject>([view], (object) =>
    object.kind === 'view' || object.kind === 'function'
      ? sourcesOf(estate, object).filter(({ kind, name }) => kind !== 'table' || object.sql?.info.tables.includes(name))
      : [],
  );
  return [...all].filter((object): object is Table => object.kind === 'table' && isGuarded(object));
}

/** One entry for each table whose filter, or whose mask on a column that the view shows, reaches the view. */
export function guardsBehind(access: Access, view: View, only?: Principal): Behind[] {
  const { estate, directory } = access;
  const tables = guardedBehind(estate, view);
  const info = view.sql?.info;
  if (!info || tables.length === 0) return [];
  const hasUnnamed = info.rest ?? info.columns.some(({ name }) => name === undefined);
  const shown = [...columnNames(info), ...(hasUnnamed ? ['*'] : [])].map((column) => ({
    column,
    keys: columnsBehind(estate, view, column),
  }));
  const readers = directory.list(access.who('read', view) & (only ? directory.only(only) : directory.everyone));
  return tables.flatMap((table) => {
    const into = (source: string): string[] =>
      shown.flatMap(({ column, keys }) => (keys.includes(columnKey(table.name, source)) ? [column] : []));
    const filters = unique(guardsOn(table).map(({ use }) => use));
    const masks = maskedColumns(table).flatMap((source) =>
      into(source).flatMap((column) => guardsOn(table, source).map(({ use }) => ({ column, source, mask: use }))),
    );
    if (filters.length + masks.length === 0) return [];
    const seen = readers.map((principal) => ({
      principal: principal.name,
      rows: rowsSeen(access, principal, table),
      masked: masksSeen(access, principal, table).flatMap((one) =>
        into(one.column).map((column) => ({ ...one, column })),
      ),
    }));
    return [{ env: estate.environment, securable: view.name, table: table.name, filters, masks, readers: seen }];
  });
}
