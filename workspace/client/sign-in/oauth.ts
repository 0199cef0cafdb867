import fs from 'node:fs';
import { type Context, Declined, type Grant } from './context';
import { tokenEndpoint } from './discovery';

/** Tokens from Databricks' own OAuth server: for a client secret, or for a token that another issuer has signed. */

function scopeOf({ config }: Context): string {
  const scopes = new Set(config.scopes?.split(',').flatMap((scope) => scope.trim() || []));
  return [...scopes].sort().join(' ') || 'all-apis';
}

export async function byClientSecret(context: Context): Promise<Grant> {
  const { client_id: id = '', client_secret: secret = '' } = context.config;
  const pair = Buffer.from([id, secret].map(encodeURIComponent).join(':')).toString('base64');
  const headers = { authorization: `Basic ${context.secret(pair, 'the client secret')}` };
  return context.grant(
    await tokenEndpoint(context),
    { grant_type: 'client_credentials', scope: scopeOf(context) },
    headers,
  );
}

/** Gives a token that says who is asking. It is asked again at each renewal, since such a token lasts only minutes. */
type Issuer = (context: Context, audience: string) => Promise<string> | string;

/** Without a client id, the account's federation policy decides who the caller is. */
export const byFederation =
  (issuer: Issuer) =>
  async (context: Context): Promise<Grant> => {
    const { client_id: id, audience, account_id: account } = context.config;
    const endpoint = await tokenEndpoint(context);
    const fallback = (context.hostType !== 'workspace' && account) || endpoint;
    return context.grant(endpoint, {
      grant_type: 'urn:ietf:params:oauth:grant-type:token-exchange',
      subject_token_type: 'urn:ietf:params:oauth:token-type:jwt',
      subject_token: await issuer(context, audience ?? fallback),
      scope: scopeOf(context),
      ...(id && { client_id: id }),
    });
  };

export async function fromGitHub(context: Context, audience: string): Promise<string> {
  const { actions_id_token_request_url: url, actions_id_token_request_token: token } = context.config;
  const headers = { authorization: `Bearer ${token}` };
  const reply = await context.ask<{ value: string }>('GET', `${url}&audience=${encodeURIComponent(audience)}`, headers);
  return context.secret(reply.value, 'GitHub');
}

export const DEVOPS_VARIABLES = [
  'SYSTEM_ACCESSTOKEN',
  'SYSTEM_TEAMFOUNDATIONCOLLECTIONURI',
  'SYSTEM_TEAMPROJECTID',
  'SYSTEM_HOSTTYPE',
  'SYSTEM_PLANID',
  'SYSTEM_JOBID',
];

export async function fromDevOps(context: Context): Promise<string> {
  const [token, collection = '', project, hub, plan, job] = DEVOPS_VARIABLES.map((name) => context.env[name]);
  const route = `${project}/_apis/distributedtask/hubs/${hub}/plans/${plan}/jobs/${job}/oidctoken`;
  const url = `${collection.replace(/\/$/, '')}/${route}?api-version=7.2-preview.1`;
  const headers = {
    authorization: `Bearer ${context.secret(token, 'SYSTEM_ACCESSTOKEN')}`,
    'content-type': 'application/json',
  };
  return context.secret((await context.ask<{ oidcToken: string }>('POST', url, headers)).oidcToken, 'Azure DevOps');
}

export const tokenInVariable = ({ config, env }: Context): string | undefined =>
  env[config.oidc_token_env ?? 'DATABRICKS_OIDC_TOKEN'];

export const fromVariable = (context: Context): string => context.secret(tokenInVariable(context), 'the variable');

/** The message does not show the path, in case the token itself was given in its place. */
export async function fromFile(context: Context): Promise<string> {
  const text = await fs.promises
    .readFile(context.config.databricks_id_token_filepath ?? '', 'utf8')
    .catch(({ code }: NodeJS.ErrnoException) => {
      throw new Declined(`the file in DATABRICKS_OIDC_TOKEN_FILEPATH cannot be read (${code})`);
    });
  return context.secret(text, 'the file in DATABRICKS_OIDC_TOKEN_FILEPATH');
}
