import { invalid, Refusal } from './errors';
import type { Call, Request, Routes } from './routing';
import { WORKSPACE_ID } from './state';

export const credentials = {
  token: 'loopback-personal-token',
  clientId: '22222222-2222-4222-8222-222222222222',
  clientSecret: 'loopback-client-secret',
  /** What the client id and secret are exchanged for. */
  oauthToken: 'loopback-oauth-token',
};

export function authenticate({ path, headers }: Request): void {
  if (path.startsWith('/oidc/') || path.startsWith('/.well-known/')) return;
  if (![credentials.token, credentials.oauthToken].some((token) => headers.authorization === `Bearer ${token}`)) {
    throw new Refusal(401, 'UNAUTHENTICATED', 'Invalid access token.');
  }
}

function issueToken({ headers, body }: Call) {
  const { clientId, clientSecret, oauthToken } = credentials;
  const inHeader = headers.authorization === `Basic ${Buffer.from(`${clientId}:${clientSecret}`).toString('base64')}`;
  const inBody = body.client_id === clientId && body.client_secret === clientSecret;
  if (!inHeader && !inBody) throw new Refusal(401, 'invalid_client', 'Client authentication failed.');
  if (body.grant_type !== 'client_credentials') throw invalid('grant_type must be client_credentials.');
  if (!body.scope) throw invalid('scope is required.');
  return { access_token: oauthToken, token_type: 'Bearer', expires_in: 3600, scope: body.scope };
}

const oidc = ({ headers }: Call) => `http://${String(headers.host)}/oidc`;

export const signInRoutes: Routes = {
  'GET /.well-known/databricks-config': (call) => ({
    workspace_id: String(WORKSPACE_ID),
    oidc_endpoint: oidc(call),
    host_type: 'workspace',
  }),
  'GET /oidc/.well-known/oauth-authorization-server': (call) => ({
    issuer: oidc(call),
    authorization_endpoint: `${oidc(call)}/v1/authorize`,
    token_endpoint: `${oidc(call)}/v1/token`,
  }),
  'POST /oidc/v1/token': issueToken,
};
