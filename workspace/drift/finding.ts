import type { Origin } from '../../model/source/origin';

/** In the order of the report: what exposes data comes first. */
export const DRIFT_CODES = {
  'filter-removed': true,
  'mask-removed': true,
  'policy-changed': true,
  'function-edited': true,
  'grant-added': true,
  'owner-changed': true,
  'view-edited': true,
  'permission-added': true,
  'credentials-embedded': true,
  'setting-opened': true,
  held: false,
  'tag-changed': false,
  missing: false,
  'grant-lost': false,
  'permission-lost': false,
  'policy-added': false,
  'column-changed': false,
  'key-changed': false,
  'content-edited': false,
  'setting-changed': false,
  undeclared: false,
};

export type DriftCode = keyof typeof DRIFT_CODES;

export type Repair =
  /** Terraform sees it, or is told to run a task again. */
  | { apply: true; replace?: string }
  | { revoke: string }
  | { import: string }
  /** Only an edit can repair it, since Lakeform does not alter this object or would lose data. */
  | { edit: string };

export interface Finding {
  code: DriftCode;
  securable: string;
  principal?: string;
  message: string;
  repair: Repair;
  at: Origin;
}

export const APPLY: Repair = { apply: true };

export function rerun(address: string | undefined): Repair {
  return { apply: true, replace: address };
}
