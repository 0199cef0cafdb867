import { dataSources } from '../../formats/genie';
import { reachable } from '../../model/common/graph';
import { objectsOf, textOf } from '../../model/common/json';
import { type Content, type Estate, objectsWith, relationOf } from '../../model/estate';
import type { ObjectKind } from '../../model/kinds';
import type { Share } from '../../model/kinds/sharing';
import type { Table } from '../../model/kinds/table';
import type { VectorIndex } from '../../model/kinds/vector';
import type { View } from '../../model/kinds/view';
import { columnKey, columnNamed, matchesPattern, splitColumnKey } from '../../model/names';
import type { Attachment } from '../../model/parts/attachment';
import { columnOf, everything, type Shape } from '../../model/parts/lineage';
import type { Tag } from '../../model/parts/securable';
import { shapeOf } from '../../model/shapes';
import type { Origin } from '../../model/source/origin';
import { guardsOn } from './visibility';

/** `key` or `key=value`; `*` stands for any text. */
export const SENSITIVE_TAGS = [
  'pii',
  'phi',
  'pci',
  'sensitive',
  'class.*',
  'sensitivity=high',
  'classification=confidential',
  'classification=restricted',
];

/** What shows the values of other objects' columns. A table does when a pipeline fills it. */
type Outlet = View | Content | Table | Share | VectorIndex;

export interface Exposure {
  object: Outlet;
  /** It arrives only through a pipeline table's column that is masked or tagged, and so is judged by itself. */
  covered: boolean;
  /** It goes through SQL that was not checked, so the column only may reach it. */
  possibly: boolean;
}

export interface SensitiveColumn {
  table: Table | View;
  column: string;
  at: Origin;
  tags: Tag[];
  mask?: Attachment;
  /** The views, dashboards, alerts, Genie spaces, pipeline tables, shares and indexes that its values flow into. */
  reaches: Exposure[];
}

export function isSensitive({ key, value }: Pick<Tag, 'key' | 'value'>, patterns: readonly string[]): boolean {
  const [name, given] = [key.toLowerCase(), value.toLowerCase()];
  return patterns.some((pattern) => {
    const [wantedKey = '', wantedValue] = pattern.toLowerCase().split('=');
    return (
      matchesPattern(wantedKey, name) &&
      (wantedValue === undefined ? !/^(false|no|none)$/.test(given) : matchesPattern(wantedValue, given))
    );
  });
}

/** The objects that pass on the values of columns. */
function outletsOf(estate: Estate): Outlet[] {
  // Every kind is listed, so that a new one does not compile until someone has said whether it shows data.
  const byKind: Record<Exclude<ObjectKind, Content['kind']> | 'content', Outlet[]> = {
    view: [...estate.views.values()],
    content: objectsWith(estate, 'content'),
    table: [...estate.tables.values()].filter(({ sql }) => sql),
    share: [...estate.shares.values()],
    index: [...estate.vectorIndexes.values()],
    catalog: [],
    schema: [],
    volume: [],
    function: [],
    model: [],
    'storage credential': [],
    'external location': [],
    warehouse: [],
    destination: [],
    'metastore assignment': [],
    'governed tag': [],
    policy: [],
    pipeline: [],
    job: [],
    'anomaly detection': [],
    'quality checks': [],
    'vector endpoint': [],
    provider: [],
    recipient: [],
  };
  return Object.values(byKind).flat();
}

/** The columns, one hop back, whose values an object shows. */
function shown(estate: Estate, object: Outlet): { sources: readonly string[]; checked: boolean }[] {
  const all = (info: Shape & { checked?: boolean }): { sources: readonly string[]; checked: boolean } => ({
    sources: everything(info).sources,
    checked: info.checked ?? true,
  });
  if (object.kind === 'dashboard') return object.datasets.map(({ info }) => all(info));
  if (object.kind === 'table') return [all(shapeOf(estate, object.name))];
  if (object.kind === 'index') return [all(shapeOf(estate, object.source))];
  if (object.kind === 'share') return object.tables.map(({ name }) => all(shapeOf(estate, name)));
  if (object.kind !== 'Genie space') return object.sql ? [all(object.sql.info)] : [];
  // A space offers every column of its tables that it does not exclude.
  return dataSources(object.document).map((source) => {
    const excluded = objectsOf(source.column_configs).flatMap((config) =>
      config.exclude ? [{ name: textOf(config.column_name) ?? '' }] : [],
    );
    const { columns, rest } = shapeOf(estate, textOf(source.identifier)?.replaceAll('`', '').toLowerCase() ?? '');
    return all({ columns: columns.filter(({ name = '' }) => !columnNamed(excluded, name)), rest });
  });
}

/** The tagged columns, each with all that its values flow into. */
export function sensitiveColumns(estate: Estate, patterns: readonly string[] = SENSITIVE_TAGS): SensitiveColumn[] {
  const found = new Map<string, SensitiveColumn>();
  for (const table of [...estate.tables.values(), ...estate.views.values()]) {
    for (const column of table.columns ?? []) {
      const tags = column.tags.filter((tag) => isSensitive(tag, patterns));
      const mask = table.kind === 'table' ? guardsOn(table, column.name)[0] : undefined;
      if (tags.length > 0) {
        found.set(columnKey(table.name, column.name), {
          table,
          column: column.name,
          at: column.at,
          tags,
          mask,
          reaches: [],
        });
      }
    }
  }
  if (found.size === 0) return [];
  const infoOf = (key: string): NonNullable<View['sql']>['info'] | undefined =>
    relationOf(estate, splitColumnKey(key).table)?.sql?.info;
  const upstream = (key: string): readonly string[] => {
    const [info, { column }] = [infoOf(key), splitColumnKey(key)];
    return (info && (column === '*' ? everything(info) : columnOf(info, column))?.sources) ?? [];
  };
  const isCovered = (key: string): boolean => {
    const { table, column } = splitColumnKey(key);
    const copy = estate.tables.get(table);
    return copy !== undefined && (found.has(key) || guardsOn(copy, column).length > 0);
  };
  for (const object of outletsOf(estate)) {
    const results = shown(estate, object);
    const nearest = results.flatMap(({ sources }) => sources);
    // The columns that are read at query time, through views alone.
    const live = reachable(nearest, (key) => (estate.views.has(splitColumnKey(key).table) ? upstream(key) : []));
    // The columns behind those tables whose copy has neither a mask nor a sensitive tag of its own.
    const copied = reachable(
      [...live].filter((key) => !isCovered(key) && estate.tables.has(splitColumnKey(key).table)),
      upstream,
    );
    // The columns that are reached only through SQL that the parser could read.
    const sure = reachable(
      results.flatMap(({ sources, checked }) => (checked ? sources : [])),
      (key) => (infoOf(key)?.checked ? upstream(key) : []),
    );
    for (const key of reachable(nearest, upstream)) {
      const column = found.get(key);
      if (!column || column.table === object) continue;
      column.reaches.push({ object, possibly: !sure.has(key), covered: !live.has(key) && !copied.has(key) });
    }
  }
  return [...found.values()];
}
