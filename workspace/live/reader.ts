import type { Client, Query } from '../client/client';
import { hasStatus, WorkspaceError } from '../client/errors';

/** Something that could not be read. What follows from a read with gaps is partial, and must say so. */
export interface Gap {
  what: string;
  reason: string;
}

/** After this many calls in a row get no reply, the rest would only take hours to fail alike. */
const MOST_SILENCES = 12;

/** Reads a workspace, and notes what it cannot read in place of stopping. */
export class Reader {
  readonly gaps: Gap[] = [];
  private silences = 0;

  constructor(readonly client: Client) {}

  /** Undefined, and a gap, when the call fails. Failing to sign in stops everything. */
  async attempt<T>(what: string, call: () => Promise<T>): Promise<T | undefined> {
    try {
      const result = await call();
      this.silences = 0;
      return result;
    } catch (error) {
      // Only the subclasses of WorkspaceError are about one call. The class itself means that no call can work.
      const isAboutOneCall = error instanceof WorkspaceError && error.constructor !== WorkspaceError;
      if (!isAboutOneCall || hasStatus(error, 401)) throw error;
      if (hasStatus(error, 0) && ++this.silences >= MOST_SILENCES) {
        throw new WorkspaceError(`the workspace stopped answering: ${error.message}`);
      }
      this.gaps.push({ what, reason: error.message });
      return undefined;
    }
  }

  /** Null when it does not exist. */
  find<T>(what: string, route: string, query?: Query): Promise<T | null | undefined> {
    return this.attempt(what, () =>
      this.client
        .get<T>(route, query)
        .catch((error: unknown) => (hasStatus(error, 404) ? null : Promise.reject(error as Error))),
    );
  }

  list<T>(what: string, route: string, key: string, query?: Query): Promise<T[] | undefined> {
    return this.attempt(what, () => this.client.list<T>(route, key, query));
  }
}
