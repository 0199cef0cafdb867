import type { z } from 'zod';
import { listed, quoted, unique } from '../../model/common/text';
import type { DataObject, Estate } from '../../model/estate';
import { collectionOf } from '../../model/kinds';
import type { Assertion } from '../../model/kinds/assertion';
import { completed, isPattern, matchesPattern } from '../../model/names';
import type { Securable } from '../../model/parts/securable';
import type { Context } from '../resolve/context';
import { type Entry, namePartsOf, type Namespace } from '../resolve/entry';
import { keysOf, oneOrMore, optional, text } from '../schema/builders';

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

/** The key that selects each kind of securable, and where its names are looked up. */
const SELECTORS: Record<DataObject['kind'], { key: keyof typeof selectorKeys; namespace: Namespace }> = {
  catalog: { key: 'catalogs', namespace: 'catalog' },
  schema: { key: 'schemas', namespace: 'schema' },
  table: { key: 'tables', namespace: 'table' },
  view: { key: 'views', namespace: 'table' },
  volume: { key: 'volumes', namespace: 'volume' },
  function: { key: 'functions', namespace: 'function' },
  model: { key: 'models', namespace: 'function' },
  index: { key: 'vector_indexes', namespace: 'table' },
  'external location': { key: 'external_locations', namespace: 'external location' },
  'storage credential': { key: 'storage_credentials', namespace: 'storage credential' },
};

/** The objects that a kind's key chooses from. `tables` takes views too. */
function poolsOf(estate: Estate, kind: DataObject['kind']): ReadonlyMap<string, Securable>[] {
  return kind === 'table' ? [estate.tables, estate.views] : [collectionOf(estate, kind)];
}

export function patternsOf({ spec, scope }: Entry<z.output<z.ZodObject<typeof selectorKeys>>>): Assertion['patterns'] {
  return keysOf(SELECTORS).flatMap((kind) => {
    const { key, namespace } = SELECTORS[kind];
    const patterns = (spec[key] ?? []).filter(isPattern);
    return patterns.map((written) => ({
      kind,
      pattern: completed(written, namePartsOf(namespace) ?? 1, scope) ?? written,
    }));
  });
}

/** The declared objects that an entry's names and patterns stand for. One that matches nothing is reported. */
export function selectSecurables(
  entry: Entry<z.output<z.ZodObject<typeof selectorKeys>>>,
  context: Context,
): Securable[] {
  const { spec, scope } = entry;
  const kinds = keysOf(SELECTORS);
  const used = kinds.filter((kind) => spec[SELECTORS[kind].key]?.length);
  if (used.length === 0) context.missing(entry, 'this names no object', `add ${listed(keysOf(selectorKeys), 'or')}`);
  const selected = used.flatMap((kind) => {
    const { key, namespace } = SELECTORS[kind];
    const pools = poolsOf(context.estate, kind);
    return (spec[key] ?? []).flatMap((written, index) => {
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
        kinds.some(
          (other) => SELECTORS[other].namespace === namespace && collectionOf(context.estate, other).has(name),
        );
      const ofKind = names.filter((name) => pools.some((pool) => pool.has(name)) || !isElsewhere(name));
      if (ofKind.length === 0 && !context.hasUnreadable) {
        const hint = pattern ? undefined : `the name of a ${namespace} has ${parts} parts, and * stays within one`;
        context.problems.add('no-match', at, `${quoted(pattern ?? written)} matches none of the ${key}`, hint);
      }
      return ofKind.flatMap((name) => pools.flatMap((pool) => pool.get(name) ?? []));
    });
  });
  return unique(selected);
}
