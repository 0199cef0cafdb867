import { addressOf, PHASES } from '../../model/addresses';
import { nonEmpty } from '../../model/common/json';
import type { Catalog, Schema, Volume } from '../../model/kinds/namespace';
import type { LifetimeTask } from '../../workspace/runner/task';
import { forgetBindings } from '../parts/binding';
import { emitCatalogTags, emitGovernance } from '../parts/governance';
import { common, commonMeta, isOverridden, locationOf } from '../parts/lifecycle';
import { managedAddress } from '../parts/references';
import { emitLifetime, LIFETIMES } from '../parts/runner-tasks';
import { forgetTags } from '../parts/tags';
import { CatalogResource, SchemaResource, VolumeResource } from '../terraform/bindings';
import type { Emitter } from '../terraform/emitter';

/** Databricks adds properties of its own, and with Default Storage it chooses the root. The runner keeps ours. */
function leftToDatabricks(container: Catalog | Schema, emitter: Emitter): string[] {
  const names = container.adopt && !container.storageRoot ? ['properties', 'storage_root'] : ['properties'];
  return names.filter((name) => !isOverridden(container, name, emitter));
}

export function emitContainer(container: Catalog | Schema, emitter: Emitter): void {
  const { escape, estate } = emitter;
  const catalog = container.kind === 'catalog' ? container : undefined;
  const config = {
    ...common(container, emitter),
    storageRoot: escape.text(container.storageRoot),
    properties: escape.map(container.properties),
    enablePredictiveOptimization: container.predictiveOptimization,
    isolationMode: catalog?.bindings && 'ISOLATED',
    providerName: escape.text(catalog?.share?.provider),
    shareName: escape.text(catalog?.share?.name),
  };
  if (!container.managed) emitter.forget(container);
  else {
    const meta = commonMeta(container, emitter, [
      locationOf(container.storageRoot, emitter),
      managedAddress(estate.providers.get(catalog?.share?.provider ?? '')),
    ]);
    meta.lifecycle.ignore_changes = nonEmpty(leftToDatabricks(container, emitter));
    emitter.resource(catalog ? CatalogResource : SchemaResource, addressOf(container), config, meta);
  }
  if (catalog) forgetBindings(catalog, emitter);
  // Its grants may be in a later stack, and a catalog's tags are needed before that.
  if (catalog) emitCatalogTags(catalog, emitter);
  // The resources for a schema's tags stood in the stack that makes it.
  else forgetTags(container, container.tags, emitter);
}

export function emitSchemas(schemas: Schema[], emitter: Emitter): void {
  emitter.each(schemas, emitContainer);
  const tasks = schemas.map(({ name, managed }): [string, LifetimeTask] => [
    name,
    { do: 'own schema', schema: name, managed },
  ]);
  emitLifetime(emitter, LIFETIMES.schemas, new Map(tasks), schemas.map(managedAddress));
}

export function emitVolume(volume: Volume, emitter: Emitter): void {
  const config = {
    ...common(volume, emitter),
    volumeType: volume.location ? 'EXTERNAL' : 'MANAGED',
    storageLocation: emitter.escape.text(volume.location),
  };
  if (!volume.managed) emitter.forget(volume);
  else {
    emitter.resource(
      VolumeResource,
      addressOf(volume),
      config,
      commonMeta(volume, emitter, [locationOf(volume.location, emitter), PHASES.close]),
    );
  }
  emitGovernance(volume, emitter);
}
