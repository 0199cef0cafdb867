import * as fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { BASE, filesOf, lakeform, project, scratch, writeFiles } from '../support/project';
import { start } from '../support/running';

const CLEAN = '0 errors, 0 warnings\n';
const ownedBy = (owner: string) => `volumes: {c.s.v: {owner: ${owner}}}\n`;

function watching(cwd: string, ...flags: string[]) {
  const running = start(['validate', '--watch', '--specs', '.', ...flags], cwd);
  const { seen, until } = running;
  const runs = () => seen.stderr.split('watching').length - 1;
  /** Makes a change, and waits for a run that says this. */
  async function after(change: () => unknown, expected: string) {
    const [out, err, before] = [seen.stdout.length, seen.stderr.length, runs()];
    change();
    await until(() => runs() > before && (seen.stdout.slice(out) + seen.stderr.slice(err)).includes(expected));
  }
  return { ...running, runs, after, ready: (expected = CLEAN) => after(() => {}, expected) };
}

test('a save, a save by renaming, a new folder and a deletion each run the checks again', async () => {
  const folder = project('');
  const { ready, after, runs } = watching(folder);
  await ready();
  await after(() => writeFiles(folder, { 'a.yaml': ownedBy('first') }), '"first" is not declared');
  for (const owner of ['again', 'twice']) {
    await after(() => {
      writeFiles(folder, { 'a.yaml.tmp': ownedBy(owner) });
      fs.renameSync(join(folder, 'a.yaml.tmp'), join(folder, 'a.yaml'));
    }, `"${owner}" is not declared`);
  }
  await after(() => fs.rmSync(join(folder, 'a.yaml')), CLEAN);
  await after(() => writeFiles(folder, { 'new/deep/b.yml': ownedBy('deep') }), 'new/deep/b.yml:1:26');
  await after(() => writeFiles(folder, { 'new/deep/b.yml': ownedBy('finance') }), CLEAN);
  expect(runs()).toBe(7);
});

test.each(['v.sql', '.hidden/v.txt'])('%s is watched once a spec names it, even before it exists', async (name) => {
  const folder = project(`views: {v: {sql_file: ${name}}}`);
  const { ready, after, seen } = watching(folder);
  await ready('missing-file');
  await after(() => writeFiles(folder, { [name]: 'SELECT * FROM c.s.nothing' }), `${name}:1:15`);
  await after(() => writeFiles(folder, { [name]: 'SELECT 1 AS one' }), '0 errors');
  expect(seen.stdout.match(/^\d errors?/gm)).toEqual(['1 error', '1 error', '0 errors']);
});

test('it outlives a broken lakeform.yaml, a missing one and a missing folder', async () => {
  const cwd = scratch();
  const folder = join(cwd, 'specs');
  const { ready, after, seen } = watching(cwd, '--specs', 'specs');
  await ready('there is no lakeform.yaml in specs');
  await after(() => writeFiles(folder, filesOf('')), CLEAN);
  await after(() => writeFiles(folder, { 'lakeform.yaml': 'version: [' }), 'yaml-syntax');
  await after(() => fs.rmSync(join(folder, 'lakeform.yaml')), 'there is no lakeform.yaml');
  await after(() => fs.rmSync(folder, { recursive: true }), 'there is no lakeform.yaml');
  await after(() => writeFiles(folder, BASE), CLEAN);
  expect(seen.stderr).not.toMatch(/^\s+at /m);
});

test('saves that come together are one run', async () => {
  const folder = project('');
  const { ready, after, runs } = watching(folder);
  await ready();
  const many = Array.from({ length: 20 }, (_, n) => [`${n}.yaml`, `volumes: {c.s.v${n}: {owner: nobody}}`]);
  await after(() => writeFiles(folder, Object.fromEntries(many)), '20 errors');
  expect(runs()).toBe(2);
});

test.each(['out/report.json', 'report.yaml'])('neither its own %s nor an unread file starts a run', async (name) => {
  const folder = project('');
  const { ready, after, runs } = watching(folder, '--format', 'json', '-o', name);
  await ready('watching');
  writeFiles(folder, { 'notes.log': 'x', '.a.yaml.swp': 'x', 'cdktf.out/a.yaml': 'x' });
  // Room for a wrong run to show. A slow machine cannot make this fail.
  await sleep(1000);
  expect(runs()).toBe(1);
  await after(() => writeFiles(folder, { 'a.yaml': ownedBy('nobody') }), 'watching');
  expect(JSON.parse(fs.readFileSync(join(folder, name), 'utf8')).problems[0].code).toBe('unknown-principal');
});

test.each(['SIGINT', 'SIGTERM'] as const)('%s ends it with exit code 0, whatever it last found', async (signal) => {
  const { ready, child, ended } = watching(project(ownedBy('nobody')));
  await ready('1 error');
  child.kill(signal);
  expect(await ended).toBe(0);
});

test('a wrong date is refused at once', async () => {
  expect(await lakeform(['validate', '--watch', '--as-of', 'soon'], { cwd: project('') })).toEqual({
    code: 2,
    output: expect.stringContaining('is not a date'),
  });
});
