import { hasStatus, WorkspaceError } from '../errors';
import { hide } from '../http';
import { chooseMethod } from './choose';
import type { Context, Grant } from './context';
import { discoverHost } from './discovery';
import type { OwnMethod } from './methods';

const RENEW_EARLY_SECONDS = 120;

interface Held {
  method: OwnMethod;
  grant: Grant;
  renewAt: number;
}

/** A CLI may keep giving a token until it is nearly over, so one that is short-lived is used for half its time. */
function hold(method: OwnMethod, grant: Grant): Held {
  const { expires = Infinity } = grant;
  return { method, grant, renewAt: expires - Math.min(RENEW_EARLY_SECONDS * 1000, (expires - Date.now()) / 2) };
}

/** Signs in at the first call, and renews the token by the same method from then on. */
export class Credentials {
  private current?: Promise<Held>;

  constructor(private readonly context: Context) {}

  /** Makes a call with the headers that say who calls, and for which workspace. */
  async use<T>(call: (headers: Record<string, string>) => Promise<T>): Promise<T> {
    let used = (this.current ??= this.guarded(() => this.signIn()));
    if (Date.now() >= (await used).renewAt) used = this.renew(used, false);
    const { grant } = await used;
    try {
      return await call(this.headersOf(grant));
    } catch (error) {
      if (!hasStatus(error, 401)) throw error;
      const renewed = await this.renew(used, true);
      if (renewed.grant.token === grant.token) throw error;
      return call(this.headersOf(renewed.grant));
    }
  }

  private async signIn(): Promise<Held> {
    await discoverHost(this.context);
    const { method, grant } = await chooseMethod(this.context);
    return hold(method, grant);
  }

  /** Calls that find the same token stale share one renewal. */
  private renew(stale: Promise<Held>, wasRefused: boolean): Promise<Held> {
    if (this.current && this.current !== stale) return this.current;
    return (this.current = this.guarded(async () => {
      const { method } = await stale;
      return hold(method, await method.grant(this.context, wasRefused));
    }));
  }

  /** The error has no status, or a caller would take a login server's 404 for an object that is not there. */
  private async guarded(step: () => Promise<Held>): Promise<Held> {
    const { context } = this;
    try {
      return await step();
    } catch (error) {
      if (!(error instanceof WorkspaceError)) throw error;
      throw new WorkspaceError(hide(`cannot sign in to ${context.host}: ${error.message}`, context.secrets));
    }
  }

  private headersOf({ token, headers }: Grant): Record<string, string> {
    const { workspace_id: id } = this.context.config;
    return { authorization: `Bearer ${token}`, ...(id && { 'x-databricks-workspace-id': id }), ...headers };
  }
}
