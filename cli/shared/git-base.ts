import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { compile, type CompileOptions, loadSources, projectFile } from '../../compiler';
import { plural, quoted } from '../../model/common/text';
import type { Estate } from '../../model/estate';
import { LIMITS } from '../../model/limits';
import { UsageError } from '../../model/problems';

/** The specs that a change is compared with. */

function git(cwd: string, args: string[], input?: string): Buffer {
  return execFileSync('git', args, { cwd, input, maxBuffer: Infinity, stdio: 'pipe' });
}

/** Is told what the reader of the comparison should know about its base. */
type Note = (text: string) => void;

/** The id of the commit that a name stands for, in the repository of the specs. */
export function commitOf(ref: string, specs: string): string | undefined {
  try {
    return git(specs, ['rev-parse', '--verify', '--end-of-options', `${ref}^{commit}`])
      .toString()
      .trim();
  } catch {
    return undefined;
  }
}

/** Writes the specs of a commit into a folder, straight from git's objects: no checkout, index, filter or hook. */
function extract(commit: string, specs: string, target: string): void {
  const entries = git(specs, ['ls-tree', '-r', '-l', '-z', commit, '--', '.'])
    .toString()
    .split('\0')
    .flatMap((line) => {
      const [, mode, id, size, name] = /^(\d+) blob (\w+) +(\d+)\t(.+)$/s.exec(line) ?? [];
      const isSafe = name !== undefined && !name.split('/').includes('..') && Number(size) <= LIMITS.fileBytes;
      return isSafe ? [{ isLink: mode === '120000', id, size: Number(size), file: path.join(target, name) }] : [];
    });
  const blobs = git(specs, ['cat-file', '--batch'], entries.map(({ id }) => `${id}\n`).join(''));
  // For each blob, git prints a line of header, the content, and a newline.
  let offset = 0;
  const contents = entries.map((entry) => {
    const start = blobs.indexOf('\n', offset) + 1;
    offset = start + entry.size + 1;
    fs.mkdirSync(path.dirname(entry.file), { recursive: true });
    return { ...entry, content: blobs.subarray(start, start + entry.size) };
  });
  // Links come last, so that nothing is written through one.
  for (const { file, content } of contents.filter(({ isLink }) => !isLink)) fs.writeFileSync(file, content);
  for (const { file, content } of contents.filter(({ isLink }) => isLink)) fs.symlinkSync(content, file);
}

function estatesIn(folder: string, label: string, options: CompileOptions, note: Note): Estate[] {
  const sources = loadSources(folder, label);
  if (options.env !== undefined && !sources.environments.has(options.env)) return [];
  const { estates, problems } = compile(sources, options);
  const errors = problems.filter(({ severity }) => severity === 'error').length;
  if (errors > 0) note(`the base has ${plural(errors, 'error')}; what they leave out is shown as new`);
  return estates;
}

/** The specs as a commit has them. They pass through a private temporary folder, which is removed. */
export function commitEstates(
  { ref, commit }: { ref: string; commit: string },
  specs: string,
  options: CompileOptions,
  note: Note,
): Estate[] {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'lakeform-base-'));
  try {
    extract(commit, specs, scratch);
    if (projectFile(scratch)) return estatesIn(scratch, `${ref}:${specs}`, options, note);
    note(`${ref} has no specs in ${specs}, so everything is new`);
    return [];
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}

/** @param base a folder of specs, a checkout that holds them where this one does, or a git commit */
export function baseEstates(base: string, specs: string, options: CompileOptions): Estate[] {
  const note: Note = (text) => console.error(`lakeform: ${text}`);
  const folder = [base, path.join(base, path.relative('.', specs))].find(
    (candidate) => projectFile(candidate) && (candidate === base || !path.relative(base, candidate).startsWith('..')),
  );
  if (folder !== undefined) return estatesIn(folder, folder, options, note);
  const commit = commitOf(base, specs);
  if (commit === undefined) {
    throw new UsageError(`${quoted(base)} is neither a folder nor a git commit here; in CI, fetch it first`);
  }
  return commitEstates({ ref: base, commit }, specs, options, note);
}
