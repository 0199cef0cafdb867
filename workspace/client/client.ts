import { type Connection, findConfig } from './config';
import { ApiError, hasStatus } from './errors';
import { hide, retrying, send } from './http';
import { isDeletion, mayRepeat } from './repeats';
import { Context } from './sign-in/context';
import { Credentials } from './sign-in/credentials';

export const UC = '/api/2.1/unity-catalog';

export type Query = Record<string, string | undefined>;

const CONCURRENCY = 6;
const MOST_PAGES = 10_000;

/** A path with its names encoded. */
export function path(base: string, ...names: string[]): string {
  return [base, ...names.map(encodeURIComponent)].join('/');
}

/** The way to Databricks: signed in, with bounded concurrency, retries and time. */
export class Client {
  /** Told of each finished call. */
  onCall?: () => void;
  private readonly context: Context;
  private readonly credentials: Credentials;
  private active = 0;
  private readonly waiting: (() => void)[] = [];

  constructor(connection: Connection, env: NodeJS.ProcessEnv = process.env) {
    this.context = new Context(findConfig(connection, env), env);
    this.credentials = new Credentials(this.context);
  }

  /** Until Azure has given the address of a workspace that is named by its id there, this is that id. */
  get host(): string {
    return this.context.host;
  }

  get<T>(route: string, query: Query = {}): Promise<T> {
    const search = new URLSearchParams(
      Object.entries(query).filter((entry): entry is [string, string] => entry[1] !== undefined),
    ).toString();
    return this.call<T>('GET', search ? `${route}?${search}` : route);
  }

  /** Tries again where that is safe: see `repeats.ts`. */
  call<T>(method: string, route: string, body?: unknown): Promise<T> {
    const call = { method, route, body };
    let tries = 0;
    const attempt = async (): Promise<T> => {
      const isRepeat = tries++ > 0;
      try {
        return await this.once<T>(method, route, body);
      } catch (error) {
        // The try that seemed to fail has deleted it.
        if (isRepeat && isDeletion(call) && hasStatus(error, 404)) return {} as T;
        throw error;
      }
    };
    return retrying((error) => mayRepeat(call, error), attempt, Infinity, this.context.retrySeconds);
  }

  /** The call takes effect once at most. It is sent again only when its token was refused and there is a new one. */
  async once<T>(method: string, route: string, body?: unknown): Promise<T> {
    if (this.active >= CONCURRENCY) await new Promise<void>((resume) => this.waiting.push(resume));
    else this.active++;
    try {
      return await this.credentials.use((headers) =>
        send<T>(
          this.context.request(
            method,
            this.host + route,
            { ...headers, 'content-type': 'application/json' },
            body === undefined ? undefined : JSON.stringify(body),
          ),
        ),
      );
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.active--;
      this.onCall?.();
    }
  }

  /** Every page of a list. A page may be empty and still have a successor. */
  async list<T>(route: string, key: string, query: Query = {}): Promise<T[]> {
    const items: T[] = [];
    const seen = new Set<string | undefined>();
    let token: string | undefined;
    do {
      if (seen.has(token) || seen.size >= MOST_PAGES) {
        throw new ApiError(`GET ${route} never reaches its last page`, 200);
      }
      seen.add(token);
      const size = route.startsWith(UC) && !route.includes('/entity-tag-assignments/') ? { max_results: '0' } : {};
      const page = await this.get<Record<string, T[] | undefined> & { next_page_token?: string }>(route, {
        ...size,
        ...query,
        page_token: token,
      });
      for (const item of page[key] ?? []) items.push(item);
      token = page.next_page_token || undefined;
    } while (token !== undefined);
    return items;
  }

  /** Text from the server, safe to show. */
  scrub(text: string): string {
    return hide(text, this.context.secrets);
  }
}
