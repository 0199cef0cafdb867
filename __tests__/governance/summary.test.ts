import { diffEstates } from '../../governance/diff';
import { diffMarkdown } from '../../governance/reports/diff';
import { estateOf } from '../support/project';

const tables = (count: number, more: (n: number) => string = () => '') =>
  `tables:\n${Array.from({ length: count }, (_, n) => `  t${n}: {columns: [{name: a, type: int}]${more(n)}}`).join('\n')}`;
const READ = '\ngrants: [{principals: [analysts, finance], schemas: s, privileges: read}]';

test('a new table under an old grant shows its readers, and a thousand tables are one line', () => {
  expect(diffEstates([estateOf(tables(1) + READ)], [estateOf(tables(2) + READ)]).changes).toContainEqual(
    expect.objectContaining({
      env: 'prod',
      change: 'gained',
      principal: 'analysts',
      securable: 'c.s.t1',
      actions: ['read'],
      file: 'a.yaml',
      line: 3,
    }),
  );
  expect(diffMarkdown(diffEstates([estateOf(tables(1000))], [estateOf(tables(1000) + READ)])))
    .toBe(`## Lakeform: This change widens access for 2 principals

### Access gained in prod

- \`analysts\` and \`finance\` gain read on schema \`c.s\` and 1,000 tables in \`c.s\`
`);
});

test("the Markdown fits a comment, keeps what is risky, and shows users' text as text", () => {
  const before = estateOf(`${tables(3000)}\nvolumes: {v: }`);
  const markdown = diffMarkdown(
    diffEstates([before], [estateOf(tables(3000, (n) => `, description: "<img src=x> [a](b) @team | ${n}"`))]),
  );
  expect(Buffer.byteLength(markdown)).toBeLessThan(65_536);
  expect(markdown).toMatch(/^## Lakeform: This change deletes data\n\n### Data is lost in prod\n\n- volume `c.s.v`/);
  expect(markdown).toContain('\\<img src=x\\> \\[a\\](b) @&#8203;team \\| 0');
  expect(markdown).toMatch(/…and [\d,]+ more lines/);
});
