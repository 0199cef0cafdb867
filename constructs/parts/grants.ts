import { addressOf, label, partsOf } from '../../model/addresses';
import { compare, groupBy, sortedBy, unique } from '../../model/common/text';
import { type Estate, parentsOf } from '../../model/estate';
import type { Table } from '../../model/kinds/table';
import { parentName } from '../../model/names';
import type { Securable } from '../../model/parts/securable';
import { securableType } from '../../model/privileges';
import { isContainer } from '../stacks/layout';
import { GrantResource, GrantsResource } from '../terraform/bindings';
import type { Emitter, Meta } from '../terraform/emitter';
import { hasPolicies, nameOf, tableTaskAddress } from './references';
import { emitTags, tagAddress } from './tags';

/** Grants, tags and permissions, which every kind has in the same way. */

export const GRANT_MODES = 'terraform_data.additive_grants';
export const POLICIES_SET = 'terraform_data.filters_and_masks_are_set';

const GRANT_FIELDS: Record<string, string> = {
  model: 'model',
  'storage credential': 'storageCredential',
  'external location': 'externalLocation',
};

export function emitGrantOrdering(emitter: Emitter): void {
  const { estate, escape } = emitter;
  const { own, granted } = emitter.part;
  // A change of mode destroys one resource and creates another. Both depend on this, which makes the revoke come first.
  const additive = granted.filter(({ grantMode, grants }) => grantMode === 'additive' && grants.length > 0);
  emitter.data(GRANT_MODES, { input: additive.map(({ kind, name }) => escape.text(`${kind} ${name}`)) });
  // A grant on a catalog or schema reaches its tables, so it waits until they are filtered and masked.
  const containers = new Set(granted.filter((object) => isContainer(object) && object.grants.length > 0));
  const isGranted = (object: Securable): boolean =>
    [object, ...parentsOf(estate, object)].some((at) => containers.has(at));
  const reached = granted.some(({ kind }) => kind === 'catalog') ? estate.tables : own.tables;
  const tables = [...reached.values()].filter(
    (table) => !table.flow && parentsOf(estate, table).some((parent) => containers.has(parent)),
  );
  const guards = [
    ...tables.filter(hasPolicies).map(tableTaskAddress),
    ...tables.flatMap((table) => policyParts(table, estate)),
  ];
  // These may also reach tables that no spec declares.
  const policies = [...estate.policies.values()].filter(
    ({ on }) =>
      on.kind !== 'table' && (isGranted(on) || [...containers].some(({ name }) => parentName(name) === on.name)),
  );
  emitter.data(POLICIES_SET, {}, { dependsOn: guards, after: policies.map(addressOf) });
}

/** The policies by tag that reach a table, and the tags that they may match on. */
export function policyParts(table: Table, estate: Estate): string[] {
  if (table.tagged.length === 0) return [];
  const policies = [...estate.policies.values()].filter((policy) =>
    table.tagged.some(({ audience }) => audience === policy),
  );
  const keys = new Set(policies.flatMap(({ when, columns }) => [...when, ...columns].map(({ key }) => key)));
  const tagged = [
    ...[table, ...parentsOf(estate, table)].map((owner) => ({ entity: { owner }, tags: owner.tags })),
    ...(table.columns ?? []).map(({ name, tags }) => ({ entity: { owner: table, column: name.toLowerCase() }, tags })),
  ];
  return [
    ...policies.map(addressOf),
    ...tagged.flatMap(({ entity, tags }) =>
      tags.filter(({ key }) => keys.has(key)).map(({ key }) => tagAddress(entity, key)),
    ),
  ];
}

function grantAddress(object: Securable, principal?: string): string {
  const parts = [securableType(object.kind), ...partsOf(object)];
  return principal === undefined
    ? `databricks_grants.${label(...parts)}`
    : `databricks_grant.${label(...parts, principal)}`;
}

export function grantAddresses(object: Securable): string[] {
  return unique(
    object.grants.map(({ principal }) =>
      grantAddress(object, object.grantMode === 'additive' ? principal.id : undefined),
    ),
  );
}

export function emitGrants(object: Securable, emitter: Emitter, after: Meta['dependsOn'] = []): void {
  const { escape } = emitter;
  const type = securableType(object.kind);
  const target = { [GRANT_FIELDS[object.kind] ?? type]: nameOf(object, emitter) };
  const dependsOn = [GRANT_MODES, ...after, type === 'catalog' || type === 'schema' ? POLICIES_SET : undefined];
  const holders = sortedBy(
    groupBy(object.grants, ({ principal }) => principal.id),
    ([id]) => id,
  ).map(([id, grants]) => ({
    id,
    grant: { principal: escape.text(id), privileges: unique(grants.map(({ privilege }) => privilege)).sort(compare) },
  }));
  if (object.grantMode === 'additive') {
    for (const { id, grant } of holders) {
      emitter.resource(GrantResource, grantAddress(object, id), { ...target, ...grant }, { dependsOn });
    }
  } else if (holders.length > 0) {
    emitter.resource(
      GrantsResource,
      grantAddress(object),
      { ...target, grant: holders.map(({ grant }) => grant) },
      { dependsOn },
    );
  }
}

export function emitGovernance(object: Securable, emitter: Emitter): void {
  emitGrants(object, emitter);
  emitTags(object.tags, { owner: object }, emitter);
}
