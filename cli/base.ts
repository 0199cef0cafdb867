import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { compile, type CompileOptions } from '../compiler';
import type { Estate } from '../compiler/estate';
import { LIMITS } from '../compiler/limits';
import { loadSources, projectFile } from '../compiler/load';
import { UsageError } from '../compiler/problems';
import { plural, quoted } from '../compiler/text';

/** The specs that a change is compared with. */

function git(cwd: string, args: string[], input?: string): Buffer {
  return execFileSync('git', args, { cwd, input, maxBuffer: Infinity, stdio: 'pipe' });
}

/** Writes the specs of a commit into a folder, straight from git's objects: no checkout, index, filter or hook. */
function extract(ref: string, specs: string, target: string): void {
  let commit: string;
  try {
    commit = git(specs, ['rev-parse', '--verify', '--end-of-options', `${ref}^{commit}`])
      .toString()
      .trim();
  } catch {
    throw new UsageError(`${quoted(ref)} is neither a folder nor a git commit here; in CI, fetch it first`);
  }
  const entries = git(specs, ['ls-tree', '-r', '-l', '-z', commit, '--', '.'])
    .toString()
    .split('\0')
    .flatMap((line) => {
      const [, mode, id, size, name] = /^(\d+) blob (\w+) +(\d+)\t(.+)$/s.exec(line) ?? [];
      const isSafe = name !== undefined && !name.split('/').includes('..') && Number(size) <= LIMITS.fileBytes;
      return isSafe ? [{ isLink: mode === '120000', id, size: Number(size), file: path.join(target, name) }] : [];
    });
  const blobs = git(specs, ['cat-file', '--batch'], entries.map(({ id }) => `${id}\n`).join(''));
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

function estatesIn(folder: string, label: string, options: CompileOptions): Estate[] {
  const sources = loadSources(folder, label);
  if (options.env !== undefined && !sources.environments.has(options.env)) return [];
  const { estates, problems } = compile(sources, options);
  const errors = problems.filter(({ severity }) => severity === 'error').length;
  if (errors > 0) {
    console.error(`lakeform: the base has ${plural(errors, 'error')}; what they leave out is shown as new`);
  }
  return estates;
}

/** @param base a folder of specs, a checkout that holds them where this one does, or a git commit */
export function baseEstates(base: string, specs: string, options: CompileOptions): Estate[] {
  const folder = [base, path.join(base, path.relative('.', specs))].find(
    (candidate) => projectFile(candidate) && (candidate === base || !path.relative(base, candidate).startsWith('..')),
  );
  if (folder !== undefined) return estatesIn(folder, folder, options);
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'lakeform-base-'));
  try {
    extract(base, specs, scratch);
    if (projectFile(scratch)) return estatesIn(scratch, `${base}:${specs}`, options);
    console.error(`lakeform: ${base} has no specs in ${specs}, so everything is new`);
    return [];
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}
