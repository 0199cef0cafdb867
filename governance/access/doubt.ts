import type { Origin } from '../../model/source/origin';
import type { Who } from './directory';

/** Why the specs prove neither "can" nor "cannot" for some principals. */
export interface Doubt {
  who: Who;
  /** Such as `recipient:acme`. */
  outsiders?: string[];
  /** A clause that stands after "because". */
  reason: string;
  /** Nothing in the specs ties them to this very object, so the same holds for many. */
  general: boolean;
  /** The object or folder that it arises from, by the name that a waiver covers. */
  cause: string;
  at: Origin;
}
