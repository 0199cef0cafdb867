import type { Context } from '../context';
import { defineKind, type Entry } from '../kind';
import { shortName } from '../names';
import { choice, mapOf, optional, struct, text } from '../schema';
import { refuseUnmanaged, type Securable, securable, securableKeys, tagsKey } from '../securable';
import { quoted } from '../text';

interface Container extends Securable {
  storageRoot?: string;
  properties: Map<string, string>;
  predictiveOptimization?: 'ENABLE' | 'DISABLE' | 'INHERIT';
}

export interface Catalog extends Container {
  kind: 'catalog';
}

export interface Schema extends Container {
  kind: 'schema';
}

export interface Volume extends Securable {
  kind: 'volume';
  /** Set on an external volume. */
  location?: string;
}

export const storageUrl = text.regex(
  /^([a-z][a-z0-9]*:\/\/\S|\$\{TfToken)/,
  'write a cloud storage URL, such as s3://bucket/path',
);

export function withoutFinalSlash<T extends string | undefined>(url: T): T {
  return url?.replace(/(?<=[^/])\/$/, '') as T;
}

export const containerSchema = struct({
  ...securableKeys,
  tags: tagsKey,
  storage_root: optional(
    storageUrl,
    'Where its managed tables and volumes are stored. Changing it replaces the object.',
  ),
  properties: optional(mapOf(text), 'Free key-value properties.'),
  predictive_optimization: optional(
    choice('ENABLE', 'DISABLE', 'INHERIT'),
    'Whether Databricks maintains its tables by itself.',
  ),
});

const RESERVED = { catalog: ['system', 'samples', 'hive_metastore'], schema: ['information_schema'] };

function container<Of extends 'catalog' | 'schema'>(
  kind: Of,
  entry: Entry<ReturnType<typeof containerSchema.parse>>,
  context: Context,
): Container & { kind: Of } {
  const { name, spec, at } = entry;
  refuseUnmanaged(entry, ['storage_root', 'properties', 'predictive_optimization'], context);
  if (spec.managed !== false && RESERVED[kind].includes(shortName(name))) {
    context.problems.add(
      'invalid-name',
      at,
      `Databricks makes the ${kind} ${quoted(name)} itself`,
      'set managed: false, or use another name',
    );
  }
  return securable(entry, context, {
    kind,
    storageRoot: withoutFinalSlash(spec.storage_root),
    properties: spec.properties ?? new Map<string, string>(),
    predictiveOptimization: spec.predictive_optimization,
  });
}

export const catalogs = defineKind({
  key: 'catalogs',
  label: 'catalog',
  description: 'Unity Catalog catalogs.',
  namespace: 'catalog',
  schema: containerSchema,
  resolve(entry, context) {
    context.estate.catalogs.set(entry.name, container('catalog', entry, context));
  },
});

export const schemas = defineKind({
  key: 'schemas',
  label: 'schema',
  description: 'Schemas, named catalog.schema.',
  namespace: 'schema',
  schema: containerSchema,
  resolve(entry, context) {
    context.estate.schemas.set(entry.name, container('schema', entry, context));
  },
});

export const volumeSchema = struct({
  ...securableKeys,
  tags: tagsKey,
  location: optional(storageUrl, 'Makes it an external volume at this URL. Changing it replaces the volume.'),
});

export const volumes = defineKind({
  key: 'volumes',
  label: 'volume',
  description: 'Volumes for files.',
  namespace: 'volume',
  schema: volumeSchema,
  resolve(entry, context) {
    const volume = securable(entry, context, { kind: 'volume', location: withoutFinalSlash(entry.spec.location) });
    context.estate.volumes.set(entry.name, volume);
  },
});
