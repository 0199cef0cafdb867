import { permissionsKey, resolvePermissions, WAREHOUSE_LEVELS } from '../parts/permissions';
import { refuseUnmanaged } from '../parts/securable';
import { adoptedId, adoptionKeys } from '../parts/workspace-object';
import { defineKind } from '../resolve/kind';
import { environments, flag, integer, mapOf, openChoice, optional, struct, text } from '../schema/builders';

export const warehouseSchema = struct({
  title: optional(text.min(1), 'Its name in Databricks. Default: its name here.'),
  size: optional(
    openChoice(
      '2X-Small',
      'X-Small',
      'Small',
      'Medium',
      'Large',
      'X-Large',
      '2X-Large',
      '3X-Large',
      '4X-Large',
      '5X-Large',
    ),
    'Default: 2X-Small.',
  ),
  serverless: optional(flag, 'Default: true, unless type is classic.'),
  type: optional(openChoice('PRO', 'CLASSIC'), 'Default: pro.'),
  photon: optional(flag, 'Default: true.'),
  auto_stop_minutes: optional(integer(0, 10_000), 'Idle minutes before it stops; 0 is never. Default: 10.'),
  min_clusters: optional(integer(1, 30), 'Default: 1.'),
  max_clusters: optional(integer(1, 30), 'Default: min_clusters.'),
  tags: optional(mapOf(text.nullable()), 'Tags for cost reports.'),
  permissions: permissionsKey(WAREHOUSE_LEVELS),
  managed: optional(flag, 'false: it exists already, and is found by id or else by title.'),
  ...adoptionKeys,
  environments,
});

export const warehouses = defineKind({
  key: 'warehouses',
  label: 'warehouse',
  description: 'SQL warehouses.',
  namespace: 'warehouse',
  schema: warehouseSchema,
  resolve(entry, context) {
    const { name, spec, at } = entry;
    const { problems } = context;
    const managed = spec.managed ?? true;
    const settings = [
      'size',
      'serverless',
      'type',
      'photon',
      'auto_stop_minutes',
      'min_clusters',
      'max_clusters',
      'tags',
      'adopt',
    ] as const;
    refuseUnmanaged(entry, settings, context);
    const type = spec.type ?? 'PRO';
    const minClusters = spec.min_clusters ?? 1;
    const maxClusters = spec.max_clusters ?? minClusters;
    if (type === 'CLASSIC' && spec.serverless) context.forbid(spec, at, ['serverless'], 'on a classic warehouse');
    const serverless = spec.serverless ?? type === 'PRO';
    const autoStopMinutes = spec.auto_stop_minutes ?? 10;
    if (!serverless && autoStopMinutes > 0 && autoStopMinutes < 10) {
      problems.add(
        'likely-refused',
        at.get('auto_stop_minutes'),
        'only a serverless warehouse can stop after less than 10 minutes',
        'write 10 or more, or 0 for never',
      );
    }
    if (maxClusters < minClusters) {
      problems.add(
        'invalid-value',
        at.get('max_clusters'),
        'max_clusters is less than min_clusters',
        `the least is ${minClusters}`,
      );
    }
    const permissions = resolvePermissions(spec.permissions, WAREHOUSE_LEVELS, at, context);
    const wrongOwner = permissions
      .filter(({ level }) => level === 'IS_OWNER')
      .find(({ principal }, index) => index > 0 || principal.kind === 'group');
    if (wrongOwner) {
      problems.add('invalid-value', wrongOwner.at, 'a warehouse has one owner, and it cannot be a group', 'use manage');
    }
    context.estate.warehouses.set(name, {
      kind: 'warehouse',
      name,
      at,
      title: spec.title ?? name,
      managed,
      id: managed ? adoptedId(entry, context) : spec.id,
      size: spec.size ?? '2X-Small',
      serverless,
      type,
      photon: spec.photon ?? true,
      autoStopMinutes,
      minClusters,
      maxClusters,
      tags: new Map([...(spec.tags ?? [])].map(([key, value]) => [key, value ?? ''])),
      permissions,
    });
  },
  finish(context) {
    const { estate } = context;
    // From here on the estate has the name as it was declared.
    if (estate.warehouse !== undefined) {
      estate.warehouse = context.find('warehouse', estate.warehouse, estate.at.get('warehouse')) ?? '';
    }
  },
});
