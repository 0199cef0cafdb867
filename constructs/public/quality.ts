import { monitors, type monitorSchema, qualityChecks, type qualityChecksSchema } from '../../compiler';
import type { Construct } from '../terraform/cdktf';
import { type Props, Resource } from './base';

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
