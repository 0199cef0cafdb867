import type { Audience } from '../parts/attachment';
import type { Described } from '../parts/described';
import type { Securable } from '../parts/securable';

export interface GovernedTag extends Described {
  kind: 'governed tag';
  managed: boolean;
  adopt: boolean;
  description: string;
  values: string[];
}

/** `key`, or `key=value`. */
export interface TagCondition {
  key: string;
  value?: string;
}

export interface TagPolicy extends Described, Audience {
  kind: 'policy';
  role: 'row filter' | 'column mask';
  description?: string;
  on: Securable;
  use: string;
  /** All must hold for a table, whose tags include those of its schema and catalog. */
  when: TagCondition[];
  /** One for each parameter of the function. A mask's first chooses the masked columns. */
  columns: TagCondition[];
}
