import { objectName } from '../../formats/sql/clauses';
import { holdFunctionIn } from '../../formats/sql/hold';
import { listed, unique } from '../../model/common/text';
import { unless, WorkspaceError } from '../client/errors';
import { mapLimited } from '../client/limited';
import { parseMemory } from './memory';
import { OUTLET_KINDS } from './outlet-kinds';
import { functionOfPolicy, namesTag } from './plan/cover';
import { deletion } from './plan/definition-steps';
import { objectRoute } from './plan/grant-steps';
import { existsAlready, inWords } from './plan/obstacles';
import { guardsOn, isPolicy, isTable } from './plan/world';
import { WorldReader } from './read';
import type { Session } from './session';
import { type Environment, environmentOf, keyOf, nameOf, parentsOf, targetOf, type WantedOutlets } from './wanted';

/**
 * The start and the end of what the runner makes. At the start, the name must be free, because CREATE OR REPLACE would
 * overwrite someone else's object without a word. An apply's own phases delete what leaves the specs, so the end has work
 * only where they do not run, as in `terraform destroy`. The end of a schema, governed tag or shared table comes
 * before the provider deletes it.
 */

export async function claimFunction(name: string, session: Session): Promise<void> {
  if (await session.findFunction(name)) throw new WorkspaceError(existsAlready(`function ${name}`));
}

export async function claimMetricView(name: string, session: Session): Promise<void> {
  if (await session.findTable(name)) throw new WorkspaceError(existsAlready(`table ${name}`));
}

export async function dropMetricView(name: string, session: Session): Promise<void> {
  if ((await session.findTable(name))?.table_type === 'METRIC_VIEW') {
    await session.sql(`DROP VIEW IF EXISTS ${objectName(name)}`);
  }
}

/** A function that still guards a table is kept. Our policies that use it go with it, once they have no table left. */
export async function dropFunction(
  name: string,
  catalogs: string[],
  wanted: Environment,
  session: Session,
): Promise<void> {
  if (!(await session.findFunction(name))) return;
  const reader = new WorldReader(session.client, { wanted, memory: parseMemory() });
  // A destroy may delete a schema or catalog at this moment, and its policies with it.
  await mapLimited(unique([...wanted.objects.keys()].filter((key) => isPolicy({ key })).map(targetOf)), (key) =>
    unless(reader.read([key]), 404),
  );
  const policies = [...reader.live.values()].filter(({ policy }) => functionOfPolicy(policy) === name);
  const targets = policies.map(({ key }) => targetOf(key));
  const searched = new Set([...catalogs, ...targets.map((key) => nameOf(key).split('.')[0] ?? '')]);
  const users = (await reader.listTables([...searched])).filter(
    (table) =>
      guardsOn(table).some(({ use }) => use === name) ||
      (isTable(table) && [table.key, ...parentsOf(table.key)].some((key) => targets.includes(key))),
  );
  if (users.length > 0) {
    const kept = `function ${name} is kept, because it still guards ${listed(users.map(({ key }) => key))}`;
    // Otherwise it has left the specs, and the apply that detaches it there drops it.
    if (wanted.objects.has(`function ${name}`)) throw new WorkspaceError(`${kept}. Detach it there, and try again.`);
    return session.log(kept);
  }
  for (const write of policies.filter(({ key }) => wanted.objects.has(key)).map(deletion)) {
    if ('route' in write) await unless(session.client.call(write.method, write.route), 404);
  }
  await session.sql(`DROP FUNCTION IF EXISTS ${objectName(name)}`);
}

/** An apply that failed may have left its hold function, and a schema that is not empty cannot be deleted. */
export async function releaseSchema(name: string, session: Session): Promise<void> {
  const held = holdFunctionIn(name);
  if (await session.findFunction(held)) await session.client.call('DELETE', objectRoute(`function ${held}`));
}

/** What is in a share cannot be dropped. */
export async function unshare(
  table: string,
  shares: string[],
  wanted: Environment,
  outlets: WantedOutlets,
  session: Session,
): Promise<void> {
  const stays = wanted.objects.has(keyOf('table', table));
  // A share that has left the specs may never have been made, because someone else's has its name.
  for (const share of shares.filter((name) => !stays || keyOf('share', name) in outlets)) {
    await unless(OUTLET_KINDS.share.takeAway(share, { readers: [], tables: [table] }, session), 404);
  }
}

/** Without its governed tag a policy matches nothing, so the tag stays while any policy over a table names it. */
export async function releaseGovernedTag(name: string, catalogs: string[], session: Session): Promise<void> {
  const reader = new WorldReader(session.client, { wanted: environmentOf(new Map()), memory: parseMemory() });
  const tables = (await reader.listTables(catalogs)).filter(isTable);
  const places = unique(tables.flatMap(({ key }) => [key, ...parentsOf(key)]));
  const policies = (await mapLimited(places, (key) => reader.listPolicies(key, false))).flat();
  const users = policies.filter(({ policy }) => namesTag(policy, name));
  if (users.length === 0) return;
  throw new WorkspaceError(
    `governed tag ${name} is kept, because it is matched by ${listed(users.map(({ key }) => inWords(key)))}. ` +
      'Keep the tag in the specs until that is gone, and remove it in a later apply.',
  );
}
