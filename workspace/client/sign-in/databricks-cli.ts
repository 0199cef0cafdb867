import type { Context, Grant } from './context';
import { findPrograms, orElse, outputOf } from './programs';

/** A browser login, which the Databricks CLI keeps. */

/** The provider takes a smaller file for the earlier CLI, which was a Python script, and passes over it. */
const LEAST_BYTES = 1024 * 1024;

export function findCli(context: Context): { file: string; isSeenByProvider: boolean } | undefined {
  const all = findPrograms(context.config.databricks_cli_path ?? 'databricks', context);
  const found = all.find(({ size }) => size >= LEAST_BYTES) ?? all[0];
  return found && { file: found.file, isSeenByProvider: found.size >= LEAST_BYTES };
}

/** @param wasRefused the CLI would give the same token again, unless it is told not to. An older one cannot be told. */
export async function byDatabricksCli(context: Context, wasRefused: boolean): Promise<Grant> {
  const { profile } = context.config;
  const args = ['auth', 'token', ...(profile ? ['--profile', profile] : ['--host', context.host])];
  const ask = (...more: string[]): Promise<{ access_token?: string; expiry?: string }> =>
    outputOf(findCli(context)?.file ?? 'databricks', [...args, ...more], 'run "databricks auth login"', context);
  const reply = await (wasRefused ? orElse(ask('--force-refresh'), ask) : ask());
  // Its `expires_in` is from when the token was made, however long ago that is.
  return {
    token: context.secret(reply.access_token, 'the Databricks CLI'),
    expires: Date.parse(reply.expiry ?? '') || undefined,
  };
}
