import * as fs from 'node:fs';
import { join } from 'node:path';
import { Client } from '../../workspace/client/client';
import { unless } from '../../workspace/client/errors';
import { proxyFor } from '../../workspace/client/proxy';
import { azureCloudOf } from '../../workspace/client/sign-in/azure';
import { openWorkspace } from '../support/deployment';
import {
  AZURE,
  callersOf,
  cliToken,
  fakeProgram,
  PROXIED_HOST,
  startIssuers,
  startProxy,
  withOpenssl,
} from '../support/logins';
import { scratch, writeFiles } from '../support/project';
import { startRunner } from '../support/runner';
import { ACCOUNT_ID, signInOf, TENANT } from '../support/workspace/sign-in';
import { WORKSPACE_ID } from '../support/workspace/state';

const ME = '/api/2.0/preview/scim/v2/Me';
const fileWith = (text: string) => join(writeFiles(scratch(), { file: text }), 'file');

let issuers: Awaited<ReturnType<typeof startIssuers>>;
beforeAll(async () => (issuers = await startIssuers()));

/** A client sees only the variables that it is given, so it finds no program and no profile of this machine. */
async function start() {
  const workspace = await openWorkspace();
  const signIn = signInOf(workspace.state);
  const client = (env: object, connection = {}) =>
    new Client(connection, { DATABRICKS_HOST: workspace.url, DATABRICKS_CONFIG_FILE: join(scratch(), 'none'), ...env });
  const callerWith = async (env: object, connection = {}) => {
    await client(env, connection).get(ME);
    return signIn.callerOf(workspace.requests.at(-1));
  };
  const secret = { DATABRICKS_CLIENT_ID: workspace.clientId, DATABRICKS_CLIENT_SECRET: workspace.clientSecret };
  const tokenCalls = () => workspace.requests.filter(({ path }) => path.endsWith('/v1/token')).length;
  const cli = (options = {}) =>
    fakeProgram('databricks', { 'auth token *': cliToken(signIn.issue('a person')) }, options);
  signIn.trusted.add('variable.jwt');
  return { workspace, signIn, client, callerWith, secret, tokenCalls, cli };
}

const BY_VARIABLE = { DATABRICKS_OIDC_TOKEN: 'variable.jwt' };
const AS_VARIABLE = 'the account for variable.jwt with all-apis';

describe('the choice of a method', () => {
  test("follows the provider's order", async () => {
    const { workspace, signIn, callerWith, cli } = await start();
    const github = `github.${workspace.url}/oidc/v1/token`;
    [github, 'devops.jwt', 'file.jwt'].forEach((token) => signIn.trusted.add(token));
    const all = [
      { PATH: cli().folder },
      issuers.github,
      issuers.devops,
      BY_VARIABLE,
      { DATABRICKS_OIDC_TOKEN_FILEPATH: fileWith('file.jwt\n') },
    ];
    const callers = [];
    for (; all.length > 0; all.shift()) callers.push(await callerWith(Object.assign({}, ...all)));
    expect(callers).toEqual([
      'a person',
      ...[github, 'devops.jwt', 'variable.jwt', 'file.jwt'].map((token) => `the account for ${token} with all-apis`),
    ]);
  });

  test('passes over a method that is refused, and over a CLI that the provider does not see', async () => {
    const { callerWith, cli } = await start();
    const loggedOut = fakeProgram('databricks', {});
    expect(await callerWith({ PATH: loggedOut.folder, ...issuers.github, ...BY_VARIABLE })).toBe(AS_VARIABLE);
    const script = { PATH: cli({ small: true }).folder };
    expect([await callerWith({ ...script, ...BY_VARIABLE }), await callerWith(script)]).toEqual([
      AS_VARIABLE,
      'a person',
    ]);
  });

  test('does not pass over a method whose server is down, or one that is named', async () => {
    const { workspace, callerWith, secret, cli } = await start();
    const env = { ...secret, PATH: cli().folder };
    const named = { ...env, DATABRICKS_CLIENT_SECRET: 'wrong', DATABRICKS_AUTH_TYPE: 'oauth-m2m' };
    await expect(callerWith(named)).rejects.toThrow(/oauth-m2m: POST .* failed with 401/);
    for (const status of [500, 429]) {
      workspace.fail({ match: /v1\/token/, status, headers: { 'retry-after': '0' } });
      await expect(callerWith(env)).rejects.toThrow(`failed with ${status}`);
      workspace.clearFaults();
    }
    expect(callersOf(workspace)).toEqual([]);
  });

  test("stops at another method than the plan's, unless one is named", async () => {
    const { workspace, callerWith } = await start();
    const env = { ...issuers.github, ...BY_VARIABLE, LAKEFORM_PLANNED_AUTH_TYPE: 'github-oidc' };
    await expect(callerWith(env)).rejects.toThrow(
      /by github-oidc for the plan, and env-oidc may be someone else.*\ngithub-oidc: .*No federation policy/,
    );
    expect(callersOf(workspace)).toEqual([]);
    expect(await callerWith({ ...env, DATABRICKS_AUTH_TYPE: 'env-oidc' })).toBe(AS_VARIABLE);
  });

  test.each([
    [
      { DATABRICKS_USERNAME: 'me', DATABRICKS_PASSWORD: 'mine', ...BY_VARIABLE },
      'cannot sign in by basic. Set DATABRICKS_AUTH_TYPE',
    ],
    [{ DATABRICKS_CLOUD: 'Azure', ARM_USE_MSI: 'true' }, 'cannot sign in by azure-msi'],
    [{ GOOGLE_CREDENTIALS: '{}' }, 'cannot sign in by google-credentials'],
    [{ DATABRICKS_AUTH_TYPE: 'new-way', ...BY_VARIABLE }, 'cannot sign in by new-way'],
    [
      { DATABRICKS_AUTH_TYPE: 'github-oidc', ...BY_VARIABLE },
      'github-oidc needs a GitHub job with the permission id-token: write',
    ],
    [{ DATABRICKS_OIDC_TOKEN_FILEPATH: 'no.such.file' }, 'DATABRICKS_OIDC_TOKEN_FILEPATH cannot be read (ENOENT)'],
    [{ DATABRICKS_WORKSPACE_ID: '7', ...BY_VARIABLE }, `set to 7, but this host is workspace ${WORKSPACE_ID}`],
    [{ ARM_USE_MSI: 'false' }, 'no credentials'],
  ])('stops before any call with %j', async (env, message) => {
    const { workspace, callerWith } = await start();
    await expect(callerWith(env)).rejects.toThrow(message);
    expect(callersOf(workspace)).toEqual([]);
  });

  test('takes a token beside the credentials of an Azure backend', async () => {
    const { workspace, callerWith } = await start();
    const token = { DATABRICKS_TOKEN: workspace.token };
    expect(await callerWith({ ...token, ARM_CLIENT_ID: 'id' })).toBe(await callerWith(token));
  });

  test('takes the variables where a named profile has no file', async () => {
    const { callerWith } = await start();
    expect(await callerWith(BY_VARIABLE, { profile: 'prod' })).toBe(AS_VARIABLE);
  });
});

describe('a host', () => {
  test.each([
    ['a variable', () => ({ DATABRICKS_WORKSPACE_ID: String(WORKSPACE_ID) })],
    ['its address', (url: string) => ({ DATABRICKS_HOST: `${url}/browse?o=${WORKSPACE_ID}` })],
  ])("that serves an account gets the workspace's id from %s, and the account is the audience", async (_, envOf) => {
    const { workspace, signIn, callerWith } = await start();
    signIn.isUnified = true;
    signIn.trusted.add(`github.${ACCOUNT_ID}`);
    await expect(callerWith(issuers.github)).rejects.toThrow('names no workspace');
    expect(await callerWith({ ...issuers.github, ...envOf(workspace.url) })).toContain(`github.${ACCOUNT_ID}`);
  });

  test('that says nothing of itself is asked for its OAuth server', async () => {
    const { workspace, callerWith, secret } = await start();
    workspace.fail({ match: /databricks-config/, status: 404 });
    expect(await callerWith(secret)).toBe('the client with all-apis');
  });

  test("whose login answers 404 does not pass for an object's absence", async () => {
    const { workspace, signIn, client, secret } = await start();
    signIn.seconds = 0;
    const signedIn = client(secret);
    await signedIn.get(ME);
    workspace.fail({ match: /v1\/token/, status: 404 });
    await expect(unless(signedIn.get(ME), 404)).rejects.toThrow('cannot sign in');
  });
});

describe('a token', () => {
  test('serves many calls, and all that find it refused share one renewal', async () => {
    const { workspace, signIn, client, secret, tokenCalls } = await start();
    const signedIn = client(secret);
    const calls = () => Promise.all([1, 2, 3].map(() => signedIn.get(ME)));
    await calls();
    signIn.revoke(String(workspace.requests.at(-1).headers.authorization));
    await calls();
    expect(tokenCalls()).toBe(2);
  });

  test('is renewed only once for a call, and a personal one never', async () => {
    const { workspace, client, secret } = await start();
    workspace.fail({ match: /Me$/, status: 401 });
    const tries = async (env: object) => {
      workspace.requests.length = 0;
      await expect(client(env).get(ME)).rejects.toThrow('401');
      return workspace.requests.filter(({ path }) => path === ME).length;
    };
    expect([await tries(secret), await tries({ DATABRICKS_TOKEN: workspace.token })]).toEqual([2, 1]);
  });

  test('is renewed by its own method alone, from the file as it is then', async () => {
    const { workspace, signIn, client } = await start();
    signIn.seconds = 0;
    signIn.trusted.add('first.jwt').add('second.jwt');
    const file = fileWith('first.jwt');
    const env = { DATABRICKS_OIDC_TOKEN_FILEPATH: file, DATABRICKS_OIDC_TOKEN: 'later.jwt' };
    const signedIn = client(env);
    await signedIn.get(ME);
    signIn.trusted.add('later.jwt');
    fs.writeFileSync(file, 'second.jwt');
    await signedIn.get(ME);
    expect(callersOf(workspace)).toEqual(
      ['first', 'second'].map((name) => `the account for ${name}.jwt with all-apis`),
    );
  });

  test.each([
    [3600, false],
    [-1, true],
  ])('of the CLI lasts until its expiry, %i seconds from now, whatever its expires_in', async (seconds, isRenewed) => {
    const { signIn, client } = await start();
    const cli = fakeProgram('databricks', { '*': cliToken(signIn.issue('a person'), seconds) });
    const signedIn = client({ DATABRICKS_CLI_PATH: cli.file });
    await signedIn.get(ME);
    const before = cli.calls().length;
    await signedIn.get(ME);
    expect(cli.calls().length > before).toBe(isRenewed);
  });

  test('that the CLI keeps giving after it was refused is renewed by force', async () => {
    const { signIn, callerWith } = await start();
    const [stale, fresh] = [signIn.issue('stale'), signIn.issue('fresh')];
    signIn.revoke(stale);
    const cli = fakeProgram('databricks', { '*--force-refresh': cliToken(fresh), '*': cliToken(stale) });
    expect(await callerWith({ PATH: cli.folder })).toBe('fresh');
  });
});

test('no message shows a secret, though the server or the CLI repeats it', async () => {
  const { workspace, callerWith, secret } = await start();
  const messageWith = (env: object) => callerWith(env).catch((error: Error) => error.message);
  expect(await messageWith({ DATABRICKS_OIDC_TOKEN: 'untrusted.jwt' })).toMatch(/accepts \*\*\*\.$/);
  expect(await messageWith(issuers.github)).toMatch(/accepts \*\*\*\.$/);
  const broken = fakeProgram('databricks', { '*': '{"access_token": "half-a-token' });
  expect(await messageWith({ PATH: broken.folder })).toMatch(/"databricks auth token --host \S+" printed no JSON$/);
  const header = btoa(`${workspace.clientId}:${workspace.clientSecret}`);
  workspace.fail({ match: /v1\/token/, status: 400, message: `not ${workspace.clientSecret} in ${header}` });
  expect(await messageWith(secret)).toMatch(/not \*\*\* in \*\*\*$/);
});

describe("Azure's CLI", () => {
  const token = (accessToken: string) => ({ accessToken, expiresOn: '2999-01-01 00:00:00.000000' });

  test.each([
    ['a user', { type: 'user' }, `--tenant ${TENANT} `],
    ['a managed identity', { type: 'servicePrincipal', name: 'systemAssignedIdentity' }, ''],
    ['a principal that has no token for the tenant', { type: 'servicePrincipal', name: 'ci' }, ''],
  ])('gives the tokens of %s', async (_, user, tenant) => {
    const { workspace, signIn, callerWith } = await start();
    signIn.cloud = 'Azure';
    const ask = (resource: string) => `account get-access-token --resource ${resource} ${tenant}--output json`;
    const az = fakeProgram('az', {
      'account show *': { user },
      [ask(AZURE.databricks)]: token(signIn.issue('the login')),
      [ask('https://management.core.windows.net/')]: token('management-token'),
    });
    expect(await callerWith({ PATH: az.folder })).toBe('the login');
    expect(workspace.requests.at(-1).headers['x-databricks-azure-sp-management-token']).toBe('management-token');
  });

  test("gives no user's token of another tenant, and is not asked outside Azure", async () => {
    const { signIn, callerWith } = await start();
    const az = fakeProgram('az', {
      'account show *': { user: { type: 'user' } },
      [`*--resource ${AZURE.databricks} --output json`]: token(signIn.issue('the home tenant')),
    });
    await expect(callerWith({ PATH: az.folder })).rejects.toThrow('no credentials');
    signIn.cloud = 'Azure';
    await expect(callerWith({ PATH: az.folder })).rejects.toThrow('failed; run "az login"');
  });
});

test.each([
  [{ host: 'https://adb-1.2.azuredatabricks.net' }, 'login.microsoftonline.com'],
  [{ host: 'https://adb-1.2.databricks.azure.us' }, 'login.microsoftonline.us'],
  [{ azure_environment: 'china' }, 'login.chinacloudapi.cn'],
])('the login host of %j is %s', (config, login) => {
  expect(azureCloudOf(config).login).toBe(`https://${login}`);
});

test.each([
  ['a.example.com', '', true],
  ['a.example.com', 'other.com, EXAMPLE.com', false],
  ['a.example.com', '*.example.com', false],
  ['example.com', '.example.com', true],
  ['badexample.com', 'example.com', true],
  ['example.com', 'example.com:443', false],
  ['example.com:8443', 'example.com:443', true],
  ['example.com', '*', false],
  ['10.1.2.3', '10.0.0.0/8', false],
  ['11.1.2.3', '10.0.0.0/8,2.3,11.0.0.0/99', true],
  ['[fd00::1]', 'fd00::1', false],
  ['127.0.0.2', '', false],
  ['localhost', '', false],
])('%s with NO_PROXY=%s takes the proxy: %s', (host, no_proxy, isProxied) => {
  const proxy = proxyFor(new URL(`https://${host}`), { https_proxy: 'proxy:3128', no_proxy });
  expect(proxy?.href).toBe(isProxied ? 'http://proxy:3128/' : undefined);
});

withOpenssl('the runner behind a proxy', () => {
  async function behindProxy(scheme?: 'https') {
    const { workspace, runner } = await startRunner();
    const proxy = await startProxy(workspace, scheme);
    const run = (env = {}) =>
      runner({ do: 'folder', folder: '/Shared/made' }, { ...proxy.env, DATABRICKS_HOST: PROXIED_HOST, ...env });
    return { workspace, proxy, run };
  }

  test.each([undefined, 'https' as const])(
    'makes its calls through one tunnel, and none for NO_PROXY (%s)',
    async (scheme) => {
      const { proxy, run } = await behindProxy(scheme);
      expect(await run()).toEqual({ code: 0, output: '' });
      expect(await run({ DATABRICKS_HOST: proxy.directHost, NO_PROXY: '.localhost' })).toEqual({ code: 0, output: '' });
      expect(proxy.tunnels).toEqual(['workspace.localhost:443']);
    },
  );

  test("says what the proxy refused without its password, and checks the host's certificate", async () => {
    const { workspace, proxy, run } = await behindProxy();
    const failure = async (env: object) => (await run({ LAKEFORM_RETRY_TIMEOUT: '0.01', ...env })).output;
    const wrong = proxy.env.HTTPS_PROXY.replace('pass%40word', 'mistyped');
    expect(await failure({ HTTPS_PROXY: wrong })).toMatch(
      /the proxy http:\/\/127[\d.:]+ did not connect to \S+: it answered 407/,
    );
    expect(await failure({ HTTPS_PROXY: wrong.replace('http', 'socks5') })).toMatch(
      /: HTTPS_PROXY must be an http or https URL\n$/,
    );
    expect(await failure({ DATABRICKS_HOST: 'https://other.localhost' })).toContain('altnames');
    expect(workspace.requests).toEqual([]);
  });

  const CLIENT = { DATABRICKS_TOKEN: '', ARM_TENANT_ID: TENANT, ARM_CLIENT_ID: AZURE.client };

  test("signs in by Azure's client secret, and finds the host by the workspace's id there", async () => {
    const { workspace, run } = await behindProxy();
    const env = { ...CLIENT, DATABRICKS_HOST: '', DATABRICKS_AZURE_RESOURCE_ID: AZURE.resource };
    expect((await run({ ...env, ARM_CLIENT_SECRET: 'wrong' })).output).toMatch(
      /azure-client-secret: POST https:\/\/login.* 401/,
    );
    expect(await run({ ...env, ARM_CLIENT_SECRET: AZURE.secret })).toEqual({ code: 0, output: '' });
    expect(callersOf(workspace)).toEqual([`Azure's client for ${AZURE.databricks}`]);
    const request = workspace.requests.at(-1);
    const authorization = `Bearer ${request.headers['x-databricks-azure-sp-management-token']}`;
    expect(signInOf(workspace.state).callerOf({ ...request, headers: { authorization } })).toContain(
      'management.core.windows.net',
    );
    expect(request.headers['x-databricks-azure-workspace-resource-id']).toBe(AZURE.resource);
  });

  test("signs in to Azure by GitHub's token, when Databricks has no policy for that", async () => {
    const { workspace, run } = await behindProxy();
    signInOf(workspace.state).cloud = 'Azure';
    expect(await run({ ...CLIENT, ...issuers.github })).toEqual({ code: 0, output: '' });
    expect(callersOf(workspace)).toEqual([`Azure's client for ${AZURE.databricks}`]);
  });
});
