import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { type Files, filesOf, scratch, writeFiles } from './project';

/** A git repository in a scratch folder, on the branch `main`, that heeds none of the machine's settings. */
export function repository() {
  const root = scratch();
  const run = (date: string, args: string[]) =>
    execFileSync('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.com', ...args], {
      cwd: root,
      stdio: 'pipe',
      env: { ...process.env, GIT_CONFIG_GLOBAL: '/dev/null', GIT_CONFIG_NOSYSTEM: '1', GIT_COMMITTER_DATE: date },
    })
      .toString()
      .trim();
  const git = (...args: string[]) => run('2026-01-15T12:00:00Z', args);
  const specs = join(root, 'specs');
  git('init', '-b', 'main');
  return {
    root,
    specs,
    git,
    /** Writes the specs, commits all that there is, and gives the commit's id. */
    commit(spec: string | Files, more: Files = {}, date = '2026-01-15T12:00:00Z') {
      writeFiles(specs, filesOf(spec, more));
      git('add', '.');
      run(date, ['commit', '--allow-empty', '-m', 'specs']);
      return git('rev-parse', 'HEAD');
    },
  };
}
