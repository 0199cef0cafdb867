import { join } from 'node:path';
import { Deployment, flat, succeeded } from '../support/deployment';
import { writesOf } from '../support/live';
import {
  callersOf,
  cliToken,
  fakeProgram,
  LOOPBACK_ONLY,
  PROXIED_HOST,
  startIssuers,
  startProxy,
  withOpenssl,
} from '../support/logins';
import { withProvider } from '../support/needs';
import { scratch, UNPROTECTED, writeFiles } from '../support/project';
import type { Workspace } from '../support/workspace';
import { ACCOUNT_ID, credentials, signInOf } from '../support/workspace/sign-in';
import { WORKSPACE_ID } from '../support/workspace/state';

const SPEC = 'functions: {f: {returns: int, sql: "1"}}';
const fileWith = (text: string) => join(writeFiles(scratch(), { file: text }), 'file');
const CLIENT = { DATABRICKS_CLIENT_ID: credentials.clientId };

let issuers: Awaited<ReturnType<typeof startIssuers>>;
beforeAll(async () => (issuers = await startIssuers()));

/** Applies, and gives who the provider and the runner were. */
async function callers(deployment: Deployment) {
  const { workspace } = deployment;
  succeeded(await deployment.attempt(SPEC));
  expect([...workspace.state.functions.keys()]).toEqual(['c.s.f']);
  return [callersOf(workspace, 'provider'), callersOf(workspace, 'runner')];
}

/** Each method is named, so that the provider tries none that would leave the loopback interface. */
const CASES: [method: string, caller: string, (workspace: Workspace) => object][] = [
  [
    'oauth-m2m',
    'the client with sql unity-catalog',
    ({ clientId, clientSecret }) => ({
      DATABRICKS_CONFIG_PROFILE: 'ci',
      DATABRICKS_CONFIG_FILE: fileWith(
        `[ci]\nclient_id = ${clientId}\nclient_secret = ${clientSecret}\nscopes = unity-catalog, sql\n`,
      ),
    }),
  ],
  [
    'databricks-cli',
    'a person',
    ({ state, url }) => ({
      DATABRICKS_CLI_PATH: fakeProgram('databricks', {
        version: 'Databricks CLI v0.296.0',
        [`auth token --host ${url}*`]: cliToken(signInOf(state).issue('a person')),
      }).file,
    }),
  ],
  ['github-oidc', 'the client for github.HOST/oidc/v1/token with all-apis', () => ({ ...CLIENT, ...issuers.github })],
  ['azure-devops-oidc', 'the client for devops.jwt with all-apis', () => ({ ...CLIENT, ...issuers.devops })],
  ['env-oidc', 'the account for own.jwt with all-apis', () => ({ DATABRICKS_OIDC_TOKEN_ENV: 'OWN', OWN: 'own.jwt' })],
  [
    'file-oidc',
    'the client for own.jwt with all-apis',
    () => ({ ...CLIENT, DATABRICKS_OIDC_TOKEN_FILEPATH: fileWith('own.jwt') }),
  ],
];

withProvider('the provider and the runner', () => {
  test.each(CASES)('are the same caller by %s', async (method, caller, envOf) => {
    const deployment = await Deployment.start();
    const { workspace } = deployment;
    signInOf(workspace.state).trusted.add(`github.${workspace.url}/oidc/v1/token`).add('devops.jwt').add('own.jwt');
    deployment.extraEnv = { DATABRICKS_TOKEN: undefined, DATABRICKS_AUTH_TYPE: method, ...envOf(workspace) };
    const expected = [caller.replace('HOST', workspace.url)];
    expect(await callers(deployment)).toEqual([expected, expected]);
  });

  test('are the same caller on a host that serves a whole account', async () => {
    const deployment = await Deployment.start();
    const signIn = signInOf(deployment.workspace.state);
    signIn.isUnified = true;
    signIn.trusted.add(`github.${ACCOUNT_ID}`);
    deployment.extraEnv = {
      DATABRICKS_HOST: `${deployment.workspace.url.replace('127.0.0.1', 'localhost')}/?o=${WORKSPACE_ID}`,
      DATABRICKS_TOKEN: undefined,
      DATABRICKS_AUTH_TYPE: 'github-oidc',
      NODE_OPTIONS: LOOPBACK_ONLY,
      ...CLIENT,
      ...issuers.github,
    };
    const expected = [`the client for github.${ACCOUNT_ID} with all-apis`];
    expect(await callers(deployment)).toEqual([expected, expected]);
  });

  withOpenssl('behind a proxy', () => {
    test('both go through it', async () => {
      const deployment = await Deployment.start();
      const { env } = await startProxy(deployment.workspace);
      deployment.extraEnv = { ...env, DATABRICKS_HOST: PROXIED_HOST };
      expect(await callers(deployment)).toEqual([['the personal token'], ['the personal token']]);
    });
  });

  test('with a method that the runner lacks, nothing is made or deleted', async () => {
    const deployment = await Deployment.start();
    const { workspace } = deployment;
    const byPassword = {
      DATABRICKS_TOKEN: undefined,
      DATABRICKS_AUTH_TYPE: 'basic',
      DATABRICKS_USERNAME: credentials.username,
      DATABRICKS_PASSWORD: credentials.password,
    };
    const expectStop = async (action: () => ReturnType<Deployment['attempt']>) => {
      deployment.extraEnv = byPassword;
      const before = writesOf(workspace);
      const outcome = await action();
      expect([outcome.code, writesOf(workspace)]).toEqual([1, before]);
      expect(flat(outcome)).toContain('Lakeform cannot sign in by basic. Set DATABRICKS_AUTH_TYPE to one of pat, ');
      deployment.extraEnv = {};
    };
    await expectStop(() => deployment.attempt(SPEC, UNPROTECTED));
    await deployment.apply(`${SPEC}\nvolumes: {v: }`, UNPROTECTED);
    await expectStop(() => deployment.attempt(SPEC, UNPROTECTED));
    await expectStop(() => deployment.terraform.destroy());
  });

  test('with a token that only the provider has, the runner does not go on as someone else', async () => {
    const deployment = await Deployment.start();
    const { workspace } = deployment;
    signInOf(workspace.state).trusted.add('own.jwt');
    deployment.rewrite = (json) => ({ ...json, provider: { databricks: [{ token: workspace.token }] } });
    deployment.extraEnv = {
      DATABRICKS_TOKEN: undefined,
      DATABRICKS_OIDC_TOKEN: 'own.jwt',
      DATABRICKS_CLI_PATH: join(scratch(), 'none'),
    };
    expect(flat(await deployment.attempt(SPEC))).toContain('the provider signed in by pat for the plan, and env-oidc');
    expect(callersOf(workspace, 'runner')).toEqual([]);
  });
});
