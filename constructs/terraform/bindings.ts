import type * as cdktf from './cdktf';

/** The name of a class of the provider's bindings, with the type of its arguments. It loads nothing. */
export type Binding<Config> = string & { readonly config?: Config };

export const AlertV2: Binding<cdktf.AlertV2Config> = 'AlertV2';
export const CatalogResource: Binding<cdktf.CatalogConfig> = 'Catalog';
export const DashboardResource: Binding<cdktf.DashboardConfig> = 'Dashboard';
export const DataQualityMonitor: Binding<cdktf.DataQualityMonitorConfig> = 'DataQualityMonitor';
export const DirectoryResource: Binding<cdktf.DirectoryConfig> = 'Directory';
export const LocationResource: Binding<cdktf.ExternalLocationConfig> = 'ExternalLocation';
export const GrantResource: Binding<cdktf.GrantConfig> = 'Grant';
export const GrantsResource: Binding<cdktf.GrantsConfig> = 'Grants';
export const JobResource: Binding<cdktf.JobConfig> = 'Job';
export const AssignmentResource: Binding<cdktf.MetastoreAssignmentConfig> = 'MetastoreAssignment';
export const NotificationDestination: Binding<cdktf.NotificationDestinationConfig> = 'NotificationDestination';
export const Permissions: Binding<cdktf.PermissionsConfig> = 'Permissions';
export const PipelineResource: Binding<cdktf.PipelineConfig> = 'Pipeline';
export const ProviderResource: Binding<cdktf.ProviderResourceConfig> = 'ProviderResource';
export const RecipientResource: Binding<cdktf.RecipientConfig> = 'Recipient';
export const RegisteredModel: Binding<cdktf.RegisteredModelConfig> = 'RegisteredModel';
export const SchemaResource: Binding<cdktf.SchemaConfig> = 'Schema';
export const ShareResource: Binding<cdktf.ShareConfig> = 'Share';
export const SqlEndpoint: Binding<cdktf.SqlEndpointConfig> = 'SqlEndpoint';
export const SqlTable: Binding<cdktf.SqlTableConfig> = 'SqlTable';
export const CredentialResource: Binding<cdktf.StorageCredentialConfig> = 'StorageCredential';
export const GovernedTagResource: Binding<cdktf.TagPolicyConfig> = 'TagPolicy';
export const VectorSearchEndpoint: Binding<cdktf.VectorSearchEndpointConfig> = 'VectorSearchEndpoint';
export const VectorSearchIndex: Binding<cdktf.VectorSearchIndexConfig> = 'VectorSearchIndex';
export const VolumeResource: Binding<cdktf.VolumeConfig> = 'Volume';
export const WorkspaceFile: Binding<cdktf.WorkspaceFileConfig> = 'WorkspaceFile';
