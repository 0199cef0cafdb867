import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import type { Config } from './config';
import { WorkspaceError } from './errors';
import { retrying, send } from './http';

interface Grant {
  access_token?: string;
  expires_in?: number;
}

const RENEW_EARLY_SECONDS = 120;

function machineToMachine({ host, client_id: id = '', client_secret: secret = '' }: Config): Promise<Grant> {
  const basic = Buffer.from(`${id}:${secret}`).toString('base64');
  const headers = { authorization: `Basic ${basic}`, 'content-type': 'application/x-www-form-urlencoded' };
  const request = {
    method: 'POST',
    url: `${host}/oidc/v1/token`,
    headers,
    body: 'grant_type=client_credentials&scope=all-apis',
    secrets: [secret, basic],
  };
  return retrying([0, 429, 503], () => send<Grant>(request));
}

/** A browser login, which the Databricks CLI keeps. */
async function fromCli({ host, profile }: Config): Promise<Grant> {
  try {
    const target = profile === undefined ? `--host=${host}` : `--profile=${profile}`;
    const { stdout } = await promisify(execFile)(
      process.env.DATABRICKS_CLI_PATH || 'databricks',
      ['auth', 'token', target],
      { timeout: 60_000 },
    );
    return JSON.parse(stdout) as Grant;
  } catch {
    throw new WorkspaceError(
      `no credentials for ${host}: set DATABRICKS_TOKEN, or DATABRICKS_CLIENT_ID and DATABRICKS_CLIENT_SECRET, or name a profile, or run "databricks auth login"`,
    );
  }
}

/** A source of bearer tokens. It keeps each until shortly before it expires. */
export function tokenSource(config: Config): () => Promise<string> {
  const method =
    config.auth_type ??
    (config.token ? 'pat' : config.client_id && config.client_secret ? 'oauth-m2m' : 'databricks-cli');
  let current: Promise<string> | undefined;
  let renewAt = Infinity;
  const fetchToken = async (): Promise<string> => {
    if (method === 'pat' && config.token) return config.token;
    if (method !== 'oauth-m2m' && method !== 'databricks-cli') {
      throw new WorkspaceError(
        `cannot sign in with auth_type ${method}: Lakeform takes a token, oauth-m2m or databricks-cli`,
      );
    }
    const grant = await (method === 'oauth-m2m' ? machineToMachine(config) : fromCli(config));
    if (!grant.access_token) throw new WorkspaceError('signing in gave no access token');
    renewAt = Date.now() + ((grant.expires_in ?? 300) - RENEW_EARLY_SECONDS) * 1000;
    return grant.access_token;
  };
  return () => {
    if (Date.now() >= renewAt) [current, renewAt] = [undefined, Infinity];
    return (current ??= fetchToken());
  };
}
