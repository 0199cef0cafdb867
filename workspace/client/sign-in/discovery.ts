import { ApiError, WorkspaceError } from '../errors';
import { retrying, send } from '../http';
import { mayPass } from '../repeats';
import { type Context, Declined } from './context';

/** What a host says of itself before anyone has signed in. */

interface Metadata {
  oidc_endpoint?: string;
  account_id?: string;
  workspace_id?: string;
  cloud?: string;
  host_type?: string;
  token_federation_default_oidc_audiences?: string[];
}

const OAUTH_SERVER = '/.well-known/oauth-authorization-server';
/** This is the first call, and a host that does not answer it seldom starts to. */
const TRIES = 4;

/** An older host has none. */
async function metadataOf(context: Context): Promise<Metadata | null> {
  const request = context.request('GET', `${context.host}/.well-known/databricks-config`);
  try {
    return await retrying(mayPass, () => send<Metadata | null>(request), TRIES, context.retrySeconds);
  } catch (error) {
    if (error instanceof ApiError && error.status !== 0) return null;
    throw error;
  }
}

/** Sets what the user has not. */
export async function discoverHost(context: Context): Promise<void> {
  const { config } = context;
  const found = config.host && (await metadataOf(context));
  if (!found) return;
  context.hostType = found.host_type?.toLowerCase() || context.hostType;
  const [given, own] = [config.workspace_id ?? '', found.workspace_id];
  if (context.hostType === 'workspace' && own && /^\d+$/.test(given) && given !== own) {
    throw new WorkspaceError(`the workspace id is set to ${given}, but this host is workspace ${own}`);
  }
  config.workspace_id ||= own;
  config.account_id ||= found.account_id;
  config.cloud ||= found.cloud;
  config.audience ||= found.token_federation_default_oidc_audiences?.[0] ?? (own ? undefined : config.account_id);
  const root = found.oidc_endpoint?.replaceAll('{account_id}', (placeholder) => config.account_id ?? placeholder);
  if (root && !root.includes('{account_id}')) config.discovery_url ??= root.replace(/\/+$/, '') + OAUTH_SERVER;
}

export async function tokenEndpoint(context: Context): Promise<string> {
  const { host, config } = context;
  const server = config.discovery_url ?? `${host}/oidc${OAUTH_SERVER}`;
  const { token_endpoint: endpoint } = await context.ask<{ token_endpoint: string }>('GET', server);
  if (typeof endpoint !== 'string') throw new Declined(`${server} names no token endpoint`);
  if (host.startsWith('https:') && !endpoint.startsWith('https:')) {
    throw new WorkspaceError(`${server} names a token endpoint that is not https`);
  }
  return endpoint;
}
