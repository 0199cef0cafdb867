import type { Config } from '../config';
import { replyTo } from '../http';
import { type Context, Declined, type Grant } from './context';
import { fromGitHub } from './oauth';
import { orElse, outputOf } from './programs';

/** Tokens from Microsoft Entra ID. */

/** The application that stands for Azure Databricks in every tenant. */
const DATABRICKS = '2ff814a6-3304-4ab8-85cb-cd0e6f879c1d';

const PUBLIC = {
  name: 'PUBLIC',
  zone: '.azuredatabricks.net',
  login: 'https://login.microsoftonline.com',
  management: 'https://management.core.windows.net/',
  resources: 'https://management.azure.com/',
};

const CLOUDS = [
  PUBLIC,
  {
    name: 'USGOVERNMENT',
    zone: '.databricks.azure.us',
    login: 'https://login.microsoftonline.us',
    management: 'https://management.core.usgovcloudapi.net/',
    resources: 'https://management.usgovcloudapi.net/',
  },
  {
    name: 'CHINA',
    zone: '.databricks.azure.cn',
    login: 'https://login.chinacloudapi.cn',
    management: 'https://management.core.chinacloudapi.cn/',
    resources: 'https://management.chinacloudapi.cn/',
  },
];

export function azureCloudOf({ host, azure_environment: named }: Config): typeof PUBLIC {
  return CLOUDS.find(({ name, zone }) => (host ? host.endsWith(zone) : name === named?.toUpperCase())) ?? PUBLIC;
}

export function isAzure({ config }: Context): boolean {
  const { azure_workspace_resource_id: id, cloud, host } = config;
  return Boolean(id ?? (cloud ? cloud.toLowerCase() === 'azure' : CLOUDS.some(({ zone }) => host?.endsWith(zone))));
}

type TokenFor = (resource: string) => Promise<Grant>;

async function findHost(context: Context, id: string, tokenFor: TokenFor): Promise<string> {
  const { resources } = azureCloudOf(context.config);
  const { properties } = await context.ask<{ properties: { workspaceUrl?: string } }>(
    'GET',
    `${resources}${id.replace(/^\//, '')}?api-version=2018-04-01`,
    { authorization: `Bearer ${(await tokenFor(resources)).token}` },
  );
  if (!properties?.workspaceUrl) throw new Declined('Azure gave no address for the workspace');
  return `https://${properties.workspaceUrl}`;
}

/** A second token lets in a principal who has a role on the workspace in Azure, and is not yet one of its users. */
async function grantOf(
  context: Context,
  tokenFor: TokenFor,
  managementFor: (resource: string) => Promise<Grant | undefined>,
): Promise<Grant> {
  const { config } = context;
  const id = config.azure_workspace_resource_id;
  const { token, expires = Infinity } = await tokenFor(DATABRICKS);
  const management = await managementFor(azureCloudOf(config).management);
  if (id) config.host ??= await findHost(context, id, tokenFor);
  const headers = {
    ...(management && { 'x-databricks-azure-sp-management-token': management.token }),
    ...(id && { 'x-databricks-azure-workspace-resource-id': id }),
  };
  return { token, headers, expires: Math.min(expires, management?.expires ?? Infinity) };
}

function asClient(context: Context, proof: Record<string, string>): TokenFor {
  const { azure_client_id: id = '', azure_tenant_id: tenant = '' } = context.config;
  const url = `${azureCloudOf(context.config).login}/${encodeURIComponent(tenant)}/oauth2/token`;
  return (resource) => context.grant(url, { grant_type: 'client_credentials', client_id: id, resource, ...proof });
}

export function byAzureSecret(context: Context): Promise<Grant> {
  const tokenFor = asClient(context, { client_secret: context.config.azure_client_secret ?? '' });
  return grantOf(context, tokenFor, tokenFor);
}

export async function byAzureFederation(context: Context): Promise<Grant> {
  return asClient(context, {
    client_assertion_type: 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer',
    client_assertion: await fromGitHub(context, 'api://AzureADTokenExchange'),
  })(DATABRICKS);
}

/** The workspace sends a browser on to its tenant's login page. */
async function tenantOf(context: Context): Promise<string | undefined> {
  const { host, azure_tenant_id: tenant } = context.config;
  if (tenant || !host) return tenant;
  const { status, headers } = await context.patiently(() => replyTo(context.request('GET', `${host}/aad/auth`)));
  const found = /^https:\/\/[^/]+\/(\w[\w.-]*)/.exec(headers.location ?? '')?.[1];
  if (!found) throw new Declined(`${host}/aad/auth answered ${status} and named no tenant; set ARM_TENANT_ID`);
  return found;
}

interface CliToken {
  accessToken: string;
  /** In local time. Later versions of the CLI add `expires_on`, in seconds since 1970. */
  expiresOn: string;
  expires_on: number;
}

export async function byAzureCli(context: Context): Promise<Grant> {
  const az = <T>(...args: string[]): Promise<Partial<T>> =>
    outputOf<T>('az', ['account', ...args, '--output', 'json'], 'run "az login"', context);
  const tenant = await tenantOf(context);
  const { user } = await az<{ user: { name?: string; type?: string } }>('show');
  const isPrincipal = user?.type === 'servicePrincipal';
  const isManaged = isPrincipal && /^(system|user)AssignedIdentity$/.test(user.name ?? '');
  const subscription = context.config.azure_workspace_resource_id?.split('/')[2];
  const tokenFor: TokenFor = async (resource) => {
    const ask = (...more: string[]): Promise<Partial<CliToken>> =>
      az('get-access-token', '--resource', resource, ...more);
    const choose = (): Promise<Partial<CliToken>> => {
      if (!tenant) return subscription ? orElse(ask('--subscription', subscription), ask) : ask();
      if (isManaged) return ask();
      // A user may be a guest in several tenants, and is someone else in each.
      return isPrincipal ? orElse(ask('--tenant', tenant), ask) : ask('--tenant', tenant);
    };
    const reply = await choose();
    const expires =
      Number(reply.expires_on) * 1000 || Date.parse(reply.expiresOn?.replace(' ', 'T') ?? '') || undefined;
    return { token: context.secret(reply.accessToken, 'the Azure CLI'), expires };
  };
  return grantOf(context, tokenFor, (resource) =>
    orElse<Grant | undefined>(tokenFor(resource), () => Promise.resolve(undefined)),
  );
}
