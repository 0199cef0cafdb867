import type { Catalog, Container, Schema, Volume } from '../../../model/kinds/namespace';
import {
  type ExternalLocation,
  isWithin,
  type MetastoreAssignment,
  type Model,
  type StorageCredential,
} from '../../../model/kinds/storage';
import { all, harmless, type KindMeaning, type Meanings, unjudged, widens } from '../fields';
import { remade } from '../loss';
import { bindings, DESCRIBED, properties, SECURABLE, takenOver } from './common';
import { location, removedExternal } from './external';

/** Catalogs, schemas, volumes and models, and the storage behind them. */

const CONTAINER: Meanings<Container, Catalog | Schema> = {
  ...SECURABLE,
  storageRoot: remade,
  properties,
  predictiveOptimization: harmless,
};

export const catalog: KindMeaning<Catalog> = { fields: { ...CONTAINER, bindings, share: all(remade, unjudged) } };

/** Its layer shows in the fields of its tables. */
export const schema: KindMeaning<Schema> = { fields: { ...CONTAINER, layer: 'derived' } };

export const volume: KindMeaning<Volume> = { fields: { ...SECURABLE, location }, removed: removedExternal };

export const model: KindMeaning<Model> = { fields: { ...SECURABLE, ...DESCRIBED } };

const readOnly = widens<unknown, boolean | undefined>(({ was }) => was && 'it is no longer read-only');

export const storageCredential: KindMeaning<StorageCredential> = {
  fields: {
    ...SECURABLE,
    ...DESCRIBED,
    identity: widens(() => 'it now signs in as another cloud identity, which may reach more'),
    readOnly,
    bindings,
  },
  added: takenOver,
};

export const externalLocation: KindMeaning<ExternalLocation> = {
  fields: {
    ...SECURABLE,
    ...DESCRIBED,
    url: widens(({ was, is }) => !isWithin(is, was) && `its grants now reach ${is}`),
    credential: unjudged,
    readOnly,
    bindings,
  },
  added: takenOver,
};

const reassigned = all<MetastoreAssignment, string>(remade, unjudged);

export const metastoreAssignment: KindMeaning<MetastoreAssignment> = {
  fields: { ...DESCRIBED, metastoreId: reassigned, workspaceId: reassigned },
  added: ({ workspaceId }) => [
    { change: 'widened', detail: `workspace ${workspaceId} can now reach the metastore's open catalogs` },
  ],
};
