import type { ApiError } from './errors';

/** Which calls may be sent again after which failures. The provider repeats any call, and so could make a write twice. */

interface Call {
  method: string;
  route: string;
  body?: unknown;
}

/**
 * What a failure that may pass says of its call. `refused`: it had no effect. `ended`: it may have had one. `lost`: it
 * may even be under way still.
 */
type Fate = 'refused' | 'ended' | 'lost';

/** The failures that the provider tries again, and those of a gateway. The first that fits counts. */
const FAILURES: { fate: Fate; statuses?: number[]; message?: RegExp }[] = [
  { fate: 'refused', statuses: [429], message: /REQUEST_LIMIT_EXCEEDED/ },
  { fate: 'lost', statuses: [0, 502, 504], message: /Timed out after |deadline exceeded/ },
  { fate: 'ended', statuses: [503], message: /worker env|UnknownWorkerEnvironment|ClusterNotReady/ },
];

/** The POSTs that leave the same state however often they are sent, as the calls of all other methods do. */
const STEADY_POSTS = /\/workspace\/(mkdirs|import|delete)$|\/(cancel|stop|published)$/;

/** The statements that do so. One that is lost could still run after those that follow it. */
const STEADY_STATEMENTS = [
  /^(SELECT|EXPLAIN|DESCRIBE|SHOW|COMMENT ON|CREATE OR REPLACE (FUNCTION|VIEW)|DROP \w+ IF EXISTS) /,
  /^ALTER [A-Z ]+ (`[^`]*`|\.)+ (ALTER COLUMN (`[^`]*`|\.)+ )?(SET|COMMENT|AS)\s/,
];

function fateOf({ status, message, isUnsent }: ApiError): Fate | undefined {
  if (isUnsent) return 'refused';
  return FAILURES.find((row) => row.statuses?.includes(status) || row.message?.test(message))?.fate;
}

export const mayPass = (error: ApiError): boolean => fateOf(error) !== undefined;

export function mayRepeat({ method, route, body }: Call, error: ApiError): boolean {
  const fate = fateOf(error);
  if (fate === undefined) return false;
  if (fate === 'refused' || method !== 'POST' || STEADY_POSTS.test(route)) return true;
  const { statement = '' } = (body ?? {}) as { statement?: string };
  return fate === 'ended' && STEADY_STATEMENTS.some((pattern) => pattern.test(statement));
}

export const isDeletion = ({ method, route }: Call): boolean =>
  method === 'DELETE' || route.endsWith('/workspace/delete');
