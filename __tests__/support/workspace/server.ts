import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { missing, Refusal } from './errors';
import type { Faults } from './faults';
import { type Json, parseDocument } from './json';
import { type Request, router, type Routes } from './routing';
import { credentials, redirectOf, signInOf } from './sign-in';
import { type State, WORKSPACE_ID } from './state';

interface Reply {
  status: number;
  body: unknown;
  headers?: Record<string, string>;
}

const FAULT_CODES: Record<number, string> = {
  400: 'BAD_REQUEST',
  401: 'UNAUTHENTICATED',
  403: 'PERMISSION_DENIED',
  404: 'RESOURCE_DOES_NOT_EXIST',
  409: 'RESOURCE_CONFLICT',
  429: 'REQUEST_LIMIT_EXCEEDED',
  503: 'TEMPORARILY_UNAVAILABLE',
};

// A slow statement takes effect on the poll that finishes it.
const mayChangeState = ({ method, path }: Request) => method !== 'GET' || path.startsWith('/api/2.0/sql/statements/');

function toRequest(method: string, pathAndQuery: string, body: Json, headers: Request['headers']) {
  const { pathname, searchParams } = new URL(pathAndQuery, 'http://127.0.0.1');
  const request = {
    method,
    path: decodeURIComponent(pathname),
    query: Object.fromEntries(searchParams),
    body,
    headers,
  };
  return { request, encodedPath: pathname };
}

const copy = (value: unknown) => JSON.parse(JSON.stringify(value)) as Json;

async function readBody(incoming: IncomingMessage): Promise<Json> {
  const chunks: Buffer[] = [];
  for await (const chunk of incoming) chunks.push(chunk as Buffer);
  const text = Buffer.concat(chunks).toString();
  const type = incoming.headers['content-type'] ?? '';
  if (type.includes('form')) {
    const fields = [...(await new Response(text, { headers: { 'content-type': type } }).formData())];
    const read = fields.map(async ([name, value]) => [name, typeof value === 'string' ? value : await value.text()]);
    return Object.fromEntries(await Promise.all(read)) as Json;
  }
  // A workspace's id may be larger than a number holds exactly, so it is text between here and the reply.
  return text === '' ? {} : parseDocument(text.replace(/(?<="workspace_id":)\d+/g, '"$&"'), 'The request body');
}

export class Server {
  readonly requests: Request[] = [];
  readonly unknownRoutes: string[] = [];
  readonly listeners: ((request: Request) => void)[] = [];
  /** Errors of listeners and of this server's own code. A reply would hide them from the test, so `close` throws. */
  private readonly crashes: unknown[] = [];
  private readonly http = createServer((incoming, outgoing) => void this.serve(incoming, outgoing));
  private readonly route: ReturnType<typeof router>;

  constructor(
    private readonly state: State,
    private readonly faults: Faults,
    routes: Routes,
  ) {
    this.route = router(routes);
    // Closing an idle connection races with a client that is about to reuse it.
    this.http.keepAliveTimeout = 0;
  }

  async listen(): Promise<string> {
    await new Promise<void>((resolve) => this.http.listen(0, '127.0.0.1', resolve));
    return `http://127.0.0.1:${(this.http.address() as AddressInfo).port}`;
  }

  async close(): Promise<void> {
    const closed = new Promise((resolve) => this.http.close(resolve));
    this.http.closeAllConnections();
    await closed;
    if (this.crashes.length > 0) throw this.crashes.splice(0)[0];
  }

  /** Runs a route, without sign-in, faults or logging. */
  call(method: string, pathAndQuery: string, body: Json): Json {
    const { request, encodedPath } = toRequest(method, pathAndQuery, body, {});
    return copy(this.dispatch(request, encodedPath) ?? {});
  }

  handle(method: string, pathAndQuery: string, body: Json): { status: number; body: Json } {
    const reply = this.receive(method, pathAndQuery, copy(body), { authorization: `Bearer ${credentials.token}` });
    if (!reply) throw new Error('The connection was closed without a reply.');
    return { status: reply.status, body: copy(reply.body) };
  }

  private receive(...parts: Parameters<typeof toRequest>): Reply | undefined {
    const { request, encodedPath } = toRequest(...parts);
    this.requests.push(request);
    return this.answerOrFail(request, encodedPath);
  }

  private dispatch(request: Request, encodedPath: string): unknown {
    const route = this.route(request.method, encodedPath);
    if (!route) {
      this.unknownRoutes.push(`${request.method} ${request.path}`);
      throw missing(`No API found for '${request.method} ${request.path}'`, 'ENDPOINT_NOT_FOUND');
    }
    // A copy, so that what is stored and what is logged share nothing.
    const body = copy(request.body);
    return route.handler({ ...request, body, state: this.state, params: route.params });
  }

  private async serve(incoming: IncomingMessage, outgoing: ServerResponse): Promise<void> {
    let reply: Reply | undefined;
    try {
      reply = this.receive(incoming.method ?? 'GET', incoming.url ?? '/', await readBody(incoming), incoming.headers);
    } catch (error) {
      reply = incoming.errored ? undefined : this.errorReply(error);
    }
    if (!reply) return void outgoing.destroy();
    outgoing.writeHead(reply.status, {
      'Content-Type': 'application/json',
      'X-Databricks-Org-Id': WORKSPACE_ID,
      ...reply.headers,
    });
    outgoing.end(JSON.stringify(reply.body).replace(/(?<="workspace_id":)"(\d+)"/g, '$1'));
  }

  private answerOrFail(request: Request, encodedPath: string): Reply | undefined {
    const fault = this.faults.forRequest(request);
    if (!fault) return this.answer(request, encodedPath);
    if (fault.after) this.answer(request, encodedPath);
    if (fault.drop) return undefined;
    const { status = 500, message = 'Injected fault.', headers } = fault;
    return { status, headers, body: { error_code: FAULT_CODES[status] ?? 'INTERNAL_ERROR', message } };
  }

  private answer(request: Request, encodedPath: string): Reply {
    try {
      signInOf(this.state).authenticate(request);
      const location = redirectOf(this.state, request);
      if (location) return { status: 302, headers: { location }, body: {} };
      return { status: 200, body: this.dispatch(request, encodedPath) ?? {} };
    } catch (error) {
      return this.errorReply(error);
    } finally {
      if (mayChangeState(request)) this.notify(request);
    }
  }

  private notify(request: Request): void {
    for (const listener of this.listeners) {
      try {
        listener(request);
      } catch (error) {
        this.crashes.push(error);
      }
    }
  }

  private errorReply(error: unknown): Reply {
    if (error instanceof Refusal) {
      return { status: error.status, body: { error_code: error.code, message: error.message } };
    }
    this.crashes.push(error);
    return { status: 500, body: { error_code: 'INTERNAL_ERROR', message: String(error) } };
  }
}
