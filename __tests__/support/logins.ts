import { execFileSync, spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import * as http from 'node:http';
import * as https from 'node:https';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { atEnd } from './cleanup';
import { needs } from './needs';
import { scratch } from './project';
import type { Request, Workspace } from './workspace';
import { signInOf, TENANT } from './workspace/sign-in';

/** Loopback stand-ins for all that takes part in signing in besides the workspace: issuers, CLIs and a proxy. */

export const withOpenssl = needs('openssl on the PATH', spawnSync('openssl', ['version']).status === 0);

export const LOOPBACK_ONLY = `--require ${JSON.stringify(join(__dirname, 'loopback-only.js'))}`;

/** A name for the loopback interface that is not exempt from a proxy, as `localhost` itself is. */
export const PROXIED_HOST = 'https://workspace.localhost';

export const AZURE = {
  client: '55555555-5555-4555-8555-555555555555',
  secret: 'azure~secret+of/the=client',
  resource: '/subscriptions/sub/resourceGroups/rg/providers/Microsoft.Databricks/workspaces/ws',
  databricks: '2ff814a6-3304-4ab8-85cb-cd0e6f879c1d',
};

const JOB_TOKEN = 'token-of-the-ci-job';
const DEVOPS_ROUTE = /^POST \/org\/+project\/_apis\/distributedtask\/hubs\/build\/plans\/plan\/jobs\/job\/oidctoken$/;

async function listen(server: http.Server) {
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  atEnd(() => {
    server.closeAllConnections();
    server.close();
  });
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

function reply(response: http.ServerResponse, body?: object | false) {
  response.writeHead(body ? 200 : 401, { 'content-type': 'application/json' });
  response.end(JSON.stringify(body || { error: 'invalid_client' }));
}

/** The variables of a job on GitHub and of one on Azure DevOps. Each token says who issued it. */
export async function startIssuers() {
  const address = await listen(
    http.createServer(({ method, url, headers }, response) => {
      const { pathname, searchParams } = new URL(url, 'http://127.0.0.1');
      const route =
        headers.authorization === `Bearer ${JOB_TOKEN}` && searchParams.has('api-version')
          ? `${method} ${pathname}`
          : '';
      if (route === 'GET /github') reply(response, { value: `github.${searchParams.get('audience')}` });
      else reply(response, DEVOPS_ROUTE.test(route) && { oidcToken: 'devops.jwt' });
    }),
  );
  return {
    github: {
      ACTIONS_ID_TOKEN_REQUEST_URL: `http://${address}/github?api-version=2.0`,
      ACTIONS_ID_TOKEN_REQUEST_TOKEN: JOB_TOKEN,
    },
    devops: {
      SYSTEM_ACCESSTOKEN: JOB_TOKEN,
      SYSTEM_TEAMFOUNDATIONCOLLECTIONURI: `http://${address}/org/`,
      SYSTEM_TEAMPROJECTID: 'project',
      SYSTEM_HOSTTYPE: 'build',
      SYSTEM_PLANID: 'plan',
      SYSTEM_JOBID: 'job',
    },
  };
}

/**
 * A program that prints the first answer whose pattern fits its arguments, and fails when none does. It is as large as
 * the provider wants the Databricks CLI to be, unless it is `small`.
 */
export function fakeProgram(name: string, answers: Record<string, object | string>, { small = false } = {}) {
  const folder = scratch();
  const [file, log] = [join(folder, name), join(folder, 'calls')];
  const cases = Object.entries(answers).map(
    ([pattern, answer]) =>
      `${pattern.replaceAll(' ', '\\ ')}) echo '${typeof answer === 'string' ? answer : JSON.stringify(answer)}';;`,
  );
  const script = ['#!/bin/sh', `echo "$*" >> '${log}'`, 'case "$*" in', ...cases, '*) exit 1;;', 'esac', 'exit', ''];
  fs.writeFileSync(file, script.join('\n').padEnd(small ? 0 : 2 ** 20, '#'), { mode: 0o755 });
  fs.writeFileSync(log, '');
  return { folder, file, calls: () => fs.readFileSync(log, 'utf8').split('\n').filter(Boolean) };
}

/** What the Databricks CLI prints. Its `expires_in` does not count down. */
export const cliToken = (token: string, secondsLeft = 3600) => ({
  access_token: token,
  token_type: 'Bearer',
  expiry: new Date(Date.now() + secondsLeft * 1000).toISOString(),
  expires_in: 3600,
});

let certificate: { file: string; cert: Buffer; key: Buffer } | undefined;

function makeCertificate() {
  const folder = scratch();
  const [file, keyFile] = [join(folder, 'cert.pem'), join(folder, 'key.pem')];
  const names = ['localhost', 'workspace.localhost', 'login.microsoftonline.com', 'management.azure.com'].map(
    (name) => `DNS:${name}`,
  );
  const args = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1 -subj /CN=test'.split(' ');
  execFileSync('openssl', [...args, '-addext', `subjectAltName=${names.join()}`, '-keyout', keyFile, '-out', file], {
    stdio: 'ignore',
  });
  return { file, cert: fs.readFileSync(file), key: fs.readFileSync(keyFile) };
}

/** Microsoft's login host, and its register of workspaces. */
function answerAsAzure({ state }: Workspace, { headers, url }: http.IncomingMessage, body: string) {
  const signIn = signInOf(state);
  if (headers.host === 'management.azure.com') {
    const isAllowed = signIn.callerOf({ headers } as Request)?.endsWith('for https://management.azure.com/');
    return (
      isAllowed &&
      url.startsWith(`${AZURE.resource}?api-version=`) && { properties: { workspaceUrl: new URL(PROXIED_HOST).host } }
    );
  }
  const form = Object.fromEntries(new URLSearchParams(body));
  const isFederated =
    form.client_assertion === 'github.api://AzureADTokenExchange' &&
    form.client_assertion_type === 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer';
  const isClient =
    url === `/${TENANT}/oauth2/token` && form.client_id === AZURE.client && form.grant_type === 'client_credentials';
  // This endpoint gives its numbers as text.
  return (
    isClient &&
    (isFederated || form.client_secret === AZURE.secret) && {
      access_token: signIn.issue(`Azure's client for ${form.resource}`),
      expires_in: '3599',
    }
  );
}

/** A proxy that asks for a password, and connects nowhere: it plays each host itself, or hands the call to the workspace. */
export async function startProxy(workspace: Workspace, scheme: 'http' | 'https' = 'http') {
  const { file, cert, key } = (certificate ??= makeCertificate());
  const hosts = https.createServer({ cert, key }, async (request, response) => {
    const body = Buffer.concat(await request.toArray());
    if (!request.headers.host.includes('localhost'))
      return reply(response, answerAsAzure(workspace, request, body.toString()));
    const headers = { ...request.headers, 'x-forwarded-proto': 'https' };
    const forwarded = http.request(workspace.url + request.url, { method: request.method, headers }, async (answer) => {
      const bytes = Buffer.concat(await answer.toArray());
      const packs = request.headers['accept-encoding']?.includes('gzip');
      response.writeHead(answer.statusCode, { ...answer.headers, ...(packs && { 'content-encoding': 'gzip' }) });
      response.end(packs ? gzipSync(bytes) : bytes);
    });
    forwarded.on('error', () => response.destroy()).end(body);
  });
  const tunnels: string[] = [];
  const proxy = scheme === 'http' ? http.createServer() : https.createServer({ cert, key });
  proxy.on('connect', ({ url, headers }, socket) => {
    socket.on('error', () => socket.destroy());
    if (headers['proxy-authorization'] !== `Basic ${btoa('me:pass@word')}`)
      return socket.end('HTTP/1.1 407 Who\r\n\r\n');
    tunnels.push(url);
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    hosts.emit('connection', socket);
  });
  const [own, direct] = await Promise.all([listen(proxy), listen(hosts)]);
  const env = {
    HTTPS_PROXY: `${scheme}://me:pass%40word@${scheme === 'http' ? own : own.replace('127.0.0.1', 'localhost')}`,
    NO_PROXY: 'nothing.localhost',
    NODE_EXTRA_CA_CERTS: file,
    SSL_CERT_FILE: file,
    NODE_OPTIONS: LOOPBACK_ONLY,
  };
  return { env, tunnels, directHost: `${PROXIED_HOST}:${direct.split(':')[1]}` };
}

/** Who made the API calls of the runner or of the provider, without repeats. */
export function callersOf({ requests, state }: Workspace, program: 'runner' | 'provider' = 'runner') {
  const isOwn = ({ path, headers }: Request) =>
    path.startsWith('/api/') && (headers['user-agent'] === 'lakeform') === (program === 'runner');
  return [...new Set(requests.filter(isOwn).map((request) => signInOf(state).callerOf(request)))];
}
