import type { z } from 'zod';
import { listed, quoted, unique } from '../../model/common/text';
import type { Estate } from '../../model/estate';
import { completed, isPattern, matchesPattern } from '../../model/names';
import type { Securable } from '../../model/parts/securable';
import type { Context } from '../resolve/context';
import { type Entry, namePartsOf, type Namespace } from '../resolve/entry';
import { keysOf, oneOrMore, optional, text } from '../schema/builders';

type Pool = (estate: Estate) => ReadonlyMap<string, Securable>[];

const SELECTORS = {
  catalogs: { namespace: 'catalog', pools: (estate) => [estate.catalogs] },
  schemas: { namespace: 'schema', pools: (estate) => [estate.schemas] },
  tables: { namespace: 'table', pools: (estate) => [estate.tables, estate.views] },
  views: { namespace: 'table', pools: (estate) => [estate.views] },
  volumes: { namespace: 'volume', pools: (estate) => [estate.volumes] },
  functions: { namespace: 'function', pools: (estate) => [estate.functions] },
  models: { namespace: 'function', pools: (estate) => [estate.models] },
  vector_indexes: { namespace: 'table', pools: (estate) => [estate.vectorIndexes] },
  external_locations: { namespace: 'external location', pools: (estate) => [estate.externalLocations] },
  storage_credentials: { namespace: 'storage credential', pools: (estate) => [estate.storageCredentials] },
} satisfies Record<string, { namespace: Namespace; pools: Pool }>;

const patterns = oneOrMore(text);

export const selectorKeys = {
  catalogs: optional(patterns, 'Catalogs, by name or pattern.'),
  schemas: optional(patterns, 'Schemas, by name or pattern.'),
  tables: optional(patterns, 'Tables and views, by name or pattern.'),
  views: optional(patterns, 'Views alone, by name or pattern.'),
  volumes: optional(patterns, 'Volumes, by name or pattern.'),
  functions: optional(patterns, 'Functions, by name or pattern.'),
  models: optional(patterns, 'Models, by name or pattern.'),
  vector_indexes: optional(patterns, 'Vector indexes, by name or pattern.'),
  external_locations: optional(patterns, 'External locations, by name or pattern.'),
  storage_credentials: optional(patterns, 'Storage credentials, by name or pattern.'),
};

/** The declared objects that an entry's names and patterns stand for. One that matches nothing is reported. */
export function selectSecurables(
  entry: Entry<z.output<z.ZodObject<typeof selectorKeys>>>,
  context: Context,
): Securable[] {
  const { spec, scope } = entry;
  const used = keysOf(SELECTORS).filter((key) => spec[key]?.length);
  if (used.length === 0) context.missing(entry, 'this names no object', `add ${listed(keysOf(SELECTORS), 'or')}`);
  const selected = used.flatMap((key) =>
    (spec[key] ?? []).flatMap((written, index) => {
      const { namespace } = SELECTORS[key];
      const pools: ReadonlyMap<string, Securable>[] = SELECTORS[key].pools(context.estate);
      const at = entry.at.get(key, index);
      const parts = namePartsOf(namespace) ?? 1;
      const pattern = isPattern(written)
        ? completed(written, parts, scope)
        : context.find(namespace, written, at, scope);
      if (pattern === undefined && !isPattern(written)) return [];
      const declared = context.declared(namespace);
      const names = !pattern
        ? []
        : isPattern(pattern)
          ? [...declared.keys()].filter((name) => matchesPattern(pattern, name))
          : [pattern];
      // One that failed to compile is in no pool, and is no reason for a second error.
      const isElsewhere = (name: string): boolean =>
        Object.values(SELECTORS).some(
          (other) => other.namespace === namespace && other.pools(context.estate).some((pool) => pool.has(name)),
        );
      const ofKind = names.filter((name) => pools.some((pool) => pool.has(name)) || !isElsewhere(name));
      if (ofKind.length === 0 && !context.hasUnreadable) {
        const hint = pattern ? undefined : `the name of a ${namespace} has ${parts} parts, and * stays within one`;
        context.problems.add('no-match', at, `${quoted(pattern ?? written)} matches none of the ${key}`, hint);
      }
      return ofKind.flatMap((name) => pools.flatMap((pool) => pool.get(name) ?? []));
    }),
  );
  return unique(selected);
}
