/** The one entry to the compiler. No other folder imports the files behind it. */

export { asOfDate, compile, type Compiled, type CompileOptions } from './compile';
export { datasetSchema, isData, isFilter, widgetSchema, type WidgetSpec } from './dashboards/spec';
export {
  type Binding,
  bindingQueryName,
  datasetJson,
  dataWidget,
  filterWidget,
  freeName,
  plainResolver,
  rawWidget,
  textWidget,
} from './dashboards/widget-json';
export {
  BOX_OPTIONS,
  CHANNEL_OPTIONS,
  CHART_OPTIONS,
  FRAME_OPTIONS,
  QUERY_OPTIONS,
  readOptions,
} from './dashboards/widget-options';
export { type ChannelType, FILTER_TYPES, WIDGET_TYPES, type WidgetType } from './dashboards/widget-types';
export { FUNCTIONS } from './dqx/functions';
export { alerts, alertSchema } from './kinds/alert';
export { assertions, assertionSchema } from './kinds/assertion';
export { dashboards, dashboardSchema } from './kinds/dashboard';
export { destinations, destinationSchema } from './kinds/destination';
export { functions, functionSchema } from './kinds/function';
export { genieSpaces, genieSpaceSchema } from './kinds/genie-space';
export { grants, grantSchema } from './kinds/grant';
export { KINDS } from './kinds';
export { jobs, jobSchema } from './kinds/job';
export { layerSchema } from './kinds/layer';
export { metricViews, metricViewSchema } from './kinds/metric-view';
export { catalogs, catalogSchema, schemas, schemaSchema, volumes, volumeSchema } from './kinds/namespace';
export { pipelines, pipelineSchema } from './kinds/pipeline';
export { columnMasks, columnMaskSchema, rowFilters, rowFilterSchema } from './kinds/policy';
export { groups, groupSchema, servicePrincipals, servicePrincipalSchema } from './kinds/principal';
export { monitors, monitorSchema, qualityChecks, qualityChecksSchema } from './kinds/quality';
export { providers, providerSchema, recipients, recipientSchema, shares, shareSchema } from './kinds/sharing';
export {
  externalLocations,
  externalLocationSchema,
  metastoreAssignments,
  metastoreAssignmentSchema,
  models,
  modelSchema,
  storageCredentials,
  storageCredentialSchema,
} from './kinds/storage';
export { tables, tableSchema } from './kinds/table';
export { governedTags, governedTagSchema, tagPolicies, tagPolicySchema } from './kinds/tag-policy';
export { vectorEndpoints, vectorEndpointSchema, vectorIndexes, vectorIndexSchema } from './kinds/vector';
export { views, viewSchema } from './kinds/view';
export { waiverSchema } from './kinds/waiver';
export { warehouses, warehouseSchema } from './kinds/warehouse';
export { OPERATORS } from './parts/condition';
export { CONTENT_LEVELS } from './parts/permissions';
export { namePartsOf } from './resolve/entry';
export { type Kind } from './resolve/kind';
export {
  ANY_CASE,
  choice,
  flag,
  isDate,
  keysOf,
  list,
  mapOf,
  optional,
  required,
  struct,
  text,
} from './schema/builders';
export { parse } from './schema/parse';
export { FORMAT_VERSION, projectKeys } from './schema/project';
export { decode } from './source/decode';
export { Folder } from './source/folder';
export { type Document, loadSources, projectFile, type Sources } from './source/load';
export { valueOf } from './source/values';
export { parseDocuments } from './source/yaml';
export { inlineText } from './sql/source';
