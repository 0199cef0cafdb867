import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { StreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/streamableHttp.js';
import { ErrorCode } from '@modelcontextprotocol/sdk/types.js';
import { messageOf } from '../../model/common/text';
import { UsageError } from '../../model/problems';
import type { CommonOptions } from '../shared/command';
import { untilStopped } from '../shared/signals';
import { MOST_BYTES, readMessage, refusal, type Refusal, TOO_LARGE } from './messages';
import { toolServer } from './server';

const PATH = '/mcp';
/** JSON-RPC's code for an error that the server defines. */
const SERVER_ERROR = -32000;

interface Rejection {
  status: number;
  message: string;
  headers?: http.OutgoingHttpHeaders;
}

function isSameSecret(given: string, token: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(digest(given), digest(token));
}

function rejection({ headers, socket, method, url }: http.IncomingMessage, token: string): Rejection | undefined {
  // A web page can reach loopback, also under a name of its own that it points here.
  const own = ['127.0.0.1', 'localhost'].map((name) => new URL(`http://${name}:${socket.localPort}`));
  if (!own.some(({ host }) => host === headers.host?.toLowerCase())) {
    return { status: 403, message: 'the Host header does not name this server' };
  }
  if (headers.origin !== undefined && !own.some(({ origin }) => origin === headers.origin)) {
    return { status: 403, message: 'requests from other origins are refused' };
  }
  if (!isSameSecret(/^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1] ?? '', token)) {
    return { status: 401, message: 'the bearer token is missing or wrong', headers: { 'www-authenticate': 'Bearer' } };
  }
  if (url?.split('?')[0] !== PATH) return { status: 404, message: `the server is at ${PATH}` };
  return method === 'POST' ? undefined : { status: 405, message: 'only POST is served', headers: { allow: 'POST' } };
}

/** Undefined when it is too large. The excess is read and dropped, so that the client gets to see the answer. */
async function bodyOf(request: AsyncIterable<Buffer>): Promise<string | undefined> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request) {
    size += chunk.length;
    if (size <= MOST_BYTES) chunks.push(chunk);
  }
  return size > MOST_BYTES ? undefined : Buffer.concat(chunks).toString();
}

async function answer(
  request: http.IncomingMessage,
  response: http.ServerResponse,
  project: CommonOptions,
  token: string,
): Promise<void> {
  const refuse = (status: number, body: Refusal, headers?: http.OutgoingHttpHeaders): void => {
    response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(body));
  };
  const rejected = rejection(request, token);
  if (rejected) return refuse(rejected.status, refusal(SERVER_ERROR, rejected.message), rejected.headers);
  const body = await bodyOf(request);
  if (body === undefined) return refuse(413, TOO_LARGE);
  const read = readMessage(body);
  // Wrong params are the answer to a sound request. Clients read no JSON-RPC error from any other status than 200.
  if ('refused' in read) return refuse(read.refused.error.code === +ErrorCode.InvalidParams ? 200 : 400, read.refused);
  // The tools keep no state, so there are no sessions.
  const server = toolServer(project);
  const transport = new StreamableHTTPServerTransport({ enableJsonResponse: true });
  response.on('close', () => void server.close());
  await server.connect(transport);
  await transport.handleRequest(request, response, read.message);
}

/** Serves on loopback until a signal comes. */
export async function serveHttp(project: CommonOptions, port: number): Promise<void> {
  const given = process.env.LAKEFORM_MCP_TOKEN;
  if (given !== undefined && !/^[!-~]{16,}$/.test(given)) {
    throw new UsageError(
      'LAKEFORM_MCP_TOKEN needs 16 or more ASCII characters and no space; unset it to get a new one',
    );
  }
  const token = given ?? randomBytes(32).toString('base64url');
  const server = http.createServer((request, response) => {
    answer(request, response, project, token).catch((error: unknown) => {
      console.error(`lakeform: a request failed: ${messageOf(error)}`);
      response.destroy();
    });
  });
  const stopped = once(untilStopped(), 'abort');
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const bound = server.address() as AddressInfo;
  const secret = given === undefined ? `bearer token ${token}` : 'the bearer token in LAKEFORM_MCP_TOKEN';
  console.error(`serving http://${bound.address}:${bound.port}${PATH} with ${secret}`);
  await stopped;
  server.close().closeAllConnections();
}
