import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { WorkspaceError } from './errors';

/** Where the workspace is and how to sign in, found as the Databricks provider finds it. */

export interface Connection {
  host?: string;
  profile?: string;
}

const KEYS = ['host', 'token', 'client_id', 'client_secret', 'auth_type'] as const;

export type Config = Partial<Record<(typeof KEYS)[number], string>> & { host: string; profile?: string };

function readProfiles(file: string): Map<string, Map<string, string>> {
  const profiles = new Map<string, Map<string, string>>();
  let current = new Map<string, string>();
  profiles.set('DEFAULT', current);
  for (const raw of (fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : '').split('\n')) {
    const line = raw.replace(/(^|\s)[#;].*/, '').trim();
    const section = /^\[(.*)\]$/.exec(line)?.[1]?.trim();
    const [, key, value] = /^(\w+)\s*[=:]\s*(.*)$/.exec(line) ?? [];
    if (section !== undefined) profiles.set(section, (current = profiles.get(section) ?? new Map<string, string>()));
    else if (key && value) current.set(key, value.replace(/^(["'])(.*)\1$/, '$2'));
  }
  return profiles;
}

/** The spec beats the environment, which beats the profile. */
export function findConfig(connection: Connection, env: NodeJS.ProcessEnv): Config {
  const found: Partial<Config> = {};
  for (const key of KEYS) found[key] = env[`DATABRICKS_${key.toUpperCase()}`] || undefined;
  found.host = connection.host || found.host;
  const named = connection.profile || env.DATABRICKS_CONFIG_PROFILE || undefined;
  if (named !== undefined || !(found.host ?? found.token ?? found.client_id)) {
    const file = (env.DATABRICKS_CONFIG_FILE || '~/.databrickscfg').replace(/^~/, () => os.homedir());
    const profiles = readProfiles(path.resolve(file));
    const name = named ?? profiles.get('__settings__')?.get('default_profile') ?? 'DEFAULT';
    const profile = profiles.get(name);
    if (!profile) throw new WorkspaceError(`there is no profile ${name} in ${file}`);
    for (const key of KEYS) found[key] ??= profile.get(key);
    found.profile = name;
  }
  if (!found.host) {
    throw new WorkspaceError('no workspace is named: set host or profile in lakeform.yaml, or DATABRICKS_HOST');
  }
  const address = found.host.includes('://') ? found.host : `https://${found.host}`;
  if (!URL.canParse(address)) throw new WorkspaceError('the host is not a URL');
  return { ...found, host: new URL(address).origin };
}
