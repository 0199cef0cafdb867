import { jobs, type jobSchema } from '../compiler/kinds/job';
import { metricViews, type metricViewSchema } from '../compiler/kinds/metric-view';
import { pipelines, type pipelineSchema } from '../compiler/kinds/pipeline';
import { monitors, type monitorSchema, qualityChecks, type qualityChecksSchema } from '../compiler/kinds/quality';
import {
  shares,
  type shareSchema,
  recipients,
  type recipientSchema,
  providers,
  type providerSchema,
} from '../compiler/kinds/sharing';
import {
  metastoreAssignments,
  type metastoreAssignmentSchema,
  storageCredentials,
  type storageCredentialSchema,
  externalLocations,
  type externalLocationSchema,
  models,
  type modelSchema,
} from '../compiler/kinds/storage';
import { governedTags, type governedTagSchema, tagPolicies, type tagPolicySchema } from '../compiler/kinds/tag-policy';
import {
  vectorEndpoints,
  type vectorEndpointSchema,
  vectorIndexes,
  type vectorIndexSchema,
} from '../compiler/kinds/vector';
import type { Construct } from './cdktf';
import { type Props, Resource } from './declared';

/** The typed constructs of storage, sharing, policies by tag, pipelines, data quality and vector search. */

export type MetastoreAssignmentProps = Props<typeof metastoreAssignmentSchema>;
export class MetastoreAssignment extends Resource {
  constructor(scope: Construct, id: string, props: MetastoreAssignmentProps) {
    super(scope, id, metastoreAssignments, props, 'metastore assignment');
  }
}

export type StorageCredentialProps = Props<typeof storageCredentialSchema>;
export class StorageCredential extends Resource {
  constructor(scope: Construct, id: string, props: StorageCredentialProps) {
    super(scope, id, storageCredentials, props, 'storage credential');
  }
}

export type ExternalLocationProps = Props<typeof externalLocationSchema>;
export class ExternalLocation extends Resource {
  constructor(scope: Construct, id: string, props: ExternalLocationProps) {
    super(scope, id, externalLocations, props, 'external location');
  }
}

export type ModelProps = Props<typeof modelSchema>;
export class Model extends Resource {
  constructor(scope: Construct, id: string, props: ModelProps = {}) {
    super(scope, id, models, props, 'model');
  }
}

export type ShareProps = Props<typeof shareSchema>;
export class Share extends Resource {
  constructor(scope: Construct, id: string, props: ShareProps) {
    super(scope, id, shares, props, 'share');
  }
}

export type RecipientProps = Props<typeof recipientSchema>;
export class Recipient extends Resource {
  constructor(scope: Construct, id: string, props: RecipientProps = {}) {
    super(scope, id, recipients, props, 'recipient');
  }
}

export type SharingProviderProps = Props<typeof providerSchema>;
export class SharingProvider extends Resource {
  constructor(scope: Construct, id: string, props: SharingProviderProps) {
    super(scope, id, providers, props, 'provider');
  }
}

export type GovernedTagProps = Props<typeof governedTagSchema>;
export class GovernedTag extends Resource {
  constructor(scope: Construct, id: string, props: GovernedTagProps = {}) {
    super(scope, id, governedTags, props, 'governed tag');
  }
}

export type TagPolicyProps = Props<typeof tagPolicySchema>;
export class TagPolicy extends Resource {
  constructor(scope: Construct, id: string, props: TagPolicyProps) {
    super(scope, id, tagPolicies, props, 'policy', { on: { name: props.on.toLowerCase() } });
  }
}

export type MetricViewProps = Props<typeof metricViewSchema>;
export class MetricView extends Resource {
  constructor(scope: Construct, id: string, props: MetricViewProps) {
    super(scope, id, metricViews, props, 'view', { isMetric: true });
  }
}

export type PipelineProps = Props<typeof pipelineSchema>;
export class Pipeline extends Resource {
  constructor(scope: Construct, id: string, props: PipelineProps = {}) {
    super(scope, id, pipelines, props, 'pipeline');
  }
}

export type JobProps = Props<typeof jobSchema>;
export class Job extends Resource {
  constructor(scope: Construct, id: string, props: JobProps) {
    super(scope, id, jobs, props, 'job');
  }
}

export type AnomalyDetectionProps = Props<typeof monitorSchema>;
export class AnomalyDetection extends Resource {
  constructor(scope: Construct, id: string, props: AnomalyDetectionProps = {}) {
    super(scope, id, monitors, props, 'anomaly detection');
  }
}

export type QualityChecksProps = Props<typeof qualityChecksSchema>;
export class QualityChecks extends Resource {
  constructor(scope: Construct, id: string, props: QualityChecksProps) {
    super(scope, id, qualityChecks, props, 'quality checks');
  }
}

export type VectorEndpointProps = Props<typeof vectorEndpointSchema>;
export class VectorEndpoint extends Resource {
  constructor(scope: Construct, id: string, props: VectorEndpointProps = {}) {
    super(scope, id, vectorEndpoints, props, 'vector endpoint');
  }
}

export type VectorIndexProps = Props<typeof vectorIndexSchema>;
export class VectorIndex extends Resource {
  constructor(scope: Construct, id: string, props: VectorIndexProps) {
    super(scope, id, vectorIndexes, props, 'index');
  }
}
