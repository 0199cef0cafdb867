import type { Json } from './json';
import type { State } from './state';

export interface Request {
  method: string;
  /** Percent-decoded, without the query. */
  path: string;
  query: Record<string, string>;
  /** The JSON or form body; empty when there is none. */
  body: Json;
  headers: Record<string, string | string[] | undefined>;
}

export interface Call extends Request {
  state: State;
  /** The `:name` parts of the route's path; only those that it has are set. */
  params: Record<'id' | 'type' | 'name' | 'key', string>;
}

/** Returns the body of the reply (nothing means `{}`), or throws a Refusal. */
export type Handler = (call: Call) => unknown;

/** Keys look like `GET /api/2.0/alerts/:id`. The first match wins. */
export type Routes = Record<string, Handler>;

export const UC = '/api/2.1/unity-catalog';

/** Shared, as a test may start thousands of workspaces. */
const patterns: Record<string, RegExp> = {};

export function router(routes: Routes) {
  const table = Object.entries(routes).map(([key, handler]) => ({
    pattern: (patterns[key] ??= new RegExp(`^${key.replaceAll('.', '\\.').replace(/:(\w+)/g, '(?<$1>[^/]+)')}$`)),
    handler,
  }));
  return (method: string, encodedPath: string) => {
    for (const { pattern, handler } of table) {
      const match = pattern.exec(`${method} ${encodedPath}`);
      if (!match) continue;
      const params = Object.entries(match.groups ?? {}).map(([name, value]) => [name, decodeURIComponent(value)]);
      return { handler, params: Object.fromEntries(params) as Call['params'] };
    }
    return undefined;
  };
}
