import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { LIMITS } from '../../model/limits';

/** Reads git's objects, and changes nothing in the repository. */

function git(cwd: string, args: string[], input?: string): Buffer {
  return execFileSync('git', args, { cwd, input, maxBuffer: Infinity, stdio: 'pipe' });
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

export function commitAt({ root }: Place, ref: string): string | undefined {
  return gitSays(root, 'rev-parse', '--verify', '--end-of-options', `${ref}^{commit}`);
}

export interface Blob {
  /** From the folder that was listed. */
  name: string;
  id: string;
  size: number;
  isLink: boolean;
}

export function blobsOf(commit: string, { root, folder }: Place): Blob[] {
  return git(root, ['--literal-pathspecs', 'ls-tree', '-r', '-l', '-z', commit, '--', folder || '.'])
    .toString()
    .split('\0')
    .flatMap((line) => {
      const [, mode, id, size, name] = /^(\d+) blob (\w+) +(\d+)\t(.+)$/s.exec(line) ?? [];
      if (id === undefined || name === undefined || name.split('/').includes('..')) return [];
      return [{ name: name.slice(folder.length), id, size: Number(size), isLink: mode === '120000' }];
    });
}

/** Writes a folder of a commit into another, straight from git's objects: no checkout, index, filter or hook. */
export function extract(commit: string, place: Place, target: string): void {
  const blobs = blobsOf(commit, place).map((blob) => ({ ...blob, file: path.join(target, blob.name) }));
  for (const { file } of blobs) fs.mkdirSync(path.dirname(file), { recursive: true });
  const wanted = blobs.filter(({ size }) => size <= LIMITS.fileBytes);
  const printed = git(place.root, ['cat-file', '--batch'], wanted.map(({ id }) => `${id}\n`).join(''));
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
}
