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
  type: 'PRO' | 'CLASSIC';
  photon: boolean;
  autoStopMinutes: number;
  minClusters: number;
  maxClusters: number;
  tags: Map<string, string>;
  permissions: Permission[];
}
