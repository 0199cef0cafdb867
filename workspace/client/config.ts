import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { WorkspaceError } from './errors';

/** Where the workspace is and how to sign in, found as the Databricks provider finds it. */

export interface Connection {
  host?: string;
  profile?: string;
}

interface Setting {
  variable?: string;
  /** With one of these set, the default profile is not read. */
  isCredential?: boolean;
  isSecret?: boolean;
}

/** By their keys in a profile. */
const SETTINGS = {
  host: { variable: 'DATABRICKS_HOST' },
  workspace_id: { variable: 'DATABRICKS_WORKSPACE_ID' },
  account_id: { variable: 'DATABRICKS_ACCOUNT_ID' },
  cloud: { variable: 'DATABRICKS_CLOUD' },
  auth_type: { variable: 'DATABRICKS_AUTH_TYPE' },
  discovery_url: { variable: 'DATABRICKS_DISCOVERY_URL' },
  audience: { variable: 'DATABRICKS_TOKEN_AUDIENCE' },
  scopes: {},
  retry_timeout_seconds: { variable: 'LAKEFORM_RETRY_TIMEOUT' },
  databricks_cli_path: { variable: 'DATABRICKS_CLI_PATH' },
  token: { variable: 'DATABRICKS_TOKEN', isCredential: true, isSecret: true },
  username: { variable: 'DATABRICKS_USERNAME', isCredential: true },
  password: { variable: 'DATABRICKS_PASSWORD', isCredential: true, isSecret: true },
  client_id: { variable: 'DATABRICKS_CLIENT_ID', isCredential: true },
  client_secret: { variable: 'DATABRICKS_CLIENT_SECRET', isCredential: true, isSecret: true },
  metadata_service_url: { variable: 'DATABRICKS_METADATA_SERVICE_URL', isCredential: true, isSecret: true },
  actions_id_token_request_url: { variable: 'ACTIONS_ID_TOKEN_REQUEST_URL' },
  actions_id_token_request_token: { variable: 'ACTIONS_ID_TOKEN_REQUEST_TOKEN', isSecret: true },
  oidc_token_env: { variable: 'DATABRICKS_OIDC_TOKEN_ENV', isCredential: true },
  databricks_id_token_filepath: { variable: 'DATABRICKS_OIDC_TOKEN_FILEPATH', isCredential: true },
  azure_workspace_resource_id: { variable: 'DATABRICKS_AZURE_RESOURCE_ID', isCredential: true },
  azure_use_msi: { variable: 'ARM_USE_MSI', isCredential: true },
  azure_client_id: { variable: 'ARM_CLIENT_ID', isCredential: true },
  azure_client_secret: { variable: 'ARM_CLIENT_SECRET', isCredential: true, isSecret: true },
  azure_tenant_id: { variable: 'ARM_TENANT_ID', isCredential: true },
  azure_environment: { variable: 'ARM_ENVIRONMENT' },
  google_credentials: { variable: 'GOOGLE_CREDENTIALS', isCredential: true, isSecret: true },
  google_service_account: { variable: 'DATABRICKS_GOOGLE_SERVICE_ACCOUNT', isCredential: true },
} satisfies Record<string, Setting>;

type Key = keyof typeof SETTINGS;

const ROWS = Object.entries(SETTINGS) as [Key, Setting][];

/** It lacks a host only where Azure's id of the workspace is given. */
export type Config = Partial<Record<Key | 'profile', string>>;

/** Values that say that a setting is not set. The Databricks CLI writes `none`. */
const UNSET: Partial<Record<Key, RegExp>> = { azure_use_msi: /^(0|f|false)$/i, workspace_id: /^none$/ };

function readProfiles(file: string): Map<string, Map<string, string>> {
  const profiles = new Map<string, Map<string, string>>();
  let current = new Map<string, string>();
  profiles.set('DEFAULT', current);
  for (const raw of fs.readFileSync(file, 'utf8').split('\n')) {
    const line = raw.replace(/(^|\s)[#;].*/, '').trim();
    const section = /^\[(.*)\]$/.exec(line)?.[1]?.trim();
    const [, key, value] = /^(\w+)\s*[=:]\s*(.*)$/.exec(line) ?? [];
    if (section !== undefined) profiles.set(section, (current = profiles.get(section) ?? new Map<string, string>()));
    else if (key && value) current.set(key, value.replace(/^(["'])(.*)\1$/, '$2'));
  }
  return profiles;
}

/** Sets what is not set yet. */
function fill(config: Config, valueOf: (key: Key, setting: Setting) => string | undefined): void {
  for (const [key, setting] of ROWS) {
    const value = valueOf(key, setting)?.trim();
    if (value && !UNSET[key]?.test(value)) config[key] ??= value;
  }
}

/** Without the file even a named profile is passed over, so that one project serves a laptop and CI. */
function addProfile(config: Config, env: NodeJS.ProcessEnv): void {
  const file = (env.DATABRICKS_CONFIG_FILE || '~/.databrickscfg').replace(/^~/, () => os.homedir());
  if (!fs.existsSync(file)) return;
  const profiles = readProfiles(path.resolve(file));
  const named = config.profile ?? profiles.get('__settings__')?.get('default_profile');
  const profile = profiles.get(named ?? 'DEFAULT');
  if (profile?.size) {
    fill(config, (key) => profile.get(key));
    config.profile = named ?? 'DEFAULT';
  } else if (named) throw new WorkspaceError(`there is no profile ${named} in ${file}`);
}

/** An address that was copied from a browser may name the workspace and the account in its query. */
function readHost(config: Config, host: string): void {
  const address = host.includes('://') ? host : `https://${host}`;
  if (!/^https?:/i.test(address) || !URL.canParse(address)) throw new WorkspaceError('the host is not a URL');
  const { origin, searchParams: query } = new URL(address);
  const numbered = [query.get('o'), query.get('workspace_id')].find((id) => /^\d+$/.test(id ?? ''));
  config.host = origin;
  config.workspace_id ??= query.get('w') || numbered || undefined;
  config.account_id ??= query.get('a') || query.get('account_id') || undefined;
}

const hasCredentials = (config: Config): boolean => ROWS.some(([key, { isCredential }]) => isCredential && config[key]);

export function secretsIn(config: Config): string[] {
  return ROWS.flatMap(([key, { isSecret }]) => (isSecret && config[key]) || []);
}

/** The spec beats the environment, which beats the profile. */
export function findConfig(connection: Connection, env: NodeJS.ProcessEnv): Config {
  const config: Config = {
    host: connection.host || undefined,
    profile: connection.profile || env.DATABRICKS_CONFIG_PROFILE || undefined,
  };
  fill(config, (_, { variable }) => variable && env[variable]);
  if (config.profile || !(config.host || hasCredentials(config))) addProfile(config, env);
  if (config.host) readHost(config, config.host);
  else if (!config.azure_workspace_resource_id) {
    throw new WorkspaceError(
      config.profile
        ? `there is no profile ${config.profile} with a host: add it to ~/.databrickscfg, or set DATABRICKS_HOST`
        : 'no workspace is named: set host or profile in lakeform.yaml, or DATABRICKS_HOST',
    );
  }
  return config;
}
