import path from 'node:path';
import { compile, type CompileOptions, loadSources, projectFile, type Sources } from '../../compiler';
import { plural, quoted } from '../../model/common/text';
import type { Estate } from '../../model/estate';
import { type Problem, Problems, UsageError } from '../../model/problems';
import { SourceFile } from '../../model/source/file';
import { Origin } from '../../model/source/origin';
import { commitAt, gitSays, placeOf } from './git';
import { type Note, printNote, type Revision, vacated, withSpecsAt } from './git-specs';

/** The specs that a change is compared with. */

export interface Base {
  estates: Estate[];
  /** Why the estates may lack some of what the base says. */
  errors: Problem[];
}

/** The commit that a name stands for, in the repository of the specs. */
export function revisionOf(ref: string, specs: string): Revision | undefined {
  const place = placeOf(specs);
  const commit = place && commitAt(place, ref);
  return place && commit !== undefined ? { ref, commit, place } : undefined;
}

/** What to do about a name that is no commit. */
export function adviceFor(specs: string): string {
  return placeOf(specs)
    ? 'in CI, fetch it first'
    : `git finds no repository that it trusts in ${specs}; see git status`;
}

/** Where the working tree's history left that of a commit. What the commit has gained since is no change of ours. */
function mergeBase(revision: Revision, note: Note): Revision {
  const { ref, commit, place } = revision;
  // The working tree of an unfinished merge holds both sides.
  const heads = ['HEAD', ...(commitAt(place, 'MERGE_HEAD') === undefined ? [] : ['MERGE_HEAD'])];
  const shared = gitSays(place.root, 'merge-base', commit, ...heads);
  if (shared === commit) return revision;
  if (shared !== undefined) {
    const short = shared.slice(0, 12);
    note(`${ref} has commits that HEAD lacks, so the comparison is with their merge base, ${short}`);
    return { ref: short, commit: shared, place };
  }
  const isShallow = gitSays(place.root, 'rev-parse', '--is-shallow-repository') === 'true';
  const advice = isShallow ? '; run git fetch --unshallow, or check out with fetch-depth: 0' : '';
  note(`${ref} and HEAD have no merge base here, so the comparison is with ${ref} itself${advice}`);
  return revision;
}

function baseOf(sources: Sources, options: CompileOptions, note: Note): Base {
  // An environment that the base lacks may be one of its own under another name.
  const lacksEnvironment = sources.project && options.env !== undefined && !sources.environments.has(options.env);
  const { estates, problems } = compile(sources, lacksEnvironment ? { ...options, env: undefined } : options);
  const errors = problems.filter(({ severity }) => severity === 'error');
  if (errors.length > 0) note(`the base has ${plural(errors.length, 'error')}; what they leave out is shown as new`);
  return { estates, errors };
}

/** The specs at the merge base of a commit and HEAD. */
export function commitEstates(revision: Revision, specs: string, options: CompileOptions, note: Note): Base {
  const from = mergeBase(revision, note);
  const base = withSpecsAt(from, { specs, prefix: `${from.ref}:`, note }, (sources) => baseOf(sources, options, note));
  if (base) return base;
  note(`${from.ref} has no specs in ${specs}, so everything is new`);
  // Specs that are gone may be these, moved and changed past knowing.
  const problems = new Problems();
  for (const folder of vacated(from)) {
    const at = Origin.at(new SourceFile(`${from.ref}:${folder}lakeform.yaml`, '', folder), 0);
    problems.add('missing-file', at, `these specs are gone, and cannot be matched with ${specs}`);
  }
  return { estates: [], errors: problems.all };
}

/** @param base a folder of specs, a checkout that holds them where this one does, or a git commit */
export function baseEstates(base: string, specs: string, options: CompileOptions, note = printNote): Base {
  const folder = [base, path.join(base, path.relative('.', specs))].find(
    (candidate) => projectFile(candidate) && (candidate === base || !path.relative(base, candidate).startsWith('..')),
  );
  const revision = revisionOf(base, specs);
  // A change must not bring along the specs that it is compared with.
  const isPlanted = revision && folder !== undefined && gitSays('.', '--literal-pathspecs', 'ls-files', '--', folder);
  if (isPlanted) note(`${base} is a commit and a folder in this repository, and the comparison is with the commit`);
  else if (folder !== undefined) return baseOf(loadSources(folder), options, note);
  if (!revision) {
    throw new UsageError(`${quoted(base)} is neither a folder nor a git commit here; ${adviceFor(specs)}`);
  }
  return commitEstates(revision, specs, options, note);
}
