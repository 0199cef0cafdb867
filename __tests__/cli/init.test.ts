import * as fs from 'node:fs';
import { join } from 'node:path';
import { compileFolder, type Files, lakeform, readTree, ROOT, scratch, writeFiles } from '../support/project';

async function init(files: Files, ...args: string[]) {
  const cwd = writeFiles(scratch(), files);
  return { cwd, ...(await lakeform(['init', ...args], { cwd })), tree: readTree(cwd) };
}

test('init writes a project, and a second run changes nothing', async () => {
  const { cwd, code, output, tree } = await init({});
  expect([code, Object.keys(tree)]).toEqual([
    0,
    [
      '.github/workflows/lakeform.yml',
      '.gitignore',
      '.vscode/extensions.json',
      '.vscode/settings.json',
      'cdktf.json',
      'main.ts',
      'package.json',
      'specs/lakeform.yaml',
      'specs/platform.yaml',
      'specs/sales.yaml',
      'tsconfig.json',
    ],
  ]);
  expect(tree['.github/workflows/lakeform.yml']).toBe(fs.readFileSync(join(ROOT, 'templates/workflow.yml'), 'utf8'));
  // A clone is no source that a project could name.
  expect(JSON.parse(tree['package.json']).dependencies).not.toHaveProperty('lakeform');
  expect(output).toMatch(/Next:\n {2}npm pack .*\n {2}npm install \.\/lakeform-[\d.]+tgz\n.* validate\n/);
  expect((await lakeform(['init'], { cwd })).output).toMatch(/^Every file is in place/);
  expect(readTree(cwd)).toEqual(tree);
});

test.each([
  ['a/Shop Data', 'shop_data', "cd 'a/Shop Data'"],
  ["café's $&", 'cafe_s', String.raw`cd 'café'\''s $&'`],
  ['2027', 'my_project', 'cd 2027'],
  ['null', 'my_project', 'cd null'],
])('in %j the project is %s, and has no problem', async (folder, name, step) => {
  const { cwd, output } = await init({}, folder);
  const { estates, problems } = compileFolder(join(cwd, folder, 'specs'));
  expect(problems).toEqual([]);
  expect(estates.map(({ project, environment, catalogs }) => [project, environment, ...catalogs.keys()])).toEqual([
    [name, 'dev', `${name}_dev`],
    [name, 'prod', `${name}_prod`],
  ]);
  expect(output).toContain(`  ${step}\n`);
});

test('a file of the same name stops it, unless it is forced', async () => {
  const files = { 'main.ts': 'mine', 'package.json': '{"name": "mine"}' };
  expect(await init(files)).toMatchObject({ code: 2, output: expect.stringMatching(/main\.ts.*--force/) });
  expect((await init(files)).tree).toEqual(files);
  const { output, tree } = await init(files, '--force');
  expect([output, tree['main.ts']]).toEqual([
    expect.stringContaining('replaced main.ts'),
    expect.stringContaining('stacksFromSpecs'),
  ]);
  expect(JSON.parse(tree['package.json']).name).toBe('mine');
});

test('files that other tools use are added to, in their own style', async () => {
  const manifest = {
    type: 'module',
    scripts: { test: 'x' },
    devDependencies: { cdktf: '0.21.0', lakeform: 'file:l.tgz' },
  };
  const { code, output, tree } = await init({
    'package.json': JSON.stringify(manifest, undefined, '\t'),
    '.gitignore': 'node_modules\r\n.env',
    '.vscode/settings.json': '{"yaml.schemas": {"other.json": "o.yaml"}}',
    '.vscode/extensions.json': '{"recommendations": ["mine"]}',
  });
  expect([code, output]).toEqual([0, expect.stringContaining('Next:\n  npm install\n')]);
  const merged = JSON.parse(tree['package.json']);
  expect(merged).toMatchObject({ ...manifest, scripts: { test: 'x', lakeform: 'lakeform' } });
  expect(Object.keys(merged.dependencies)).toEqual(['@cdktf/provider-databricks', 'constructs']);
  expect(tree['package.json']).toMatch(/^\{\n\t"type"/);
  expect(tree['.gitignore']).toBe(
    'node_modules\r\n.env\r\ncdktf.out/\r\n/preview/\r\n.terraform/\r\n*.tfstate\r\n*.tfstate.*\r\n',
  );
  expect(Object.keys(JSON.parse(tree['.vscode/settings.json'])['yaml.schemas'])).toEqual([
    'other.json',
    './node_modules/lakeform/dist/lakeform.schema.json',
  ]);
  expect(JSON.parse(tree['.vscode/extensions.json']).recommendations).toEqual(['mine', 'redhat.vscode-yaml']);
});

test('what cannot be merged is kept, even when forced, and is named', async () => {
  const settings = '{\n  // mine\n}\n';
  const files = { '.vscode/settings.json': settings, 'package.json': '{"scripts": {"lakeform": "mine"}}' };
  const { output, tree } = await init(files, '--force');
  expect([tree['.vscode/settings.json'], JSON.parse(tree['package.json']).scripts]).toEqual([
    settings,
    { lakeform: 'mine' },
  ]);
  expect(output).toMatch(/keeps its own script[^]*left alone\. Add: \{"yaml\.schemas"/);
});

test.each<[Files, string]>([
  [{ 'package.json': '{"name": ' }, 'package.json is not a valid JSON object'],
  [{ 'package.json': '[]' }, 'package.json is not a valid JSON object'],
  [{ specs: 'a file' }, 'ENOTDIR'],
  [{ 'main.ts/inner': '' }, 'EISDIR'],
  [{ 'specs/lakeform.yml': 'version: 1' }, 'is a project already'],
])('beside %j nothing is written', async (files, reason) => {
  const { code, output, tree } = await init(files, '--force');
  expect([code, output, tree]).toEqual([2, expect.stringContaining(reason), files]);
});
