import type { Principal } from '../kinds/principal';
import type { Origin } from '../source/origin';

/** A row filter on a table, or a mask on a column. */
export interface Attachment {
  /** The function's full name. */
  use: string;
  /** A filter's arguments; a mask's arguments after the masked column. */
  columns: string[];
  at: Origin;
  /** The masked column. Set in the lists that `attachmentsOf` and `guardsOf` give. */
  column?: string;
  /** Set when a policy by tag brings it. It then applies only to these. */
  audience?: Audience;
}

export interface Audience {
  to: Principal[];
  except: Principal[];
}
