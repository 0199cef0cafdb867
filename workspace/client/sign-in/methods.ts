import { byAzureCli, byAzureFederation, byAzureSecret, isAzure } from './azure';
import type { Context, Grant } from './context';
import { byDatabricksCli, findCli } from './databricks-cli';
import type { OWN_METHODS } from './names';
import {
  byClientSecret,
  byFederation,
  DEVOPS_VARIABLES,
  fromDevOps,
  fromFile,
  fromGitHub,
  fromVariable,
  tokenInVariable,
} from './oauth';
import { findPrograms } from './programs';

export interface OwnMethod {
  name: (typeof OWN_METHODS)[number];
  /** Truthy where all that it needs is given. */
  isSetUp(context: Context): unknown;
  needs: string;
  grant(context: Context, wasRefused: boolean): Promise<Grant>;
}

/** It is listed so that the runner stops where the provider would take it. */
interface LackingMethod extends Pick<OwnMethod, 'isSetUp'> {
  name: string;
  grant?: undefined;
}

export type Method = OwnMethod | LackingMethod;

const inGitHub = ({ config }: Context): unknown =>
  config.actions_id_token_request_url && config.actions_id_token_request_token;
const IN_GITHUB = 'a GitHub job with the permission id-token: write';
const hasAzureClient = (context: Context): unknown =>
  isAzure(context) && context.config.azure_client_id && context.config.azure_tenant_id;
const AZURE_CLIENT = 'an Azure workspace, ARM_TENANT_ID, ARM_CLIENT_ID';

export const DATABRICKS_CLI: OwnMethod = {
  name: 'databricks-cli',
  isSetUp: findCli,
  needs: 'the Databricks CLI on the PATH',
  grant: byDatabricksCli,
};

/** In the order in which the provider tries them. */
export const METHODS: Method[] = [
  {
    name: 'pat',
    isSetUp: ({ config }) => config.token,
    needs: 'DATABRICKS_TOKEN',
    grant: ({ config }) => Promise.resolve({ token: config.token ?? '' }),
  },
  { name: 'basic', isSetUp: ({ config }) => config.username && config.password },
  {
    name: 'oauth-m2m',
    isSetUp: ({ config }) => config.client_id && config.client_secret,
    needs: 'DATABRICKS_CLIENT_ID and DATABRICKS_CLIENT_SECRET',
    grant: byClientSecret,
  },
  DATABRICKS_CLI,
  { name: 'metadata-service', isSetUp: ({ config }) => config.metadata_service_url },
  { name: 'github-oidc', isSetUp: inGitHub, needs: IN_GITHUB, grant: byFederation(fromGitHub) },
  {
    name: 'azure-devops-oidc',
    isSetUp: ({ env }) => DEVOPS_VARIABLES.every((name) => env[name]),
    needs: 'an Azure DevOps job that sets SYSTEM_ACCESSTOKEN',
    grant: byFederation(fromDevOps),
  },
  {
    name: 'env-oidc',
    isSetUp: tokenInVariable,
    needs: 'a token in DATABRICKS_OIDC_TOKEN, or in the variable that DATABRICKS_OIDC_TOKEN_ENV names',
    grant: byFederation(fromVariable),
  },
  {
    name: 'file-oidc',
    isSetUp: ({ config }) => config.databricks_id_token_filepath,
    needs: 'DATABRICKS_OIDC_TOKEN_FILEPATH',
    grant: byFederation(fromFile),
  },
  {
    name: 'github-oidc-azure',
    isSetUp: (context) => hasAzureClient(context) && inGitHub(context),
    needs: `${AZURE_CLIENT} and ${IN_GITHUB}`,
    grant: byAzureFederation,
  },
  { name: 'azure-msi', isSetUp: (context) => isAzure(context) && context.config.azure_use_msi },
  {
    name: 'azure-client-secret',
    isSetUp: (context) => hasAzureClient(context) && context.config.azure_client_secret,
    needs: `${AZURE_CLIENT} and ARM_CLIENT_SECRET`,
    grant: byAzureSecret,
  },
  {
    name: 'azure-cli',
    isSetUp: (context) => isAzure(context) && findPrograms('az', context).length > 0,
    needs: 'an Azure workspace, and az on the PATH',
    grant: byAzureCli,
  },
  { name: 'google-credentials', isSetUp: ({ config }) => config.google_credentials },
  { name: 'google-id', isSetUp: ({ config }) => config.google_service_account },
];

/** The methods that can look up the host by Azure's id of the workspace. */
export const WITHOUT_HOST = ['azure-msi', 'azure-client-secret', 'azure-cli'];
