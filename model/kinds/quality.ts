import type { Json } from '../common/json';
import type { Described } from '../parts/described';

export interface Monitor extends Described {
  kind: 'anomaly detection';
  excluded: string[];
}

export interface QualityChecks extends Described {
  kind: 'quality checks';
  path: string;
  checks: Json[];
}
