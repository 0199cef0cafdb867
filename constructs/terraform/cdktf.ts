import type { TerraformResource } from 'cdktf';
import type { Construct } from 'constructs';

/** The only module that names cdktf and its bindings, so that a move to a fork is a change here alone. */

export {
  Annotations,
  App,
  Aspects,
  Lazy,
  TerraformBackend,
  TerraformElement,
  TerraformResource,
  TerraformStack,
  Token,
  LocalBackend,
  DataTerraformRemoteState,
} from 'cdktf';
export type { ITerraformDependable, TerraformRemoteState } from 'cdktf';
export { addCustomSynthesis } from 'cdktf/lib/synthesize/synthesizer';
export { Construct } from 'constructs';
export { DatabricksProvider } from '@cdktf/provider-databricks/lib/provider';
export type { AlertV2Config } from '@cdktf/provider-databricks/lib/alert-v2';
export type { CatalogConfig } from '@cdktf/provider-databricks/lib/catalog';
export type { DashboardConfig } from '@cdktf/provider-databricks/lib/dashboard';
export type { DataQualityMonitorConfig } from '@cdktf/provider-databricks/lib/data-quality-monitor';
export type { DirectoryConfig } from '@cdktf/provider-databricks/lib/directory';
export type { ExternalLocationConfig } from '@cdktf/provider-databricks/lib/external-location';
export type { GrantConfig } from '@cdktf/provider-databricks/lib/grant';
export type { GrantsConfig } from '@cdktf/provider-databricks/lib/grants';
export type { JobConfig } from '@cdktf/provider-databricks/lib/job';
export type { MetastoreAssignmentConfig } from '@cdktf/provider-databricks/lib/metastore-assignment';
export type { NotificationDestinationConfig } from '@cdktf/provider-databricks/lib/notification-destination';
export type { PermissionsConfig } from '@cdktf/provider-databricks/lib/permissions';
export type { PipelineConfig } from '@cdktf/provider-databricks/lib/pipeline';
export type { ProviderResourceConfig } from '@cdktf/provider-databricks/lib/provider-resource';
export type { RecipientConfig } from '@cdktf/provider-databricks/lib/recipient';
export type { RegisteredModelConfig } from '@cdktf/provider-databricks/lib/registered-model';
export type { SchemaConfig } from '@cdktf/provider-databricks/lib/schema';
export type { ShareConfig } from '@cdktf/provider-databricks/lib/share';
export type { SqlEndpointConfig } from '@cdktf/provider-databricks/lib/sql-endpoint';
export type { SqlTableConfig } from '@cdktf/provider-databricks/lib/sql-table';
export type { StorageCredentialConfig } from '@cdktf/provider-databricks/lib/storage-credential';
export type { TagPolicyConfig } from '@cdktf/provider-databricks/lib/tag-policy';
export type { VectorSearchEndpointConfig } from '@cdktf/provider-databricks/lib/vector-search-endpoint';
export type { VectorSearchIndexConfig } from '@cdktf/provider-databricks/lib/vector-search-index';
export type { VolumeConfig } from '@cdktf/provider-databricks/lib/volume';
export type { WorkspaceBindingConfig } from '@cdktf/provider-databricks/lib/workspace-binding';
export type { WorkspaceFileConfig } from '@cdktf/provider-databricks/lib/workspace-file';

type ResourceClass = new (scope: Construct, id: string, config: object) => TerraformResource;

/** Bindings are loaded one by one, when needed: their index takes about two seconds. */
export function resourceClass(name: string): ResourceClass {
  const file = name.replace(/(?<=.)[A-Z]/g, '-$&').toLowerCase();
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- synth is synchronous
  const classes = require(`@cdktf/provider-databricks/lib/${file}`) as Record<string, ResourceClass>;
  return classes[name] as ResourceClass;
}
