import type { Origin } from '../source/origin';

export interface Waiver {
  at: Origin;
  rule: string;
  /** Names or patterns in lower case, each as written and as the scope completes it. */
  objects: string[];
  reason: string;
  expires?: string;
  expired: boolean;
}
