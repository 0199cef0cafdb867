import * as fs from 'node:fs';
import { join } from 'node:path';
import { checkoutOf } from '../../cli/shared/git-stamp';
import { loadSources } from '../../compiler';
import { compileFolder, lakeform, project, scratch, writeFiles } from '../support/project';
import { repository } from '../support/repository';

const table = (grants: string) => `tables: {t: {columns: [{name: a, type: int}], grants: {${grants}}}}`;
const checkout = (specs: string) => checkoutOf(specs, loadSources(specs));

async function report(cwd: string, ...args: string[]) {
  const file = join(scratch(), 'audit');
  const { code, output } = await lakeform(['audit', '--format', 'json', '-o', file, ...args], { cwd });
  expect(code === 0 ? '' : output).toBe('');
  const { access, ...rest } = JSON.parse(fs.readFileSync(file, 'utf8'));
  const readers = access.filter(({ securable, actions }) => securable === 'c.s.t' && actions.includes('read'));
  return { ...rest, readers: readers.map(({ principal }) => principal) };
}

test('outside git, and before the first commit, there is no commit', () => {
  expect(checkout(project(table('')))).toEqual({});
  const { specs } = repository();
  expect(checkout(writeFiles(specs, { 'lakeform.yaml': 'version: 1' }))).toEqual({});
});

test.each([
  ['a file outside the specs', { 'audit.html': '' }, false],
  ['an ignored file that is no spec', { 'specs/local.txt': '' }, false],
  ['an edited spec', { 'specs/a.yaml': table('finance: read') }, true],
  ['a new file', { 'specs/sql/new.sql': 'SELECT 1' }, true],
  ['a spec that git ignores', { 'specs/local.yaml': 'groups: {x: }' }, true],
])('whether the tree is dirty with %s', (_, files, dirty) => {
  const repo = repository();
  const commit = repo.commit(table(''), { '.gitignore': 'local.*' });
  writeFiles(repo.root, files);
  expect(checkout(repo.specs)).toEqual({ commit, dirty });
});

test('a SQL file that git ignores, or a spec that it does not watch, makes the tree dirty', () => {
  const { specs, git, commit } = repository();
  commit('views: {v: {sql_file: v.sql}}', { '.gitignore': 'v.sql', 'v.sql': 'SELECT 1 AS a' });
  expect(checkoutOf(specs, compileFolder(specs).sources).dirty).toBe(true);
  commit(table(''));
  git('update-index', '--assume-unchanged', 'specs/a.yaml');
  writeFiles(specs, { 'a.yaml': '' });
  expect(checkout(specs).dirty).toBe(true);
});

test('the audit carries its date and commit, and --at takes those of an earlier one', async () => {
  const { root, specs, commit } = repository();
  const first = commit(table('analysts: {privileges: read, expires: 2024-03-10}'), {}, '2024-03-01T12:00:00Z');
  const second = commit(table('finance: read'));
  writeFiles(specs, { 'b.yaml': 'groups: {x: }' });
  const [now, then, later, markdown] = await Promise.all([
    report(root, '--as-of', '2026-02-01'),
    report(root, '--at', 'HEAD~1'),
    report(root, '--at', first, '--as-of', '2024-03-11'),
    lakeform(['audit', '--format', 'markdown', '--as-of', '2026-02-01'], { cwd: root }),
  ]);
  expect(now).toMatchObject({ date: '2026-02-01', commit: second, dirty: true, readers: ['finance'] });
  expect(then).toMatchObject({ date: '2024-03-01', commit: first, dirty: false, readers: ['analysts'] });
  expect(then.expiring).toMatchObject([{ principal: 'analysts', daysLeft: 9, file: 'specs/a.yaml' }]);
  expect(later).toMatchObject({ date: '2024-03-11', commit: first, readers: [] });
  expect(markdown.output).toContain(`As of 2026-02-01, at commit ${second} with uncommitted changes.`);
}, 60_000);

test('--at refuses what it cannot audit', async () => {
  const { root, git, commit } = repository();
  git('commit', '--allow-empty', '-m', 'start');
  commit('tables: {t: {colums: []}}');
  commit(table(''));
  const results = await Promise.all(
    [['nothing'], ['HEAD~2'], ['HEAD~1'], ['HEAD', '--live']].map((args) =>
      lakeform(['audit', '--at', ...args], { cwd: root }),
    ),
  );
  expect(results).toMatchObject([
    { code: 2, output: expect.stringContaining('"nothing" is not a git commit here') },
    { code: 2, output: expect.stringContaining('"HEAD~2" has no specs in specs') },
    { code: 1, output: expect.stringContaining('specs/a.yaml:1') },
    { code: 2, output: expect.stringContaining("cannot be used with option '--live'") },
  ]);
}, 60_000);
