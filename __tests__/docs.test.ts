import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { WANTED } from '../constructs/phases/phases';
import { OUTLET_TASKS, PHASES } from '../model/addresses';
import { generatedPages } from '../scripts/docs';
import { NARROW_SETTINGS } from '../workspace/live/settings/units';
import { nodesOf, textOf } from './support/markdown';
import { readTree, ROOT } from './support/project';

const INDEX = 'docs/README.md';
const MANUAL = Object.keys(readTree(join(ROOT, 'docs')))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);
const PAGES = ['README.md', ...MANUAL];

const exists = (file: string) => fs.existsSync(join(ROOT, file));

/** The links and images of a page that stay in the repository, each with its file as a path from the root. */
function linksOf(page: string) {
  return nodesOf(page, 'link', 'image')
    .filter(({ destination }) => !/^[a-z]+:/.test(destination))
    .map(({ destination }) => {
      const [target, anchor] = decodeURI(destination).split('#');
      return { page, file: target ? join(dirname(page), target) : page, anchor };
    });
}

/** The anchors that GitHub gives to a page's headings. It numbers a heading that repeats. */
function anchorsOf(page: string) {
  const slugs = nodesOf(page, 'heading').map((heading) =>
    textOf(heading)
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
  return slugs.map((slug, index) => {
    const earlier = slugs.slice(0, index).filter((other) => other === slug).length;
    return earlier > 0 ? `${slug}-${earlier}` : slug;
  });
}

test.each(Object.entries(generatedPages()))('docs/%s is what `npm run docs` writes', (name, text) => {
  expect(fs.readFileSync(join(ROOT, 'docs', name), 'utf8')).toBe(text);
});

test('every relative link leads to a file', () => {
  const links = PAGES.flatMap(linksOf);
  expect(links).not.toEqual([]);
  expect(links.filter(({ file }) => !exists(file))).toEqual([]);
});

test('every anchor in a link is a heading of its page', () => {
  const links = PAGES.flatMap(linksOf).filter(({ file, anchor }) => anchor !== undefined && exists(file));
  expect(links).not.toEqual([]);
  expect(links.filter(({ file, anchor }) => !anchorsOf(file).includes(anchor))).toEqual([]);
});

test('every source path that a page names is there', () => {
  // A page may also name the files of a user's project, which start with none of these folders.
  const folders =
    'model formats compiler governance workspace constructs authoring cli bench scripts templates __tests__';
  const source = new RegExp(`(?<![\\w./-])(${folders.replaceAll(' ', '|')})/[\\w./-]*`, 'g');
  const named = PAGES.flatMap((page) =>
    nodesOf(page, 'code', 'code_block')
      .flatMap(({ literal }) => literal.match(source) ?? [])
      .map((file) => ({ page, file })),
  );
  expect(named).not.toEqual([]);
  expect(named.filter(({ file }) => !exists(file))).toEqual([]);
});

test('every function and table that the architecture lists is in the file beside it', () => {
  const text = fs.readFileSync(join(ROOT, 'docs', 'architecture.md'), 'utf8');
  const listed = [...text.matchAll(/`(\w+)`\s+(?:\||in)\s+`([\w/-]+\.ts)`/g)].map(([, name, file]) => ({ name, file }));
  const isDefined = ({ name, file }) =>
    new RegExp(`(const|function|type) ${name}\\b`).test(fs.readFileSync(join(ROOT, file), 'utf8'));
  expect(listed).not.toEqual([]);
  expect(listed.filter((entry) => !isDefined(entry))).toEqual([]);
});

test('every task that a page names has that address', () => {
  const named = PAGES.flatMap((page) =>
    nodesOf(page, 'code', 'code_block').flatMap(({ literal }) => literal.match(/terraform_data\.\w+/g) ?? []),
  );
  const addresses: string[] = [WANTED, ...Object.values(PHASES), ...Object.values(OUTLET_TASKS), NARROW_SETTINGS];
  expect(named).not.toEqual([]);
  expect(named.filter((address) => !addresses.includes(address))).toEqual([]);
});

test('the page on testing names every test command, and no other', () => {
  const { scripts } = JSON.parse(fs.readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const named = fs.readFileSync(join(ROOT, 'docs/contributing/testing.md'), 'utf8').match(/(?<=npm run )test:\w+/g);
  expect(new Set(named)).toEqual(new Set(Object.keys(scripts).filter((name) => name.startsWith('test:'))));
});

test('the index lists every page once', () => {
  const listed = linksOf(INDEX).map(({ file }) => file);
  expect(listed.sort()).toEqual(MANUAL.filter((page) => page !== INDEX).sort());
});

test('every page that the hint of a problem code names is there', () => {
  const named = generatedPages()['reference/problems.md'].match(/docs\/\S+\.md/g);
  expect(named).not.toBeNull();
  expect(named.filter((file) => !exists(file))).toEqual([]);
});
