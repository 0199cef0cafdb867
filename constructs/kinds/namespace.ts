import type { Catalog, Schema, Volume } from '../../compiler/kinds/namespace';
import type { Securable } from '../../compiler/securable';
import { addressOf } from '../../formats/address';
import { emitGovernance } from '../access';
import { CatalogResource, SchemaResource, VolumeResource } from '../cdktf';
import type { Emitter, Meta } from '../emitter';
import { preventDestroy } from '../protection';
import { parentAddress } from '../references';

/** The arguments that catalogs, schemas, volumes, tables and views share. */
export function common(
  object: Securable,
  { escape }: Emitter,
): { catalogName: string; schemaName: string; name: string; comment?: string; owner?: string } {
  const parts = object.name.split('.').map((part) => escape.text(part));
  const [catalogName = '', schemaName = ''] = parts;
  return {
    catalogName,
    schemaName,
    name: parts.at(-1) ?? '',
    comment: escape.text(object.description),
    owner: escape.text(object.owner?.id),
  };
}

export function commonMeta(object: Securable, { estate }: Emitter): Meta {
  return {
    dependsOn: [parentAddress(estate, object)],
    lifecycle: { prevent_destroy: object.kind === 'view' ? undefined : preventDestroy(estate, object) },
    importId: object.adopt ? object.name : undefined,
  };
}

export function emitContainer(container: Catalog | Schema, emitter: Emitter): void {
  const { escape } = emitter;
  const config = {
    ...common(container, emitter),
    storageRoot: escape.text(container.storageRoot),
    properties: escape.map(container.properties),
    enablePredictiveOptimization: container.predictiveOptimization,
  };
  if (!container.managed) emitter.forget(container);
  else {
    emitter.resource(
      container.kind === 'catalog' ? CatalogResource : SchemaResource,
      addressOf(container),
      config,
      commonMeta(container, emitter),
    );
  }
  emitGovernance(container, emitter);
}

export function emitVolume(volume: Volume, emitter: Emitter): void {
  const config = {
    ...common(volume, emitter),
    volumeType: volume.location ? 'EXTERNAL' : 'MANAGED',
    storageLocation: emitter.escape.text(volume.location),
  };
  if (!volume.managed) emitter.forget(volume);
  else emitter.resource(VolumeResource, addressOf(volume), config, commonMeta(volume, emitter));
  emitGovernance(volume, emitter);
}
