import { label, type Named } from '../../model/addresses';
import type { Principal } from '../../model/kinds/principal';
import type { Permission } from '../../model/parts/permission';
import { Permissions } from '../terraform/bindings';
import type { Emitter } from '../terraform/emitter';

const FIELDS: Record<Principal['kind'], 'groupName' | 'userName' | 'servicePrincipalName'> = {
  group: 'groupName',
  user: 'userName',
  'service principal': 'servicePrincipalName',
};

export function principalField({ kind, id }: Principal, { escape }: Emitter): Record<string, string> {
  return { [FIELDS[kind]]: escape.text(id) };
}

export const permissionsAddress = ({ kind, name }: Named): string => `databricks_permissions.${label(kind, name)}`;

export function emitPermissions(
  object: Named & { permissions: Permission[] },
  target: Record<string, string>,
  emitter: Emitter,
): void {
  if (object.permissions.length === 0) return;
  const accessControl = object.permissions.map(({ principal, level }) => ({
    ...principalField(principal, emitter),
    permissionLevel: level,
  }));
  emitter.resource(Permissions, permissionsAddress(object), {
    ...target,
    accessControl,
  });
}
