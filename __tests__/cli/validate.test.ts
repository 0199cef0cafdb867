import { lakeform, project, readTree, ROOT, scratch } from '../support/project';

const BROKEN = 'volumes:\n  v: {owner: analyst}';
const inProject = (spec: string, ...args: string[]) => lakeform([...args, '--specs', '.'], { cwd: project(spec) });

test('validate shows the place, the code, the line and a hint, and exits 1', async () => {
  expect(await inProject(BROKEN, 'validate')).toEqual({
    code: 1,
    output: `a.yaml:2:14: error unknown-principal: principal "analyst" is not declared
  2 |   v: {owner: analyst}
    |              ^
  hint: did you mean "analysts"?

1 error, 0 warnings
`,
  });
});

test('validate writes JSON, SARIF and GitHub annotations', async () => {
  const [json, sarif, github] = await Promise.all(
    ['json', 'sarif', 'github'].map((format) => inProject(BROKEN, 'validate', '--format', format)),
  );
  expect(JSON.parse(json.output).problems).toMatchObject([
    { severity: 'error', code: 'unknown-principal', file: 'a.yaml', line: 2, column: 14 },
  ]);
  expect(JSON.parse(sarif.output).runs[0].results).toMatchObject([
    { ruleId: 'unknown-principal', locations: [{ physicalLocation: { region: { startLine: 2, startColumn: 14 } } }] },
  ]);
  expect(github.output).toBe(
    '::error file=a.yaml,line=2,col=14,title=unknown-principal::principal "analyst" is not declared%0Ahint: did you mean "analysts"?\n',
  );
});

test('a warning fails only with --strict', async () => {
  const spec = 'volumes: {v: {grants: {analysts: {privileges: read, expires: 2020-01-01}}}}';
  const outcomes = await Promise.all(
    [[], ['--strict'], ['--strict', '--as-of', '2019-01-01']].map((flags) => inProject(spec, 'validate', ...flags)),
  );
  expect(outcomes.map(({ code }) => code)).toEqual([0, 1, 0]);
});

test.each([
  [['validate', '--specs', 'nowhere'], 'there is no lakeform.yaml in nowhere'],
  [['validate', '--env', 'prd'], 'did you mean "prod"?'],
  [['validate', '--as-of', 'soon'], 'is not a date'],
  [['validate', '--format', 'xml'], 'Allowed choices'],
  [['synth', '--out', 'package.json/out'], 'ENOTDIR'],
  [['valdate'], 'Did you mean validate?'],
])('%j cannot run: exit 2 and no stack trace', async (args, message) => {
  const { code, output } = await lakeform(args, { cwd: ROOT });
  expect([code, output]).toEqual([2, expect.stringContaining(message)]);
  expect(output).not.toMatch(/^\s+at /m);
});

test('synth leaves earlier output alone on an error', async () => {
  const out = scratch();
  expect((await inProject('', 'synth', '--out', out)).code).toBe(0);
  const before = readTree(out);
  expect(await inProject(BROKEN, 'synth', '--out', out)).toMatchObject({
    code: 1,
    output: expect.stringContaining('unknown-principal'),
  });
  expect(readTree(out)).toEqual(before);
});
