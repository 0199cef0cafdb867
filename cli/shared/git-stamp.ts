import path from 'node:path';
import type { Sources } from '../../compiler';
import { commitAt, gitSays, placeOf } from './git';
import type { Revision } from './git-specs';

/** Which commit a report is of. */

/** The day of the commit in UTC. A rebase keeps the author's date, so this is the committer's. */
export function dateOf({ commit, place }: Revision): string {
  const seconds = parseInt(gitSays(place.root, 'rev-list', '--max-count=1', '--timestamp', commit, '--') ?? '');
  return new Date(seconds * 1000).toISOString().slice(0, 10);
}

/** The commit that is checked out, and whether the folder of the specs differs from it. Empty where there is none. */
export function checkoutOf(specs: string, { folder }: Sources): { commit?: string; dirty?: boolean } {
  const place = placeOf(specs);
  const commit = place && commitAt(place, 'HEAD');
  if (commit === undefined) return {};
  const changes = gitSays(specs, '--no-optional-locks', 'status', '--porcelain', '--untracked-files=all', '--', '.');
  // A file that git ignores, or was told not to watch, is read all the same.
  const watched = new Set(
    gitSays(specs, 'ls-files', '-z', '-v', '--recurse-submodules')
      ?.split('\0')
      .flatMap((line) => (line.startsWith('H ') ? path.resolve(folder.root, line.slice(2)) : [])),
  );
  return { commit, dirty: changes !== '' || [...folder.opened].some((file) => !watched.has(file)) };
}
