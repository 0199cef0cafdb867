import type { Origin } from '../source/origin';
import type { Permission } from './permission';

/** What alerts, dashboards and Genie spaces share. */
export interface WorkspaceObject {
  name: string;
  at: Origin;
  title: string;
  warehouse: string;
  folder: string;
  permissions: Permission[];
  /** The id of the existing object that it takes over. */
  adoptId?: string;
}
