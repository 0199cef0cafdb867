import * as fs from 'node:fs';
import { join } from 'node:path';
import { baseEstates } from '../../cli/shared/git-base';
import { diffEstates } from '../../governance/diff';
import { LIMITS } from '../../model/limits';
import { compileFolder, filesOf, lakeform, scratch, writeFiles } from '../support/project';
import { repository } from '../support/repository';

const table = (grants: string) => `tables: {t: {columns: [{name: a, type: int}], grants: {${grants}}}}`;
const named = (name: string) => ({
  'lakeform.yaml': `version: 1\nname: ${name}\nwarehouse: wh\nenvironments: {prod: }`,
});

function compared(base: string, specs: string, options = {}) {
  const notes: string[] = [];
  const { estates, errors } = baseEstates(base, specs, options, (note) => notes.push(note));
  const { changes, destructive } = diffEstates(estates, compileFolder(specs).estates);
  const gainers = changes.filter(({ change, securable }) => change === 'gained' && securable === 'c.s.t');
  return { gainers: gainers.map(({ principal }) => principal), destructive, notes, errors };
}

/** On a branch that left main before main took the grant of analysts away. */
function behind() {
  const repo = repository();
  const fork = repo.commit(table('analysts: read'));
  repo.commit(table(''));
  repo.git('checkout', '-b', 'work', fork);
  repo.commit(table('analysts: read'), {
    'b.yaml': 'grants: [{principals: finance, tables: c.s.t, privileges: read}]',
  });
  return { ...repo, fork };
}

test('a branch that is behind shows its own change alone', () => {
  const { specs, fork } = behind();
  expect(compared('main', specs)).toMatchObject({
    gainers: ['finance'],
    notes: [`main has commits that HEAD lacks, so the comparison is with their merge base, ${fork.slice(0, 12)}`],
  });
  expect(compared(fork, specs)).toMatchObject({ gainers: ['finance'], notes: [] });
});

test('a merge that is not committed yet is not behind', () => {
  const { specs, git } = behind();
  git('merge', '--no-commit', 'main');
  writeFiles(specs, filesOf(table('analysts: read')));
  expect(compared('main', specs)).toMatchObject({ gainers: ['analysts', 'finance'], notes: [] });
});

test('a clone without the merge base compares with the commit itself, and says what to fetch', () => {
  const [{ root, git }, clone] = [behind(), scratch()];
  git('clone', '--depth=1', '--no-single-branch', `file://${root}`, clone);
  expect(compared('origin/main', join(clone, 'specs'))).toMatchObject({
    gainers: ['analysts', 'finance'],
    notes: [expect.stringMatching(/with origin\/main itself; run git fetch --unshallow/)],
  });
});

test("two commits of a pull request's merge are enough, as the workflow fetches them", () => {
  const [{ root, git }, clone] = [behind(), scratch()];
  git('checkout', 'main');
  git('merge', '--no-edit', 'work');
  git('clone', '--depth=2', `file://${root}`, clone);
  expect(compared('HEAD^1', join(clone, 'specs'))).toMatchObject({ gainers: ['finance'], notes: [] });
});

test.each([
  ['with its files', {}],
  ['and takes another name', named('other')],
])('a folder that moves %s is still compared, and not with its neighbour', (_, more) => {
  const { root, specs, commit } = repository();
  writeFiles(join(root, 'neighbour'), named('neighbour'));
  commit(`${table('analysts: read')}\nvolumes: {v: }`);
  for (const folder of [specs, join(root, 'neighbour')]) fs.rmSync(folder, { recursive: true });
  const moved = writeFiles(join(root, 'data', '[lake]'), filesOf(table('analysts: read'), more));
  expect(compared('main', moved)).toMatchObject({
    gainers: [],
    destructive: true,
    notes: ['main has these specs in specs'],
  });
});

test('a new project is not compared with one that stays, nor with a stranger that goes', () => {
  const { root, specs, commit } = repository();
  commit(table('analysts: read'));
  const copy = writeFiles(join(root, 'copy'), filesOf(table('analysts: read')));
  expect(compared('main', copy).notes).toEqual([expect.stringContaining('so everything is new')]);
  for (const folder of [specs, copy]) fs.rmSync(folder, { recursive: true });
  const stranger = writeFiles(join(root, 'new'), { ...named('other'), 'w.yaml': 'warehouses: {wh: }' });
  expect(compared('main', stranger).notes).toEqual([
    expect.stringContaining('main has specs in specs, which are gone'),
    expect.stringContaining('so everything is new'),
  ]);
  expect(compared('main', stranger).errors).toMatchObject([{ file: 'main:specs/lakeform.yaml' }]);
});

test('a folder that moves and leaves a link behind is still compared', () => {
  const { root, specs, commit } = repository();
  commit(table('analysts: read'));
  fs.renameSync(specs, join(root, 'real'));
  fs.symlinkSync('real', specs);
  expect(compared('main', specs)).toMatchObject({ gainers: [], notes: ['main has these specs in specs'] });
});

test('the specs of a submodule are part of the base, also once it is removed', () => {
  const [{ root, specs, git, commit }, team] = [repository(), repository()];
  writeFiles(team.root, { 't.yaml': `${table('analysts: read')}\nscope: c.s` });
  team.git('add', '.');
  team.git('commit', '-m', 'team');
  git('-c', 'protocol.file.allow=always', 'submodule', 'add', team.root, 'specs/team');
  commit('');
  expect(compared('main', specs)).toMatchObject({ gainers: [], destructive: false });
  git('rm', '-f', 'specs/team');
  expect(compared('main', specs)).toMatchObject({ destructive: true });
  fs.rmSync(join(root, '.git', 'modules'), { recursive: true });
  expect(() => compared('main', specs)).toThrow('the submodule "team" may hold specs');
  fs.mkdirSync(join(specs, 'team'));
  expect(compared('main', specs)).toMatchObject({ destructive: false });
});

test('a base that git cannot give in full, or that is no commit, is refused', () => {
  const { root, specs, git, commit } = repository();
  commit(table(''));
  expect(() => compared('^HEAD', specs)).toThrow('neither a folder nor a git commit');
  const id = git('rev-parse', 'HEAD:specs/a.yaml');
  fs.rmSync(join(root, '.git', 'objects', id.slice(0, 2), id.slice(2)));
  expect(() => compared('main', specs)).toThrow('git lacks the content of "a.yaml"');
});

test('a change cannot bring a folder with the name of its base, and a hook can run the diff', async () => {
  const { root, commit, git } = repository();
  commit(table(''));
  git('checkout', '-b', 'work');
  writeFiles(join(root, 'main'), filesOf(table('analysts: read')));
  commit(table('analysts: read'));
  const args = ['diff', '--specs', 'specs', '--base', 'main', '--fail-on', 'widened'];
  expect(await lakeform(args, { cwd: root, env: { GIT_DIR: '.git' } })).toMatchObject({
    code: 1,
    output: expect.stringContaining('analysts gains read on table c.s.t'),
  });
}, 60_000);

test.each([
  ['a spec that does not parse', { 'b.yaml': 'tables: {' }, 'b.yaml'],
  ['a project file that does not parse', { 'lakeform.yaml': 'name: [' }, 'lakeform.yaml'],
  ['a spec that is too large', { 'b.yaml': '#'.repeat(LIMITS.fileBytes + 1) }, 'b.yaml'],
])('the errors of a base with %s are given', (_, files, file) => {
  const { specs, commit } = repository();
  commit(table(''), files);
  writeFiles(specs, filesOf(table(''), { 'b.yaml': '' }));
  expect(compared('main', specs, { env: 'prod' }).errors).toMatchObject([
    { severity: 'error', file: `main:${specs}/${file}` },
  ]);
});
