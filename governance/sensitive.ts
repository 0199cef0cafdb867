import { columnNamed } from '../compiler/column-names';
import type { Estate } from '../compiler/estate';
import { reachable } from '../compiler/graph';
import type { Attachment } from '../compiler/kinds/attachment';
import type { Table } from '../compiler/kinds/table';
import type { View } from '../compiler/kinds/view';
import { columnKey, matchesPattern, splitColumnKey } from '../compiler/names';
import type { Tag } from '../compiler/securable';
import type { Origin } from '../compiler/source/origin';
import { columnOf, everything, type Shape } from '../compiler/sql/lineage';
import { shapeOf } from '../compiler/sql/world';
import { dataSources } from '../formats/genie';
import { objectsOf, textOf } from '../formats/json';
import { type Content, contentOf } from './objects';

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

export interface Exposure {
  object: View | Content;
  /** It goes through SQL that was not checked, so the column only may reach it. */
  possibly: boolean;
}

export interface SensitiveColumn {
  table: Table | View;
  column: string;
  at: Origin;
  tags: Tag[];
  mask?: Attachment;
  /** The views, dashboards, alerts and Genie spaces that its values flow into. */
  reaches: Exposure[];
}

function isSensitive({ key, value }: Tag, patterns: readonly string[]): boolean {
  const [name, given] = [key.toLowerCase(), value.toLowerCase()];
  return patterns.some((pattern) => {
    const [wantedKey = '', wantedValue] = pattern.toLowerCase().split('=');
    return (
      matchesPattern(wantedKey, name) &&
      (wantedValue === undefined ? !/^(false|no|none)$/.test(given) : matchesPattern(wantedValue, given))
    );
  });
}

/** The columns, one hop back, whose values an object shows. */
function shown(estate: Estate, object: View | Content): { sources: readonly string[]; checked: boolean }[] {
  const all = (info: Shape & { checked?: boolean }): { sources: readonly string[]; checked: boolean } => ({
    sources: everything(info).sources,
    checked: info.checked ?? true,
  });
  if (object.kind === 'dashboard') return object.datasets.map(({ info }) => all(info));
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
      const mask = table.kind === 'table' ? table.masks.get(column.name) : undefined;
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
    estate.views.get(splitColumnKey(key).table)?.sql?.info;
  const upstream = (key: string): readonly string[] => {
    const [info, { column }] = [infoOf(key), splitColumnKey(key)];
    return (info && (column === '*' ? everything(info) : columnOf(info, column))?.sources) ?? [];
  };
  for (const object of [...estate.views.values(), ...contentOf(estate)]) {
    const results = shown(estate, object);
    const sure = reachable(
      results.flatMap(({ sources, checked }) => (checked ? sources : [])),
      (key) => (infoOf(key)?.checked ? upstream(key) : []),
    );
    for (const key of reachable(
      results.flatMap(({ sources }) => sources),
      upstream,
    )) {
      found.get(key)?.reaches.push({ object, possibly: !sure.has(key) });
    }
  }
  return [...found.values()];
}
