import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { generatedPages } from '../scripts/docs';
import { readTree, ROOT } from './support/project';

test.each(Object.entries(generatedPages()))('docs/%s is what `npm run docs` writes', (name, text) => {
  expect(fs.readFileSync(join(ROOT, 'docs', name), 'utf8')).toBe(text);
});

test('every link between the pages leads somewhere', () => {
  const pages = ['README.md', ...Object.keys(readTree(join(ROOT, 'docs'))).map((name) => `docs/${name}`)].filter(
    (name) => name.endsWith('.md'),
  );
  const links = pages.flatMap((page) =>
    [...fs.readFileSync(join(ROOT, page), 'utf8').matchAll(/\]\((?!http|#)([^)#]+)/g)].map(([, target]) =>
      join(dirname(page), target),
    ),
  );
  expect(links.length).toBeGreaterThan(5);
  expect(links.filter((link) => !fs.existsSync(join(ROOT, link)))).toEqual([]);
});
