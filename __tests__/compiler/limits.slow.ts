import { type Files, lakeform, problemsOf, project } from '../support/project';

describe('past a limit there is a refusal, under a 1 GB heap', () => {
  const doubling = (first: string, next: (before: number) => string) =>
    Array.from({ length: 40 }, (_, level) => (level === 0 ? first : next(level - 1)));
  const vars = (values: string[]) =>
    `version: 1\nname: t\nvars: {${values.map((value, level) => `v${level}: ${value}`).join(', ')}}`;
  const uses = 'volumes: {c.s.v: {description: "${v39}"}}';

  test.each<[string, () => Files]>([
    ['file size', () => ({ 'a.yaml': '#'.repeat(17 * 2 ** 20) })],
    ['values in a file', () => ({ 'a.yaml': `x-a: [${'1,'.repeat(7_000_000)}]` })],
    ['values in an object', () => ({ 'a.yaml': `tables: {c.s.t: {columns: [${'1,'.repeat(1_400_000)}]}}` })],
    ['nesting', () => ({ 'a.yaml': `x-a: ${'['.repeat(100_000)}` })],
    [
      'aliases',
      () => ({ 'a.yaml': doubling('x-0: &a0 [x]', (n) => `x-${n + 1}: &a${n + 1} [*a${n}, *a${n}]`).join('\n') }),
    ],
    [
      'variables in text',
      () => ({ 'lakeform.yaml': vars(doubling('x', (n) => `"\${v${n}}\${v${n}}"`)), 'a.yaml': uses }),
    ],
    [
      'variables in lists',
      () => ({ 'lakeform.yaml': vars(doubling('x', (n) => `["\${v${n}}", "\${v${n}}"]`)), 'a.yaml': uses }),
    ],
    [
      'one long text used often',
      () => ({
        'a.yaml': `x-a: &a ${'x'.repeat(900_000)}\nvolumes: {${Array.from({ length: 2000 }, (_, n) => `c.s.v${n}: {description: *a}`).join(', ')}}`,
      }),
    ],
    ['SQL size', () => ({ 'a.yaml': `views: {c.s.v: {sql: "SELECT ${'1 + '.repeat(100_000)}1"}}` })],
  ])('%s', async (_name, files) => {
    const { code, output } = await lakeform(['validate', '--specs', project(files())], {
      env: { NODE_OPTIONS: '--max-old-space-size=1024' },
    });
    expect([code, output.slice(0, 2000)]).toEqual([1, expect.stringContaining('error limit-exceeded')]);
  });

  test('SQL too deep for the parser is not checked, and later SQL still is', () => {
    const deep = `SELECT ${'('.repeat(20_000)}1${')'.repeat(20_000)} AS a`;
    const long = `SELECT 1 AS a WHERE ${'1 = 1 OR '.repeat(20_000)}nope`;
    const codes = problemsOf(`views: {a: {sql: "${deep}"}, b: {sql: "${long}"}, z: {sql: SELECT nope}}`).map(
      ({ code }) => code,
    );
    expect(codes).toEqual(['sql-not-checked', 'unknown-column', 'unknown-column']);
  });
});
