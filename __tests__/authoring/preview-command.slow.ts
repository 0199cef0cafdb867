import * as fs from 'node:fs';
import { join } from 'node:path';
import { fileName } from '../../authoring/preview/file';
import { lakeform, project, readTree, ROOT, scratch, writeFiles } from '../support/project';

const PAGES = 'pages: [{widgets: [{type: text, text: "in ${env}"}]}]';
const specs = () =>
  project(`dashboards:\n  sales: {${PAGES}}\n  costs: {environments: [prod], ${PAGES}}`, {
    'lakeform.yaml': 'version: 1\nname: test\nwarehouse: wh\nenvironments: {dev: {}, prod: {}}\n',
  });

async function preview(folder: string, args: string[], cwd = scratch()) {
  return { ...(await lakeform(['preview', '--specs', folder, ...args], { cwd })), files: readTree(cwd) };
}

test('draws each dashboard for the first environment that has it, and says so', async () => {
  const { code, output, files } = await preview(specs(), []);
  expect(code).toBe(0);
  expect(output).toContain('Choose another with --env.');
  expect(output).toContain('preview/sales.html: sales (dev)\n');
  expect(output).toContain('preview/costs.html: costs (prod)\n');
  expect(files['preview/sales.html']).toContain('in dev');
});

test('takes names, an environment and a folder', async () => {
  const { output, files } = await preview(specs(), ['sales', '--env', 'prod', '-o', 'a/b']);
  expect(output).not.toContain('--env');
  expect(files).toEqual({ 'a/b/sales.html': expect.stringContaining('in prod') });
});

test('writes the same bytes in any time zone and language', async () => {
  const [folder, args] = [scratch(), ['preview', '--specs', join(ROOT, 'specs'), '--as-of', '2026-03-01', '-o']];
  await lakeform([...args, join(folder, 'a')], { env: { TZ: 'Pacific/Kiritimati', LC_ALL: 'de_DE.UTF-8' } });
  await lakeform([...args, join(folder, 'b')], { env: { TZ: 'America/Los_Angeles' } });
  expect(readTree(join(folder, 'a'))['ridership.html']).toContain('2025-12-01 – 2026-03-01');
  expect(readTree(join(folder, 'a'))).toEqual(readTree(join(folder, 'b')));
});

test.each([
  [specs, ['costs', 'sale'], 'there is no dashboard "sale"; did you mean "sales"?'],
  [specs, ['--as-of', 'soon'], '"soon" is not a date'],
  [() => project({}), [], 'there are no dashboards in prod'],
])('bad input writes nothing (%#)', async (folder, args, message) => {
  expect(await preview(folder(), args)).toEqual({ code: 2, output: expect.stringContaining(message), files: {} });
});

test('writes over an earlier preview, and over no other file', async () => {
  const [folder, cwd] = [specs(), writeFiles(scratch(), { 'preview/costs.html': 'mine' })];
  expect(await preview(folder, [], cwd)).toEqual({
    code: 2,
    output: expect.stringContaining('preview/costs.html exists and is not a preview'),
    files: { 'preview/costs.html': 'mine' },
  });
  fs.rmSync(join(cwd, 'preview/costs.html'));
  await preview(folder, [], cwd);
  expect((await preview(folder, ['--env', 'prod'], cwd)).files['preview/sales.html']).toContain('in prod');
});

test('every name gets a safe file of its own', () => {
  const names = ['a-b', 'A-b', 'a b', '../a/b', '-a-b', 'con', '..', '売上', '費用', 'x'.repeat(300)];
  const files = names.map(fileName);
  expect(new Set(files).size).toBe(names.length);
  for (const file of files) expect(file).toMatch(/^(?!con\.)[a-z][a-z\d-]{0,99}\.html$/);
});
