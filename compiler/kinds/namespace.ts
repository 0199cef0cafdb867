import type { z } from 'zod';
import { quoted } from '../../model/common/text';
import type { Container, Schema } from '../../model/kinds/namespace';
import { shortName } from '../../model/names';
import { catalogBindings } from '../parts/binding';
import { refuseUnmanaged, securable, securableKeys, tagsKey } from '../parts/securable';
import type { Context } from '../resolve/context';
import type { Entry } from '../resolve/entry';
import { defineKind } from '../resolve/kind';
import { choice, mapOf, optional, struct, text } from '../schema/builders';
import { findLayer, layerKey } from './layer';

export const storageUrl = text.regex(
  /^([a-z][a-z0-9]*:\/\/\S|\$\{TfToken)/,
  'write a cloud storage URL, such as s3://bucket/path',
);

export function withoutFinalSlash<T extends string | undefined>(url: T): T {
  return url?.replace(/(?<=[^/])\/$/, '') as T;
}

const containerKeys = {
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
};

export const catalogSchema = struct({
  ...containerKeys,
  workspaces: catalogBindings,
  share: optional(
    text.regex(/^[^.\s]+\.[^.\s]+$/, 'write provider.share'),
    "Makes it from a provider's share, written provider.share. What it holds is declared with managed: false.",
  ),
});

export const schemaSchema = struct({ ...containerKeys, layer: layerKey });

const RESERVED = { catalog: ['system', 'samples', 'hive_metastore'], schema: ['information_schema'] };

function container<Of extends 'catalog' | 'schema'>(
  kind: Of,
  entry: Entry<z.output<z.ZodObject<typeof containerKeys>>>,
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
  schema: catalogSchema,
  resolve(entry, context) {
    const { spec, at } = entry;
    const [provider, name] = spec.share?.toLowerCase().split('.') ?? [];
    refuseUnmanaged(entry, ['workspaces', 'share'], context);
    if (provider !== undefined) context.forbid(spec, at, ['storage_root', 'predictive_optimization'], 'beside share');
    const share =
      provider === undefined || name === undefined
        ? undefined
        : { provider: context.find('provider', provider, at.get('share')) ?? '', name };
    context.estate.catalogs.set(entry.name, {
      ...container('catalog', entry, context),
      bindings: spec.workspaces,
      share,
    });
  },
});

export const schemas = defineKind({
  key: 'schemas',
  label: 'schema',
  description: 'Schemas, named catalog.schema.',
  namespace: 'schema',
  schema: schemaSchema,
  resolve(entry, context) {
    const { name, spec, at } = entry;
    const schema: Schema = {
      ...container('schema', entry, context),
      layer: findLayer(spec.layer, at.get('layer'), context),
    };
    const optimization =
      schema.managed && !schema.predictiveOptimization ? schema.layer?.get('predictive_optimization') : undefined;
    if (optimization) {
      schema.predictiveOptimization = optimization.value as Schema['predictiveOptimization'];
      schema.defaults = new Map([['predictive_optimization', optimization]]);
    }
    context.estate.schemas.set(name, schema);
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
