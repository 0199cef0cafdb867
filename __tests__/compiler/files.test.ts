import * as fs from 'node:fs';
import { join } from 'node:path';
import {
  brief,
  compileFolder,
  estateOf,
  lakeform,
  problemsOf,
  project,
  readTree,
  scratch,
  validate,
  writeFiles,
} from '../support/project';
import { stackFiles } from '../support/synth';

const SPEC = `scope: c.s
tables:
  città:
    description: |
      Ñandú — 日本語
      second line
    columns: [{name: Id, type: bigint}]
    tags: {Istanbul: é}
views:
  v: {sql_file: my sql/q 1.sql}
`;
const SQL = 'SELECT Id,\n  1 AS one\nFROM c.s.`città`\n';
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

describe('files as people save them give the output of a clean file', () => {
  const clean = () => stackFiles({ 'a.yaml': SPEC, 'my sql/q 1.sql': SQL });

  test.each<[string, (text: string) => string | Buffer]>([
    ['a byte-order mark', (text) => `\uFEFF${text}`],
    ['UTF-16, little end first', (text) => utf16(`\uFEFF${text}`)],
    ['UTF-16, big end first', (text) => utf16(`\uFEFF${text}`).swap16()],
    ['UTF-16 with no mark', utf16],
    ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
    ['CR', (text) => text.replaceAll('\n', '\r')],
    ['decomposed accents', (text) => text.normalize('NFD')],
    ['no final line end', (text) => text.trimEnd()],
    [
      'upper-case names and types',
      (text) => text.replace('  città:', '  CITTÀ:').replace('bigint', 'BIGINT').replace('scope: c.s', 'scope: C.S'),
    ],
    ['a Windows path', (text) => text.replace('my sql/', '.\\my sql\\')],
  ])('%s', (_name, save) => {
    const others = {
      'empty.yaml': save(''),
      'comments.yml': save('# nothing yet\n'),
      'notes.txt': '[',
      '.hidden/x.yaml': '[',
    };
    expect(stackFiles({ 'A B.YML': save(SPEC), 'my sql/q 1.sql': save(SQL), ...others })).toEqual(clean());
  });

  test('in any locale and time zone', async () => {
    const [specs, out] = [project({ 'a.yaml': SPEC, 'my sql/q 1.sql': SQL }), scratch()];
    await lakeform(['synth', '--specs', specs, '--out', out], {
      env: { LC_ALL: 'tr_TR.UTF-8', TZ: 'Pacific/Kiritimati' },
    });
    expect(readTree(join(out, 'stacks', 'prod'))).toEqual(clean());
  });
});

test('what YAML would turn into a flag or a number stays as typed', () => {
  const estate =
    estateOf(`row_filters: {f: {type: string, allow: {analysts: [NO, 0123, 1.10, 1e3, 0x1F, 2024-01-01, NULL, 12345678901234567890, null]}}}
volumes: {0123: {description: 1.10, tags: {NO: off, true: 1_000, "null": "~"}}}`);
  expect(estate.functions.get('c.s.f').policy.allow[0].values).toEqual([
    null,
    '0123',
    '0x1F',
    '1.10',
    '12345678901234567890',
    '1e3',
    '2024-01-01',
    'NO',
    'NULL',
  ]);
  expect(estate.volumes.get('c.s.0123')).toMatchObject({
    description: '1.10',
    tags: [
      { key: 'NO', value: 'off' },
      { key: 'null', value: '~' },
      { key: 'true', value: '1_000' },
    ],
  });
});

test.each<[string, string | Buffer, string, string]>([
  [
    'a legacy code page',
    Buffer.from('volumes:\n  c.s.v: {description: café}', 'latin1'),
    '2:27 file-encoding',
    'save it as UTF-8',
  ],
  ['a no-break space', 'volumes:\u00A0\n  c.s.v:\n    owner: x', '1:9 yaml-syntax', 'ordinary space'],
  ['a tab', 'volumes:\n\tc.s.v:', '2:1 yaml-syntax', 'indent with spaces'],
  ['a variable in [ ]', 'drop: [${env}.s.t]', '1:8 needs-quotes', 'write "${env}.s.t"'],
  ['a variable in { }', 'volumes: {c.s.v: {owner: team_${env}}}', '1:26 needs-quotes', 'write "team_${env}"'],
  [
    'a decimal in { }',
    'tables: {c.s.t: {columns: [{name: a, type: decimal(10,2), nullable: false}]}}',
    '1:44 needs-quotes',
    'write "decimal(10,2)"',
  ],
  [
    'a map type in { }',
    'tables: {c.s.t: {columns: [{name: a, type: map<string, int>}]}}',
    '1:44 needs-quotes',
    'write "map<string, int>"',
  ],
  [
    'a call in [ ]',
    'row_filters: {c.s.f: {type: string, allow: {analysts: [Korea (North, South)]}}}',
    '1:56 needs-quotes',
    '"Korea (North, South)"',
  ],
  [
    'a comma in { }',
    'volumes: {c.s.v: {description: Scans, mostly old}}',
    '1:39 unknown-key',
    'a comma ends the value',
  ],
  ['a colon in a value', 'volumes:\n  c.s.v:\n    description: Note: old', '3:22 needs-quotes', 'quotes'],
  ['a value that starts with #', 'volumes:\n  c.s.v:\n    description: #1 in sales', '3:5 wrong-type', 'starts with #'],
  ['a value that starts with *', 'alerts:\n  a:\n    schedule: */5 * * * *', '3:15 needs-quotes', 'quotes'],
  ['a value that starts with !', 'volumes: {c.s.v: {description: !important}}', '1:32 yaml-syntax', 'quotes'],
  ['a NUL', 'volumes: {c.s.v: {description: "a\\0"}}', '1:34 unsupported-text', 'remove it'],
])('%s is refused by its cause', (_name, text, where, hint) => {
  const problems = problemsOf({ 'a.yaml': text });
  expect(problems.map((problem) => [`${problem.line}:${problem.column} ${problem.code}`, problem.hint])).toEqual([
    [where, expect.stringContaining(hint)],
  ]);
});

test("JavaScript's own keys are ordinary names", () => {
  const names = ['__proto__', 'constructor', 'tostring'];
  const each = (value: string) => `{${names.map((name) => `${name}: ${value}`).join(', ')}}`;
  const spec = `groups: ${each('')}\nroles: ${each('[read]')}\nwarehouses: ${each('')}\nvolumes: ${each(`{tags: ${each('x')}, grants: ${each('constructor')}}`)}`;
  const files = stackFiles(spec);
  const { resource } = JSON.parse(files['cdk.tf.json']);
  expect(Object.keys(resource.databricks_sql_endpoint)).toHaveLength(4);
  const wanted = JSON.parse(files['lakeform/wanted/schema--c--s.json']);
  expect(names.map((name) => Object.keys(wanted[`volume c.s.${name.toLowerCase()}`].tags))).toEqual(
    names.map(() => names),
  );
  expect(resource.databricks_grants['volume--c--s--__proto__'].grant.map(({ principal }) => principal)).toEqual(names);
  expect(
    validate('volumes: {v: {__proto__: {managed: false}, owner: valueOf, description: "${constructor}"}}').map(
      (line) => line.split(' ')[1],
    ),
  ).toEqual(['unknown-key:', 'undefined-variable:']);
});

describe('nothing is read from outside the project', () => {
  const outside = () => writeFiles(scratch(), { 'secret.sql': 'hunter2', 'secret.yaml': 'hunter2: 1' });

  test.each(['sql_file', 'file'])('through %s', (key) => {
    const kind = key === 'file' ? 'dashboards' : 'views';
    const far = outside();
    const paths = [
      join(far, 'secret.sql'),
      `../${far.split('/').at(-1)}/secret.sql`,
      '../missing.sql',
      'link.sql',
      'folder/secret.sql',
    ];
    const folder = project(`${kind}: {${paths.map((path, index) => `x${index}: {${key}: ${path}}`).join(', ')}}`);
    fs.symlinkSync(join(far, 'secret.sql'), join(folder, 'link.sql'));
    fs.symlinkSync(far, join(folder, 'folder'));
    const { problems } = compileFolder(folder);
    expect(
      problems.filter(({ file, severity }) => file === 'a.yaml' && severity === 'error').map(({ code }) => code),
    ).toEqual(paths.map(() => 'outside-project'));
    expect(JSON.stringify(problems)).not.toContain('hunter2');
  });

  test('through a linked spec, while a link in a circle does no harm', () => {
    const folder = project('');
    fs.symlinkSync(join(outside(), 'secret.yaml'), join(folder, 'link.yaml'));
    fs.symlinkSync(folder, join(folder, 'loop'));
    fs.symlinkSync(join(folder, 'base.yaml'), join(folder, 'again.yaml'));
    expect(
      compileFolder(folder)
        .problems.filter(({ severity }) => severity !== 'info')
        .map(brief),
    ).toEqual(['link.yaml:1:1 outside-project: this link leads out of the project']);
  });
});
