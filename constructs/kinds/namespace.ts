import type { Catalog, Schema, Volume } from '../../compiler/kinds/namespace';
import type { Securable } from '../../compiler/securable';
import { addressOf } from '../../formats/address';
import { emitGovernance, emitTags } from '../access';
import { CatalogResource, SchemaResource, VolumeResource } from '../bindings';
import type { Emitter } from '../emitter';
import { commonMeta, locationOf } from '../lifecycle';
import { managedAddress } from '../references';
import { emitBindings } from './binding';
import { isDotted } from '../../compiler/names';

/** The arguments that catalogs, schemas, volumes, tables and views share. */
export function common(
  object: Pick<Securable, 'name' | 'description' | 'owner'> & { kind: string },
  { escape }: Emitter,
): { catalogName: string; schemaName: string; name: string; comment?: string; owner?: string } {
  const parts = isDotted(object.kind) ? object.name.split('.') : [object.name];
  const name = escape.text(parts.pop() ?? '');
  return {
    // Each is there just when the kind's resource has that argument.
    catalogName: escape.text(parts[0] as string),
    schemaName: escape.text(parts[1] as string),
    name,
    comment: escape.text(object.description),
    owner: escape.text(object.owner?.id),
  };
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
    emitter.resource(
      container.kind === 'catalog' ? CatalogResource : SchemaResource,
      addressOf(container),
      config,
      commonMeta(container, emitter, [
        locationOf(container.storageRoot, emitter),
        managedAddress(estate.providers.get(catalog?.share?.provider ?? '')),
      ]),
    );
  }
  if (catalog) emitBindings(catalog, emitter);
  // Its grants may be in a later stack.
  emitTags(container.tags, { owner: container }, emitter);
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
      commonMeta(volume, emitter, [locationOf(volume.location, emitter)]),
    );
  }
  emitGovernance(volume, emitter);
}
