import type { Estate } from '../../../model/estate';
import type { Catalog, Schema } from '../../../model/kinds/namespace';
import type { Recipient, Share, SharedTable } from '../../../model/kinds/sharing';
import type { ExternalLocation, StorageCredential } from '../../../model/kinds/storage';
import type { Warehouse } from '../../../model/kinds/warehouse';
import type { Bindings } from '../../../model/parts/binding';
import type { SettingsKind, WantedSettings } from './setting';
import { partitionsText } from './shared-tables';

/** What the specs want of each setting. */

export type WithSettings = Catalog | Schema | StorageCredential | ExternalLocation | Recipient | Share | Warehouse;

export function objectsWithSettings(estate: Estate): WithSettings[] {
  const { catalogs, schemas, storageCredentials, externalLocations, recipients, shares } = estate;
  return [catalogs, schemas, storageCredentials, externalLocations, recipients, shares, estate.warehouses]
    .flatMap((all): WithSettings[] => [...all.values()])
    .filter((object) => object.managed || (object.kind === 'warehouse' && object.permissions.length > 0));
}

export const settingsKind = ({ kind }: WithSettings): SettingsKind => kind.replace(' ', '_') as SettingsKind;

export const aliasOf = ({ name, alias }: SharedTable): string => alias ?? name.replace(/^[^.]*\./, '');

/** The provider's resource for permissions makes its caller the owner, unless they name one. */
export function keepsItsOwner({ managed, id, permissions }: Warehouse): boolean {
  const isFound = !managed || id !== undefined;
  return isFound && permissions.length > 0 && !permissions.some(({ level }) => level === 'IS_OWNER');
}

function bound(bindings: Bindings): WantedSettings {
  return bindings ? { isolated: 'true', workspaces: Object.fromEntries(bindings) } : {};
}

function ofContainer({ properties, predictiveOptimization }: Catalog | Schema): WantedSettings {
  return {
    properties: properties.size > 0 ? Object.fromEntries(properties) : undefined,
    predictive_optimization: predictiveOptimization,
  };
}

function ofStorage({ description, readOnly, bindings }: StorageCredential | ExternalLocation): WantedSettings {
  return { description, read_only: readOnly ? 'true' : undefined, ...bound(bindings) };
}

function ofShare({ description, tables }: Share): WantedSettings {
  const each = (valueOf: (table: SharedTable) => string, some = tables): Record<string, string> =>
    Object.fromEntries(some.map((table) => [table.name, valueOf(table)]));
  const stored = tables.filter(({ isView }) => !isView);
  return {
    description,
    history: each(({ history }) => String(history), stored),
    as: each(aliasOf),
    partitions: each(({ partitions }) => partitionsText(partitions), stored),
  };
}

function ofWarehouse(warehouse: Warehouse): WantedSettings {
  const { tags, permissions } = warehouse;
  const levels = permissions.map(({ principal: { kind, id }, level }): [string, string] => [
    `${kind.replace(' ', '_')}_name ${id}`,
    level,
  ]);
  return {
    tags: tags.size > 0 ? Object.fromEntries(tags) : undefined,
    permissions: keepsItsOwner(warehouse) ? Object.fromEntries(levels) : undefined,
    left_to_provider: levels.length > 0 && !keepsItsOwner(warehouse) ? ['permissions'] : undefined,
  };
}

export function wantedSettings(object: WithSettings): WantedSettings {
  switch (object.kind) {
    case 'catalog':
      return { ...ofContainer(object), ...bound(object.bindings) };
    case 'schema':
      return ofContainer(object);
    case 'storage credential':
      return ofStorage(object);
    case 'external location':
      return { url: object.url, credential: object.credential, ...ofStorage(object) };
    case 'recipient': {
      const { description, allowedIps } = object;
      return { description, allowed_ips: allowedIps && Object.fromEntries(allowedIps.map((ip) => [ip, 'allowed'])) };
    }
    case 'share':
      return ofShare(object);
    case 'warehouse':
      return ofWarehouse(object);
  }
}
