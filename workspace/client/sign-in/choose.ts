import { ApiError, WorkspaceError } from '../errors';
import { mayPass } from '../repeats';
import { type Context, Declined, type Grant } from './context';
import { findCli } from './databricks-cli';
import { DATABRICKS_CLI, type Method, METHODS, type OwnMethod, WITHOUT_HOST } from './methods';
import { lacking } from './names';

/** Finds the method that the provider finds. Where that cannot be told it stops, since the next may be someone else. */

function candidatesOf(context: Context): Method[] {
  const { auth_type: named, host } = context.config;
  const usable = METHODS.filter(({ name }) => host ?? WITHOUT_HOST.includes(name));
  if (named) {
    const method = METHODS.find(({ name }) => name === named);
    if (!method?.grant) throw new WorkspaceError(lacking(named));
    if (!usable.includes(method)) throw new WorkspaceError(`${named} needs DATABRICKS_HOST`);
    if (!method.isSetUp(context)) throw new WorkspaceError(`${named} needs ${method.needs}`);
    return [method];
  }
  const setUp = usable.filter((method) => method.isSetUp(context));
  // A script that stands in for the CLI is unknown to the provider, so it serves only where the provider has nothing.
  const seen = setUp.filter((method) => method !== DATABRICKS_CLI || findCli(context)?.isSeenByProvider);
  return seen.length > 0 ? seen : setUp;
}

/** A server that is down or busy may have answered the provider. */
const isRefusal = (error: unknown): error is WorkspaceError =>
  error instanceof Declined || (error instanceof ApiError && error.status < 500 && !mayPass(error));

export async function chooseMethod(context: Context): Promise<{ method: OwnMethod; grant: Grant }> {
  // The provider's method in the plan. A named method holds for the provider now, whoever made the plan.
  const planned = context.config.auth_type ? undefined : context.env.LAKEFORM_PLANNED_AUTH_TYPE;
  const refusals: string[] = [];
  for (const method of candidatesOf(context)) {
    if (!method.grant) throw new WorkspaceError(lacking(method.name));
    let grant: Grant;
    try {
      grant = await method.grant(context, false);
    } catch (error) {
      if (!isRefusal(error)) throw error;
      refusals.push(`${method.name}: ${error.message}`);
      continue;
    }
    if (!planned || planned === method.name) return { method, grant };
    const advice = `Plan again, or choose for both with DATABRICKS_AUTH_TYPE.`;
    const problem = `the provider signed in by ${planned} for the plan, and ${method.name} may be someone else. ${advice}`;
    throw new WorkspaceError([problem, ...refusals].join('\n'));
  }
  throw new WorkspaceError(
    refusals.join('\n') ||
      'no credentials: set DATABRICKS_TOKEN, or DATABRICKS_CLIENT_ID and DATABRICKS_CLIENT_SECRET, or name a profile, or run "databricks auth login". docs/guides/signing-in.md has the other ways.',
  );
}
