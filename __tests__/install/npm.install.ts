import * as fs from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { succeed, testInstalled } from '../support/installed';
import { ROOT, scratch, writeFiles } from '../support/project';

/** The two ways to install, done by npm in empty folders. It needs a registry for the dependencies. */

const MINUTES = 60_000;
const source = scratch();

beforeAll(async () => {
  // The checkout as it is now, committed or not.
  const names = await succeed(ROOT, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const name of names.split('\0').filter((name) => name && name !== 'node_modules')) {
    if (fs.existsSync(join(ROOT, name))) fs.cpSync(join(ROOT, name), join(source, name));
  }
  await succeed(source, 'git', 'init');
  await succeed(source, 'git', 'add', '.');
  await succeed(source, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '-m', 'source');
  fs.symlinkSync(join(ROOT, 'node_modules'), join(source, 'node_modules'));
  writeFiles(source, { 'dist/stale.js': '' });
});

async function tarball(project: string) {
  await succeed(project, 'npm', 'pack', source);
  return `./${fs.readdirSync(project).find((name) => name.endsWith('.tgz'))}`;
}

describe.each([
  ['a tarball', tarball],
  ['a git URL', async () => `git+${pathToFileURL(source)}`],
])('from %s', (_, locate) => {
  const project = scratch();

  beforeAll(async () => {
    const location = await locate(project);
    await succeed(project, 'npm', 'init', '-y');
    await succeed(project, 'npm', 'install', location);
    await succeed(project, 'npx', '--no', '--', 'lakeform', 'init');
    await succeed(project, 'npm', 'install');
    // As the workflow does.
    await succeed(project, 'npm', 'ci');
  }, 20 * MINUTES);

  testInstalled(() => project);

  test('the package has no file of an earlier build, and no cdktf of its own', () => {
    const has = (name: string) => fs.existsSync(join(project, 'node_modules', 'lakeform', name));
    const names = ['dist/index.js', 'dist/stale.js', 'node_modules/cdktf', 'node_modules/constructs'];
    expect(names.filter(has)).toEqual(['dist/index.js']);
  });
});
