import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { loadSources, projectFile, type Sources } from '../../compiler';
import { listed, quoted, unique } from '../../model/common/text';
import { UsageError } from '../../model/problems';
import { childOf } from '../../model/source/nodes';
import { blobsOf, extract, type Place } from './git';

/** The specs as a commit has them. */

/** Is told what the reader of a report should know about the specs behind it. */
export type Note = (text: string) => void;

export const printNote: Note = (text) => console.error(`lakeform: ${text}`);

export interface Revision {
  /** What messages call the commit. */
  ref: string;
  commit: string;
  /** Where the specs are now. */
  place: Place;
}

/** Whether a submodule is not checked out, so that the specs of today have nothing of it either. */
function isIdle({ root, folder }: Place, name: string): boolean {
  const checkout = path.join(root, folder, name);
  return fs.existsSync(checkout) && fs.statSync(checkout).isDirectory() && fs.readdirSync(checkout).length === 0;
}

/** The folder passes through a private temporary one, which is removed. Undefined when it holds no project. */
function withFolder<T>(commit: string, place: Place, label: string, use: (sources: Sources) => T): T | undefined {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'lakeform-base-'));
  try {
    const unread = extract(commit, place, scratch);
    if (!projectFile(scratch)) return undefined;
    const lacking = unread.find((name) => !isIdle(place, name));
    if (lacking !== undefined) {
      throw new UsageError(
        `the submodule ${quoted(lacking)} may hold specs, and git lacks what ${commit.slice(0, 12)} has of it; fetch it first`,
      );
    }
    return use(loadSources(scratch, label));
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}

/** The project's name and the text of each spec. Two versions of one project have some of these in common. */
function traitsOf({ project, documents }: Sources): string[] {
  const name = childOf(project?.node, 'name');
  return [...(name?.kind === 'scalar' ? [name.text] : []), ...documents.map(({ file }) => file.text)];
}

/** The folders of the commit whose project has since left them. */
export function vacated({ commit, place: { root } }: Revision): string[] {
  const folders = blobsOf(commit, { root, folder: '' }).flatMap(
    ({ name }) => /^(.*\/|)lakeform\.ya?ml$/s.exec(name)?.[1] ?? [],
  );
  const isKept = (folder: string): boolean => !!projectFile(folder) && !fs.lstatSync(folder).isSymbolicLink();
  return unique(folders).filter((folder) => !isKept(path.resolve(root, folder)));
}

/** Of several folders, the one that has most in common with the specs of today. */
function likest(folders: readonly string[], { commit, place }: Revision, specs: string): string | undefined {
  if (folders.length === 0 || !projectFile(specs)) return undefined;
  const now = new Set(traitsOf(loadSources(specs)));
  const shared = (sources: Sources): number => traitsOf(sources).filter((trait) => now.has(trait)).length;
  const scores = folders.map((folder) => withFolder(commit, { ...place, folder }, folder, shared) ?? 0);
  const most = Math.max(1, ...scores);
  const best = folders.filter((_, index) => scores[index] === most);
  return best.length === 1 ? best[0] : undefined;
}

/**
 * Finds the specs also where their folder has moved since. Undefined when the commit has none.
 *
 * @param prefix what messages put before the folder's name
 */
export function withSpecsAt<T>(
  revision: Revision,
  { specs, prefix = '', note }: { specs: string; prefix?: string; note: Note },
  use: (sources: Sources) => T,
): T | undefined {
  const { ref, commit, place } = revision;
  const here = withFolder(commit, place, prefix + specs, use);
  if (here !== undefined) return here;
  const named = (folder: string): string => folder.slice(0, -1) || '.';
  const folders = vacated(revision);
  const folder = likest(folders, revision, specs);
  if (folder !== undefined) {
    note(`${ref} has these specs in ${named(folder)}`);
    return withFolder(commit, { ...place, folder }, prefix + named(folder), use);
  }
  if (folders.length > 0) {
    note(`${ref} has specs in ${listed(folders.map(named))}, which are gone and cannot be matched with ${specs}`);
  }
  return undefined;
}
