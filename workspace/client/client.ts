import { tokenSource } from './auth';
import { type Connection, findConfig } from './config';
import { ApiError } from './errors';
import { hide, retrying, send } from './http';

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
  readonly host: string;
  /** Told of each finished call. */
  onCall?: () => void;
  private readonly token: () => Promise<string>;
  private readonly secrets: (string | undefined)[];
  private readonly seconds?: number;
  private active = 0;
  private readonly waiting: (() => void)[] = [];

  constructor(connection: Connection, env: NodeJS.ProcessEnv = process.env) {
    const config = findConfig(connection, env);
    this.host = config.host;
    this.token = tokenSource(config);
    this.secrets = [config.token, config.client_secret];
    this.seconds = Number(env.LAKEFORM_HTTP_TIMEOUT) || undefined;
  }

  get<T>(route: string, query: Query = {}): Promise<T> {
    const search = new URLSearchParams(
      Object.entries(query).filter((entry): entry is [string, string] => entry[1] !== undefined),
    ).toString();
    return this.call<T>('GET', search ? `${route}?${search}` : route);
  }

  /** A POST that got no reply may have taken effect, so it is not sent again. */
  call<T>(method: string, route: string, body?: unknown): Promise<T> {
    return retrying(method === 'POST' ? [429, 503] : [0, 429, 503], () => this.once<T>(method, route, body));
  }

  async once<T>(method: string, route: string, body?: unknown): Promise<T> {
    const token = await this.token();
    if (!this.secrets.includes(token)) this.secrets.push(token);
    if (this.active >= CONCURRENCY) await new Promise<void>((resume) => this.waiting.push(resume));
    else this.active++;
    try {
      const headers = {
        authorization: `Bearer ${token}`,
        'content-type': 'application/json',
        'user-agent': 'lakeform',
      };
      const { secrets, seconds } = this;
      return await send<T>({
        method,
        url: this.host + route,
        headers,
        body: body === undefined ? undefined : JSON.stringify(body),
        secrets,
        seconds,
      });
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
    return hide(text, this.secrets);
  }
}
