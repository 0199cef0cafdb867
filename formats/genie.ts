import { createHash } from 'node:crypto';
import {
  fromLines,
  getPath,
  type Json,
  type JsonObject,
  listOf,
  objectOf,
  objectsOf,
  textOf,
} from '../model/common/json';
import { isRecord, lookup, sortedBy } from '../model/common/text';
import type { Permission } from '../model/parts/permission';

/** The `serialized_space` of a Genie space, version 2. */

export const RELATIONSHIPS = ['many_to_one', 'one_to_many', 'one_to_one', 'many_to_many'] as const;

export function relationshipMarker(relationship: string): string {
  return `--rt=FROM_RELATIONSHIP_TYPE_${relationship.toUpperCase()}--`;
}

/** The same for the same item of the same space, whatever else is added, removed or reordered. */
export function stableId(...identity: string[]): string {
  return createHash('sha256').update(JSON.stringify(identity)).digest('hex').slice(0, 32);
}

/** Lists that are sorted by something other than `id`. The service refuses an unsorted list. */
const SORT_KEYS: Record<string, string> = {
  tables: 'identifier',
  metric_views: 'identifier',
  column_configs: 'column_name',
  parameters: 'name',
};
const VERSION_1_KEYS: Record<string, string> = {
  get_example_values: 'enable_format_assistance',
  build_value_dictionary: 'enable_entity_matching',
};

function tidy(value: Json | undefined, key: string): Json | undefined {
  if (Array.isArray(value)) {
    const items = value.flatMap((item) => [tidy(item, '') ?? []].flat());
    const sortKey = lookup(SORT_KEYS, key) ?? 'id';
    return items.length === 0 ? undefined : sortedBy(items, (item) => textOf(objectOf(item)[sortKey]) ?? '');
  }
  if (!isRecord(value)) return value === false || value === null ? undefined : value;
  const entries = Object.entries(value).flatMap(([name, item]) => {
    const tidied = tidy(item, name);
    return tidied === undefined ? [] : [[lookup(VERSION_1_KEYS, name) ?? name, tidied] as const];
  });
  return entries.length === 0 ? undefined : Object.fromEntries(entries);
}

/** Version 2, sorted, and without empty lists and false flags: as the service takes it and gives it back. */
export function normalSpace(document: JsonObject): JsonObject {
  return { ...objectOf(tidy(document, '')), version: 2 };
}

export const SNIPPETS = ['measures', 'filters', 'expressions'] as const;

export function dataSources(document: JsonObject): JsonObject[] {
  return ['tables', 'metric_views'].flatMap((key) => objectsOf(getPath(document, `data_sources.${key}`)));
}

function texts(value: Json | undefined, key = ''): { key: string; text: string }[] {
  if (typeof value === 'string') return [{ key, text: value }];
  return Object.entries(Array.isArray(value) || isRecord(value) ? value : {}).flatMap(([name, item]) =>
    texts(item, Array.isArray(value) ? key : name),
  );
}

export interface Usage {
  what: string;
  used: number;
  most: number;
  /** Documented by Databricks, and not only reported. */
  certain: boolean;
}

export function spaceUsage(document: JsonObject): Usage[] {
  const size = (...paths: string[]): number =>
    paths.reduce((sum, path) => sum + listOf(getPath(document, path)).length, 0);
  const sources = dataSources(document);
  const all = texts(document);
  const notes = all.filter(({ key }) => ['comment', 'instruction', 'usage_guidance'].includes(key));
  const knowledge =
    size('instructions.join_specs', ...SNIPPETS.map((key) => `instructions.sql_snippets.${key}`)) +
    sources.filter((source) => fromLines(source.description)).length;
  const rows: [string, number, number, boolean][] = [
    ['tables', sources.length, 50, true],
    [
      'instructions, examples and functions',
      size('instructions.text_instructions', 'instructions.example_question_sqls', 'instructions.sql_functions'),
      100,
      true,
    ],
    ['table descriptions, joins and snippets', knowledge, 200, true],
    ['text instructions', size('instructions.text_instructions'), 1, true],
    ['benchmarks', size('benchmarks.questions'), 500, true],
    ['characters in one line', all.reduce((most, { text }) => Math.max(most, text.length), 0), 25_000, true],
    ['bytes', Buffer.byteLength(JSON.stringify(document)), 3_500_000, false],
    ['bytes of guidance and comments', Buffer.byteLength(notes.map(({ text }) => text).join('')), 65_536, false],
    [
      'columns with entity matching',
      sources.flatMap((source) => objectsOf(source.column_configs)).filter((column) => column.enable_entity_matching)
        .length,
      120,
      false,
    ],
  ];
  return rows.map(([what, used, most, certain]) => ({ what, used, most, certain }));
}

/** What a space is known by in the workspace, whatever its title. */
export function spaceKey(
  { project, environment }: { project: string; environment: string },
  { name }: { name: string },
): string {
  return `${project}/${environment}/${name.toLowerCase()}`;
}

export function accessEntry({ principal, level }: Permission): Record<string, string> {
  return { [`${principal.kind.replace(' ', '_')}_name`]: principal.id, permission_level: level };
}
