import type { Principal } from '../kinds/principal';
import type { Origin } from '../source/origin';

/** Access to a workspace object, which Unity Catalog's grants do not cover. */
export interface Permission {
  principal: Principal;
  /** As Databricks writes it, such as CAN_RUN. */
  level: string;
  /** The level is passed on, so what it allows is not known. */
  isUnchecked?: true;
  at: Origin;
}
