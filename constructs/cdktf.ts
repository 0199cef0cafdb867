/**
 * The only module that names cdktf and its bindings, so that a move to a fork is a change here alone. Bindings are
 * imported one by one: their index takes about two seconds to load.
 */
export {
  Annotations,
  App,
  Aspects,
  Lazy,
  TerraformBackend,
  TerraformElement,
  TerraformResource,
  TerraformStack,
  TerraformVariable,
  LocalBackend,
  DataTerraformRemoteState,
} from 'cdktf';
export type { ITerraformDependable, TerraformRemoteState } from 'cdktf';
export { addCustomSynthesis } from 'cdktf/lib/synthesize/synthesizer';
export { Construct } from 'constructs';
export { AlertV2 } from '@cdktf/provider-databricks/lib/alert-v2';
export { Catalog as CatalogResource } from '@cdktf/provider-databricks/lib/catalog';
export { Dashboard as DashboardResource } from '@cdktf/provider-databricks/lib/dashboard';
export { EntityTagAssignment } from '@cdktf/provider-databricks/lib/entity-tag-assignment';
export { Grant as GrantResource } from '@cdktf/provider-databricks/lib/grant';
export { Grants as GrantsResource } from '@cdktf/provider-databricks/lib/grants';
export { NotificationDestination } from '@cdktf/provider-databricks/lib/notification-destination';
export { Permissions } from '@cdktf/provider-databricks/lib/permissions';
export { DatabricksProvider } from '@cdktf/provider-databricks/lib/provider';
export { Schema as SchemaResource } from '@cdktf/provider-databricks/lib/schema';
export { SqlEndpoint } from '@cdktf/provider-databricks/lib/sql-endpoint';
export { SqlTable } from '@cdktf/provider-databricks/lib/sql-table';
export { Volume as VolumeResource } from '@cdktf/provider-databricks/lib/volume';
export { DataQualityMonitor } from '@cdktf/provider-databricks/lib/data-quality-monitor';
export { ExternalLocation as LocationResource } from '@cdktf/provider-databricks/lib/external-location';
export { Job as JobResource } from '@cdktf/provider-databricks/lib/job';
export { MetastoreAssignment as AssignmentResource } from '@cdktf/provider-databricks/lib/metastore-assignment';
export { Pipeline as PipelineResource } from '@cdktf/provider-databricks/lib/pipeline';
export { PolicyInfo } from '@cdktf/provider-databricks/lib/policy-info';
export { ProviderResource } from '@cdktf/provider-databricks/lib/provider-resource';
export { Recipient as RecipientResource } from '@cdktf/provider-databricks/lib/recipient';
export { RegisteredModel } from '@cdktf/provider-databricks/lib/registered-model';
export { Share as ShareResource } from '@cdktf/provider-databricks/lib/share';
export { StorageCredential as CredentialResource } from '@cdktf/provider-databricks/lib/storage-credential';
export { TagPolicy as GovernedTagResource } from '@cdktf/provider-databricks/lib/tag-policy';
export { VectorSearchEndpoint } from '@cdktf/provider-databricks/lib/vector-search-endpoint';
export { VectorSearchIndex } from '@cdktf/provider-databricks/lib/vector-search-index';
export { WorkspaceBinding } from '@cdktf/provider-databricks/lib/workspace-binding';
export { WorkspaceFile } from '@cdktf/provider-databricks/lib/workspace-file';
