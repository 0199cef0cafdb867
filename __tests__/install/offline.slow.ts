import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { succeed, testInstalled } from '../support/installed';
import { readTree, ROOT, scratch, writeFiles } from '../support/project';

/** The tarball, unpacked by hand beside links to what it and the new project declare. `test:install` has npm do it. */

const manifestIn = (folder: string) => JSON.parse(fs.readFileSync(join(folder, 'package.json'), 'utf8'));
const project = scratch();
const modules = join(project, 'node_modules');
const installed = join(modules, 'lakeform');
let packed: Record<string, string>;

function link(target: string, at: string) {
  fs.mkdirSync(dirname(at), { recursive: true });
  fs.symlinkSync(target, at);
}

function linkPackages(ranges: object, into: string) {
  for (const name of Object.keys(ranges)) link(join(ROOT, 'node_modules', name), join(into, name));
}

function linkCommands(name: string) {
  for (const [command, file] of Object.entries<string>(manifestIn(join(modules, name)).bin ?? {})) {
    link(join(modules, name, file), join(modules, '.bin', command));
  }
}

beforeAll(async () => {
  // From a copy without scripts, since packing builds again, under the other tests' feet.
  const own = manifestIn(ROOT);
  const copy = writeFiles(scratch(), { 'package.json': JSON.stringify({ ...own, scripts: {} }) });
  for (const name of ['README.md', ...own.files.filter((entry: string) => !entry.startsWith('!'))]) {
    fs.cpSync(join(ROOT, name), join(copy, name), { recursive: true });
  }
  await succeed(copy, 'npm', 'pack', '--offline');
  fs.mkdirSync(installed, { recursive: true });
  await succeed(installed, 'tar', '-xzf', join(copy, `lakeform-${own.version}.tgz`), '--strip-components=1');
  packed = readTree(installed);
  linkPackages(own.dependencies, join(installed, 'node_modules'));
  fs.chmodSync(join(installed, own.bin.lakeform), 0o755);
  linkCommands('lakeform');
  writeFiles(project, { 'package.json': '{"dependencies": {"lakeform": "file:vendor/lakeform.tgz"}}' });
  await succeed(project, 'npx', '--no', '--', 'lakeform', 'init');
  const { dependencies, devDependencies } = manifestIn(project);
  const others = { ...dependencies, ...devDependencies };
  delete others.lakeform;
  linkPackages(others, modules);
  Object.keys(others).forEach(linkCommands);
});

testInstalled(() => project);

test('the package holds no benchmark, script, test or source', () => {
  const names = Object.keys(packed);
  expect(names).toEqual(expect.arrayContaining(['dist/index.d.ts', 'dist/runner.cjs', 'templates/workflow.yml']));
  expect(
    names.filter((name) => /^dist\/(bench|scripts|main\.)|__tests__|^(?!templates).*(?<!\.d)\.ts$/.test(name)),
  ).toEqual([]);
});

test('its code and types name only packages that it declares', () => {
  const { dependencies, peerDependencies } = manifestIn(installed);
  const named = Object.entries(packed)
    .filter(([name]) => /^dist\/.*\.(js|d\.ts)$/.test(name))
    .flatMap(([, text]) => [
      ...text.matchAll(/(?:(?:require|import)\(|^(?:import|export) .* from )["']((?:@[\w-]+\/)?[\w-]+)["'/]/gm),
    ])
    .map(([, name]) => name);
  expect(named).toEqual(expect.arrayContaining(['zod', 'cdktf']));
  expect(named.filter((name) => !(name in dependencies || name in peerDependencies))).toEqual([]);
});

test('nothing in it tells anyone to fetch Lakeform by name', () => {
  const byName = /(npx( -y| --yes)?|npm (i|install|add|exec)( -[\w-]+)*|(pnpm|yarn) (add|dlx)) lakeform(?![\w.-])/;
  expect(Object.keys(packed).filter((name) => byName.test(packed[name]))).toEqual([]);
});

test.each([
  ['file:vendor/lakeform.tgz', 'file:../vendor/lakeform.tgz'],
  ['git+file:///srv/lakeform.git#v1', 'git+file:///srv/lakeform.git#v1'],
  ['^0.1.0', undefined],
])('installed from %s, init in another folder names %s', async (source, expected) => {
  const manifest = manifestIn(project);
  const installer = { ...manifest, dependencies: { ...manifest.dependencies, lakeform: source } };
  writeFiles(project, { 'package.json': JSON.stringify(installer) });
  const output = await succeed(project, 'npx', '--no', '--', 'lakeform', 'init', 'other');
  const { dependencies } = manifestIn(join(project, 'other'));
  fs.rmSync(join(project, 'other'), { recursive: true });
  expect(dependencies.lakeform).toBe(expected);
  expect(output).toContain(expected ? `CI cannot reach ${expected}` : "npm install <the path of Lakeform's tarball");
});
