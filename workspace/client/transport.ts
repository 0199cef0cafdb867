import http from 'node:http';
import https from 'node:https';
import { unescape } from 'node:querystring';
import type { Duplex } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import tls from 'node:tls';
import { gunzipSync } from 'node:zlib';
import { proxyFor } from './proxy';

/** Carries one call. The `fetch` of Node 20 takes no proxy, and a library for that would go into every stack. */

interface Outgoing {
  method: string;
  url: string;
  headers: Record<string, string>;
  body?: string;
}

export interface Reply {
  status: number;
  headers: http.IncomingHttpHeaders;
  text: string;
}

const TUNNEL_SECONDS = 30;
const IDLE_SECONDS = 5;
const NO_TUNNEL = 'ENOTUNNEL';

/** Whether an error with this code came before any of the call was sent. */
export const isUnsent = (code = ''): boolean => ['ECONNREFUSED', 'ENOTFOUND', 'EAI_AGAIN', NO_TUNNEL].includes(code);

const moduleFor = ({ protocol }: URL): typeof http | typeof https => (protocol === 'https:' ? https : http);

/** Reaches hosts through a proxy, which sees their names and nothing of the calls. */
class Tunnels extends https.Agent {
  constructor(private readonly proxy: URL) {
    super({ keepAlive: true, timeout: IDLE_SECONDS * 1000 });
  }

  override createConnection(
    options: https.RequestOptions,
    done?: (error: Error | null, socket: Duplex) => void,
  ): undefined {
    const { origin, username, password } = this.proxy;
    const { servername, port } = options;
    const host = options.host ?? '';
    const target = `${host.includes(':') ? `[${host}]` : host}:${port}`;
    const login = Buffer.from(unescape(`${username}:${password}`)).toString('base64');
    const headers = { host: target, ...(username && { 'proxy-authorization': `Basic ${login}` }) };
    const fail = (reason?: string): void => {
      const error = Object.assign(new Error(`the proxy ${origin} did not connect to ${target}: ${reason}`), {
        code: NO_TUNNEL,
      });
      (done as (error: Error) => void)(error);
    };
    const signal = AbortSignal.timeout(TUNNEL_SECONDS * 1000);
    // Node would take the name in the proxy's own certificate from the `host` header.
    const own = { servername: /^[\d.]+$|^\[/.test(this.proxy.hostname) ? '' : this.proxy.hostname };
    moduleFor(this.proxy)
      .request(origin, { method: 'CONNECT', path: target, headers, agent: false, signal, ...own })
      .on('connect', ({ statusCode }, socket) => {
        if (statusCode === 200) return done?.(null, tls.connect({ socket, host, servername }));
        socket.destroy();
        fail(`it answered ${statusCode}`);
      })
      .on('error', ({ message, code }: NodeJS.ErrnoException) => fail(message || code))
      .end();
  }
}

const tunnels = new Map<string, Tunnels>();

function agentFor(url: URL, env: NodeJS.ProcessEnv): Tunnels | undefined {
  const proxy = proxyFor(url, env);
  if (proxy && !tunnels.has(proxy.href)) tunnels.set(proxy.href, new Tunnels(proxy));
  return proxy && tunnels.get(proxy.href);
}

export async function exchange(call: Outgoing, signal: AbortSignal, env: NodeJS.ProcessEnv): Promise<Reply> {
  const { method, body } = call;
  const url = new URL(call.url);
  const length = body === undefined ? {} : { 'content-length': Buffer.byteLength(body) };
  const headers = {
    'user-agent': 'lakeform',
    accept: 'application/json',
    'accept-encoding': 'gzip',
    ...length,
    ...call.headers,
  };
  const response = await new Promise<http.IncomingMessage>((resolve, reject) => {
    moduleFor(url)
      .request(url, { method, headers, signal, agent: agentFor(url, env) }, resolve)
      .on('error', reject)
      .end(body);
  });
  const bytes = await buffer(response);
  const isPacked = response.headers['content-encoding'] === 'gzip' && bytes.length > 0;
  return {
    status: response.statusCode ?? 0,
    headers: response.headers,
    text: (isPacked ? gunzipSync(bytes) : bytes).toString(),
  };
}
