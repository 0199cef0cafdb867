import { label, partsOf, PHASES } from '../../model/addresses';
import { compare, groupBy, sortedBy, unique } from '../../model/common/text';
import type { Securable } from '../../model/parts/securable';
import { type SecurableKind, securableType } from '../../model/privileges';
import { GrantResource, GrantsResource } from '../terraform/bindings';
import type { Emitter } from '../terraform/emitter';
import { nameOf } from './references';

/** The argument that names the securable. */
const GRANT_FIELDS: Record<SecurableKind, string> = {
  catalog: 'catalog',
  schema: 'schema',
  table: 'table',
  view: 'table',
  index: 'table',
  volume: 'volume',
  function: 'function',
  model: 'model',
  'storage credential': 'storageCredential',
  'external location': 'externalLocation',
};

/** Each principal with its privileges, in order. */
export function holdersOf({ grants }: Securable): [principal: string, privileges: string[]][] {
  const groups = sortedBy(
    groupBy(grants, ({ principal }) => principal.id),
    ([id]) => id,
  );
  return groups.map(([id, own]) => [id, unique(own.map(({ privilege }) => privilege)).sort(compare)]);
}

/**
 * The runner revokes and grants at the right moments, and the provider's resources then find nothing to do. They are what
 * shows a change of grants in a plan, also one that was made by hand.
 *
 * @param isEarly see `isGrantedEarly`. Terraform stores with each resource all that it waits for, so a table's grants
 * cannot wait for the last phase, which waits for every table.
 */
export function emitGrants(
  object: Securable,
  holders: ReturnType<typeof holdersOf>,
  isEarly: boolean,
  emitter: Emitter,
): void {
  if (holders.length === 0) return;
  const parts = [securableType(object.kind), ...partsOf(object)];
  const target = (): object => ({ [GRANT_FIELDS[object.kind]]: nameOf(object, emitter) });
  const meta = { dependsOn: [isEarly ? PHASES.close : PHASES.open] };
  const grantOf = ([id, privileges]: (typeof holders)[0]): { principal: string; privileges: string[] } => ({
    principal: emitter.escape.text(id),
    privileges,
  });
  if (object.grantMode === 'exclusive') {
    emitter.resource(
      GrantsResource,
      `databricks_grants.${label(...parts)}`,
      Object.assign(target(), { grant: holders.map(grantOf) }),
      meta,
    );
    return;
  }
  for (const holder of holders) {
    emitter.resource(
      GrantResource,
      `databricks_grant.${label(...parts, holder[0])}`,
      Object.assign(target(), grantOf(holder)),
      meta,
    );
  }
}
