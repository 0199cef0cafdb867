import { invalid, missing, Refusal } from './errors';
import type { Call, Request, Routes } from './routing';
import { type State, WORKSPACE_ID } from './state';

export const credentials = {
  token: 'loopback-personal-token',
  clientId: '22222222-2222-4222-8222-222222222222',
  clientSecret: 'loopback-client-secret',
  username: 'deployer',
  password: 'loopback-password',
};

export const ACCOUNT_ID = '33333333-3333-4333-8333-333333333333';
export const TENANT = '44444444-4444-4444-8444-444444444444';

const basic = (name: string, secret: string) => `Basic ${Buffer.from(`${name}:${secret}`).toString('base64')}`;

/** Who may call one workspace, and what its host says of itself. */
export class SignIn {
  /** The host serves a whole account: a call must name its workspace, and tokens come from the account's server. */
  isUnified = false;
  cloud = 'AWS';
  /** Of the tokens that the OAuth server gives. */
  seconds = 3600;
  /** The tokens of other issuers that a federation policy accepts. */
  readonly trusted = new Set<string>();
  /** By `Authorization` header. */
  private readonly callers = new Map([
    [`Bearer ${credentials.token}`, 'the personal token'],
    [basic(credentials.username, credentials.password), 'the password'],
  ]);
  private readonly revoked = new Set<string>();

  /** A new token for a caller. */
  issue(caller: string): string {
    const token = `loopback-issued-token-${this.callers.size}`;
    this.callers.set(`Bearer ${token}`, caller);
    return token;
  }

  revoke(token: string): void {
    this.revoked.add(`Bearer ${token.replace('Bearer ', '')}`);
  }

  callerOf({ headers }: Request): string | undefined {
    return this.callers.get(String(headers.authorization));
  }

  authenticate(request: Request): void {
    const { path, headers } = request;
    if (/^\/(oidc|\.well-known|aad)\//.test(path)) return;
    if (!this.callerOf(request) || this.revoked.has(String(headers.authorization))) {
      throw new Refusal(401, 'UNAUTHENTICATED', 'Invalid access token.');
    }
    const named = headers['x-databricks-workspace-id'] ?? headers['x-databricks-org-id'];
    if (this.isUnified && named !== String(WORKSPACE_ID))
      throw invalid('The request names no workspace of this account.');
  }
}

const signIns = new WeakMap<State, SignIn>();

export function signInOf(state: State): SignIn {
  const signIn = signIns.get(state) ?? new SignIn();
  signIns.set(state, signIn);
  return signIn;
}

function clientOf({ headers, body, state }: Call): string {
  const { clientId, clientSecret } = credentials;
  if (body.grant_type === 'urn:ietf:params:oauth:grant-type:token-exchange') {
    if (body.subject_token_type !== 'urn:ietf:params:oauth:token-type:jwt') throw invalid('The token must be a JWT.');
    if (!signInOf(state).trusted.has(String(body.subject_token)) || (body.client_id ?? clientId) !== clientId) {
      throw new Refusal(401, 'invalid_grant', `No federation policy accepts ${String(body.subject_token)}.`);
    }
    return `${body.client_id ? 'the client' : 'the account'} for ${String(body.subject_token)}`;
  }
  const inBody = body.client_id === clientId && body.client_secret === clientSecret;
  if (headers.authorization !== basic(clientId, clientSecret) && !inBody) {
    throw new Refusal(401, 'invalid_client', 'Client authentication failed.');
  }
  if (body.grant_type !== 'client_credentials') throw invalid('grant_type must be client_credentials.');
  return 'the client';
}

const origin = ({ headers }: Call) => `${String(headers['x-forwarded-proto'] ?? 'http')}://${String(headers.host)}`;

/** A host has the OAuth server of its workspace or that of its account, and not both. */
function oauthRoutes(root: string, isUnified: boolean): Routes {
  const serverOf = (call: Call) => {
    if (signInOf(call.state).isUnified !== isUnified) throw missing('This host has no such OAuth server.');
    return origin(call) + root;
  };
  return {
    [`GET ${root}/.well-known/oauth-authorization-server`]: (call) => ({
      issuer: serverOf(call),
      authorization_endpoint: `${serverOf(call)}/v1/authorize`,
      token_endpoint: `${serverOf(call)}/v1/token`,
    }),
    [`POST ${root}/v1/token`]: (call) => {
      serverOf(call);
      const [client, signIn, { scope }] = [clientOf(call), signInOf(call.state), call.body];
      if (!scope) throw invalid('scope is required.');
      const token = signIn.issue(`${client} with ${String(scope)}`);
      return { access_token: token, token_type: 'Bearer', expires_in: signIn.seconds, scope };
    },
  };
}

export const signInRoutes: Routes = {
  'GET /.well-known/databricks-config': (call) => {
    const { isUnified, cloud } = signInOf(call.state);
    return isUnified
      ? {
          account_id: ACCOUNT_ID,
          oidc_endpoint: `${origin(call)}/oidc/accounts/{account_id}`,
          host_type: 'unified',
          cloud,
        }
      : { workspace_id: String(WORKSPACE_ID), oidc_endpoint: `${origin(call)}/oidc`, host_type: 'workspace', cloud };
  },
  ...oauthRoutes('/oidc', false),
  ...oauthRoutes(`/oidc/accounts/${ACCOUNT_ID}`, true),
};

/** Where an Azure workspace sends a browser. */
export function redirectOf(state: State, { path }: Request): string | undefined {
  const isLogin = path === '/aad/auth' && signInOf(state).cloud === 'Azure';
  return isLogin ? `https://login.microsoftonline.com/${TENANT}/oauth2/authorize?response_type=code` : undefined;
}
