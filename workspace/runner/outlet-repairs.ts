import { isDeepStrictEqual } from 'node:util';
import { type JsonObject, objectOf, objectsOf, textOf } from '../../model/common/json';
import { path } from '../client/client';
import { hasStatus, unless } from '../client/errors';
import { WAREHOUSES } from '../live/content';
import type { Session } from './session';

/**
 * Terraform deletes a warehouse or destination before it updates the dashboard or alert that used it, and the server may
 * refuse a write to one that names what is gone. That would stop the hold, and with it the update, in every apply.
 */

const DESTINATIONS = '/api/2.0/notification-destinations';

async function isGone(base: string, id: string | undefined, { client }: Session): Promise<boolean> {
  if (id === undefined) return false;
  const live = await unless(client.get<JsonObject>(path(base, id)), 404);
  return !live || live.state === 'DELETING' || live.state === 'DELETED';
}

/** The fields to write so that it names only what exists. */
async function repairsOf(live: JsonObject, session: Session): Promise<JsonObject> {
  const repairs: JsonObject = {};
  if (await isGone(WAREHOUSES, textOf(live.warehouse_id), session)) repairs.warehouse_id = session.warehouseId;
  const evaluation = objectOf(live.evaluation);
  const notification = objectOf(evaluation.notification);
  const all = objectsOf(notification.subscriptions);
  const subscriptions: JsonObject[] = [];
  for (const to of all) if (!(await isGone(DESTINATIONS, textOf(to.destination_id), session))) subscriptions.push(to);
  if (subscriptions.length < all.length) {
    repairs.evaluation = { ...evaluation, notification: { ...notification, subscriptions } };
  }
  return repairs;
}

/** Writes, and again with repairs for as long as a refusal finds more that is gone: the provider deletes meanwhile. */
export async function writeRepaired(
  live: JsonObject,
  session: Session,
  write: (repairs: JsonObject) => Promise<unknown>,
  tried: JsonObject = {},
): Promise<void> {
  try {
    await write(tried);
  } catch (error) {
    if (!session.warehouseId || !hasStatus(error, 400, 403, 404)) throw error;
    const repairs = await repairsOf(live, session).catch(() => tried);
    if (isDeepStrictEqual(repairs, tried)) throw error;
    await writeRepaired(live, session, write, repairs);
  }
}
