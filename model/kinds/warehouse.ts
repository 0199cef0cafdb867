import type { Permission } from '../parts/permission';
import type { Origin } from '../source/origin';

export interface Warehouse {
  kind: 'warehouse';
  name: string;
  at: Origin;
  /** Its name in Databricks. */
  title: string;
  managed: boolean;
  /** Of the existing warehouse that is adopted or used. */
  id?: string;
  size: string;
  serverless: boolean;
  /** `PRO`, `CLASSIC`, or one that is passed on. */
  type: string;
  photon: boolean;
  autoStopMinutes: number;
  minClusters: number;
  maxClusters: number;
  tags: Map<string, string>;
  permissions: Permission[];
}
