import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { quoted } from '../../model/common/text';
import { LIMITS } from '../../model/limits';
import { UsageError } from '../../model/problems';

/** Reads git's objects, and changes nothing in the repository. */

/** A hook gets variables that hold only where it starts, and git runs in other folders here. */
function environment(): NodeJS.ProcessEnv {
  const { GIT_DIR, GIT_WORK_TREE = '.', GIT_INDEX_FILE, ...others } = process.env;
  return {
    ...others,
    ...(GIT_DIR && { GIT_DIR: path.resolve(GIT_DIR), GIT_WORK_TREE: path.resolve(GIT_WORK_TREE) }),
    ...(GIT_INDEX_FILE && { GIT_INDEX_FILE: path.resolve(GIT_INDEX_FILE) }),
  };
}

function git(cwd: string, args: string[], input?: string): Buffer {
  return execFileSync('git', args, { cwd, input, env: environment(), maxBuffer: Infinity, stdio: 'pipe' });
}

/** What git prints, or undefined when it fails. */
export function gitSays(cwd: string, ...args: string[]): string | undefined {
  try {
    return git(cwd, args).toString().replace(/\n$/, '');
  } catch {
    return undefined;
  }
}

/** A folder in a repository. It need not be in the working tree. */
export interface Place {
  root: string;
  /** From the root, with a slash at its end. Empty for the root itself. */
  folder: string;
  /** What tells git where the objects are, when they are a submodule's. */
  flags?: string[];
}

export function placeOf(folder: string): Place | undefined {
  const absolute = path.resolve(folder);
  if (!fs.existsSync(absolute)) {
    const above = placeOf(path.dirname(absolute));
    return above && { ...above, folder: `${above.folder}${path.basename(absolute)}/` };
  }
  const root = gitSays(absolute, 'rev-parse', '--show-toplevel');
  return root === undefined ? undefined : { root, folder: gitSays(absolute, 'rev-parse', '--show-prefix') ?? '' };
}

export function commitAt({ root, flags = [] }: Place, ref: string): string | undefined {
  const id = gitSays(root, ...flags, 'rev-parse', '--verify', '--end-of-options', `${ref}^{commit}`);
  // git also takes ^HEAD, which leaves commits out and names none.
  return id?.startsWith('^') ? undefined : id;
}

export interface Blob {
  /** From the folder that was listed. */
  name: string;
  id: string;
  /** Not a number for a submodule, and for a file whose content git lacks. */
  size: number;
  isLink: boolean;
  isSubmodule: boolean;
}

export function blobsOf(commit: string, { root, folder, flags = [] }: Place): Blob[] {
  return git(root, [...flags, '--literal-pathspecs', 'ls-tree', '-r', '-l', '-z', commit, '--', folder || '.'])
    .toString()
    .split('\0')
    .flatMap((line) => {
      const [, mode, id, size, name] = /^(\d+) \w+ (\w+) +(\S+)\t(.+)$/s.exec(line) ?? [];
      if (id === undefined || name === undefined || name.split('/').includes('..')) return [];
      const [isLink, isSubmodule] = [mode === '120000', mode === '160000'];
      return [{ name: name.slice(folder.length), id, size: Number(size), isLink, isSubmodule }];
    });
}

/** Where the objects of a submodule are: in its checkout, or where git keeps them once that is gone. */
function submoduleAt({ root, folder, flags = [] }: Place, { name, id }: Blob): Place | undefined {
  const kept = gitSays(root, ...flags, 'rev-parse', '--git-path', `modules/${folder}${name}`) ?? '';
  return [path.join(root, folder, name, '.git'), path.resolve(root, kept)]
    .map((objects) => ({ root, folder: '', flags: [`--git-dir=${objects}`, `--work-tree=${root}`] }))
    .find((candidate) => commitAt(candidate, id));
}

/**
 * Writes a folder of a commit into another, straight from git's objects: no checkout, index, filter or hook.
 *
 * @returns the submodules in it that cannot be read here
 */
export function extract(commit: string, place: Place, target: string): string[] {
  const all = blobsOf(commit, place).map((blob) => ({ ...blob, file: path.join(target, blob.name) }));
  const blobs = all.filter(({ isSubmodule }) => !isSubmodule);
  const lost = blobs.find(({ size }) => Number.isNaN(size));
  if (lost) throw new UsageError(`git lacks the content of ${quoted(lost.name)} in ${commit}; fetch it first`);
  const unread = all
    .filter(({ isSubmodule }) => isSubmodule)
    .flatMap((entry) => {
      const inner = submoduleAt(place, entry);
      return inner ? extract(entry.id, inner, entry.file).map((name) => `${entry.name}/${name}`) : [entry.name];
    });
  for (const { file } of blobs) fs.mkdirSync(path.dirname(file), { recursive: true });
  const wanted = blobs.filter(({ size }) => size <= LIMITS.fileBytes);
  const printed = git(
    place.root,
    [...(place.flags ?? []), 'cat-file', '--batch'],
    wanted.map(({ id }) => `${id}\n`).join(''),
  );
  // For each blob, git prints a line of header, the content, and a newline.
  let offset = 0;
  const contents = wanted.map((blob) => {
    const start = printed.indexOf('\n', offset) + 1;
    offset = start + blob.size + 1;
    return { ...blob, content: printed.subarray(start, start + blob.size) };
  });
  // The compiler refuses such a file by its size alone, and would not miss one that was left out.
  for (const { file } of blobs.filter(({ size }) => size > LIMITS.fileBytes)) {
    fs.writeFileSync(file, '');
    fs.truncateSync(file, LIMITS.fileBytes + 1);
  }
  // Links come last, so that nothing is written through one.
  for (const { file, content } of contents.filter(({ isLink }) => !isLink)) fs.writeFileSync(file, content);
  for (const { file, content } of contents.filter(({ isLink }) => isLink)) fs.symlinkSync(content, file);
  return unread;
}
