import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { diffEstates } from '../../governance/diff';
import { diffText } from '../../governance/reports/diff';
import { estateOf, filesOf, lakeform, readTree, scratch, writeFiles } from '../support/project';

const SPEC = `
groups: {team: {members: [eu]}, eu: , us: }
roles: {reader: [read]}
row_filters:
  f: {type: string, unrestricted: [finance], allow: {eu: [EU]}}
  g: {parameters: [{name: r, type: string}], sql: "c.s.helper(r) OR is_account_group_member('us')"}
column_masks: {m: {type: string, method: redact, unmasked: [finance]}}
functions: {helper: {parameters: [{name: r, type: string}], returns: boolean, sql: r = 'EU'}}
tables:
  t:
    columns: [{name: region, type: string}, {name: city, type: string}, {name: email, type: string, mask: m}]
    row_filter: {use: f, columns: [region]}
    grants: {team: reader}
  u: {columns: [{name: r, type: string}], row_filter: {use: g, columns: [r]}}
  theirs: {managed: false, masks: {card: m}}
views: {v: {sql: SELECT city FROM c.s.t}}
alerts: {a: {sql: SELECT count(*) AS n FROM c.s.u, when: n > 1, schedule: 0 8 * * *, notify: ops@example.com}}
dashboards:
  d:
    permissions: {us: view}
    datasets: {q: {sql: SELECT r FROM c.s.u}}
    pages: [{title: P, widgets: [{type: counter, title: N, value: count(*)}]}]
genie_spaces: {s: {tables: [t], instructions: Be brief.}}
`;

function diffOf(...edits: [from: string, to: string][]) {
  const edited = edits.reduce((text, [from, to]) => (expect(text).toContain(from), text.replace(from, to)), SPEC);
  return diffEstates([estateOf(SPEC)], [estateOf(edited)]);
}

const lines = (diff: ReturnType<typeof diffOf>) =>
  diffText(diff)
    .split('\n')
    .filter((line) => line.startsWith('  '))
    .map((line) => line.trim());

test.each<[string, [string, string][], boolean, string[]]>([
  [
    'a new member',
    [['members: [eu]', 'members: [eu, ann@example.com]']],
    true,
    ['ann@example.com gains read on table c.s.t'],
  ],
  ['a member who leaves', [['members: [eu]', 'members: []']], false, ['eu loses read on table c.s.t']],
  ['a wider role', [['reader: [read]', 'reader: [write]']], true, ['team and its member eu gain write on table c.s.t']],
  [
    'a new owner',
    [['grants: {team: reader}', 'grants: {team: reader}\n    owner: eu']],
    true,
    ['eu gains write and manage (can grant themselves access) on table c.s.t', 'table c.s.t: owner is added: eu'],
  ],
  [
    'a pattern',
    [['roles:', 'grants: [{principals: us, tables: "t*", privileges: read}]\nroles:']],
    true,
    ['us gains read on tables c.s.t and c.s.theirs'],
  ],
  [
    'a grant on a view',
    [['FROM c.s.t}', 'FROM c.s.t, grants: {us: read}}']],
    true,
    ['us gains indirect access through view c.s.v in table c.s.t', 'us gains read on view c.s.v'],
  ],
  [
    'a filter with another value',
    [['eu: [EU]', 'eu: [UK]']],
    true,
    [
      "eu gains rows where region is 'UK' in table c.s.t",
      "eu loses rows where region is 'EU' in table c.s.t",
      'row filter c.s.f: its definition is edited',
    ],
  ],
  [
    'a tighter filter',
    [['unrestricted: [finance], ', '']],
    false,
    ['finance loses all rows in table c.s.t', 'row filter c.s.f: its definition is edited'],
  ],
  [
    'a filter that is removed',
    [['    row_filter: {use: f, columns: [region]}\n', '']],
    true,
    ['table c.s.t: its row filter is removed', 'eu and team gain all rows in table c.s.t'],
  ],
  [
    'a filter on another column',
    [['columns: [region]}', 'columns: [city]}']],
    true,
    ['table c.s.t: its row filter is given other columns'],
  ],
  [
    'a function behind a SQL filter',
    [["r = 'EU'", "r = 'eu'"]],
    true,
    [
      'table c.s.u: the SQL of its row filter changes, and may show more',
      expect.stringMatching(/^function c.s.helper: sql changes .* may show more$/),
    ],
  ],
  [
    'a group that a SQL filter tests',
    [['us: }', 'us: {members: [etl]}}']],
    true,
    [
      'table c.s.u: the SQL of its row filter tests a group that they join or leave (etl)',
      'etl gains read on dashboard d',
    ],
  ],
  [
    'a weaker mask',
    [['redact', 'last4']],
    true,
    [
      'table c.s.t: its mask on email hides less',
      'table c.s.theirs: its mask on card hides less',
      'eu and team gain column email as last4 in table c.s.t',
      'column mask c.s.m: its definition is edited',
    ],
  ],
  [
    'an exemption from a mask',
    [['unmasked: [finance]', 'unmasked: [finance, us]']],
    true,
    [
      'us gains the real values of column email in table c.s.t',
      'us gains the real values of column card in table c.s.theirs',
      'column mask c.s.m: its definition is edited',
    ],
  ],
  [
    'a mask lost in a rename',
    [['name: email, type: string, mask: m', 'name: mail, type: string, renamed_from: email']],
    true,
    [
      'table c.s.t: its mask on mail is removed',
      'eu and team gain the real values of column mail in table c.s.t',
      'table c.s.t: column email is renamed to mail; streams that read the table stop until they are restarted',
    ],
  ],
  [
    'an unmanaged table that is forgotten',
    [['  theirs: {managed: false, masks: {card: m}}\n', '']],
    false,
    [
      'table c.s.theirs: its filter and masks stay, and nothing puts them back if they are removed',
      'table c.s.theirs: it is no longer declared, and stays',
    ],
  ],
  ["a view's SQL", [['SELECT city', 'SELECT email']], true, [expect.stringMatching(/^view c.s.v: sql changes/)]],
  [
    'embedded credentials',
    [['permissions: {us', 'embed_credentials: true\n    permissions: {us']],
    true,
    [
      expect.stringContaining('embed_credentials changes'),
      'us gains indirect access through dashboard d in table c.s.u',
    ],
  ],
  [
    'a new subscriber',
    [['ops@', 'spy@']],
    true,
    [
      'alert a: recipient spy@example.com is added: by e-mail, and gets its results',
      'spy@example.com gains indirect access through alert a in table c.s.u',
      'ops@example.com loses indirect access through alert a in table c.s.u',
      'alert a: recipient ops@example.com is removed',
    ],
  ],
  [
    'edits to an alert, a dashboard and a space',
    [
      ['n > 1', 'n > 2'],
      ['count(*)}', 'count(r)}'],
      ['brief', 'kind'],
    ],
    false,
    [
      'alert a: when changes from "n > 1" to "n > 2"',
      'dashboard d: widget "N" on page "P" changes from "counter of count(*)" to "counter of count(r)"',
      'Genie space s: instructions changes from "Be brief." to "Be kind."',
    ],
  ],
])('%s', (_name, edits, widened, expected) => {
  const diff = diffOf(...edits);
  expect(lines(diff)).toEqual(expected);
  expect([diff.widened, diff.destructive]).toEqual([widened, false]);
});

test('a refactor shows nothing', () => {
  const diff = diffOf(
    ['    grants: {team: reader}\n', ''],
    ['roles: {reader: [read]}', 'grants: [{principals: [team], tables: [C.S.T], privileges: read}]'],
    ['SELECT city FROM c.s.t', '"select `CITY` -- only\\n from c.s.t;"'],
    ['c.s.helper(r) OR', 'C.S.HELPER( r )  or'],
    ['{eu: [EU]}', '{eu: [EU, EU]}'],
    ['name: city, type: string', 'name: city, type: STRING, nullable: true'],
  );
  expect(diff).toEqual({ widened: false, destructive: false, weakened: false, changes: [] });
});

test.each<[[string, string][], string]>([
  [
    [
      [', {name: city, type: string}', ''],
      ['SELECT city', 'SELECT region'],
    ],
    'column c.s.t.city: its data is deleted; streams that read the table stop until they are restarted; the plan will fail until it is listed under drop',
  ],
  [
    [
      ['name: city, type: string', 'name: city, type: int'],
      ['roles:', 'drop: [c.s.t.city]\nroles:'],
    ],
    'column c.s.t.city: it comes back empty, as int; streams that read the table stop until they are restarted',
  ],
  [
    [
      ['grants: {team: reader}', 'partition_by: city'],
      ['roles:', 'drop: [c.s.t]\nroles:'],
    ],
    'table c.s.t: partition_by is added: city, so it is made again, empty; streams that read the table stop until they are restarted',
  ],
])('a loss of data leads the report', (edits, line) => {
  const diff = diffOf(...edits);
  expect([diff.destructive, lines(diff)[0]]).toEqual([true, line]);
});

test.each([
  ['name: day, renamed_from: K', 'day', false],
  ['name: K, renamed_from: k', 'K', false],
  ['name: K', 'K', true],
  ['name: day, renamed_from: k', 'a', true],
  ['name: day, renamed_from: k', 'day, a', true],
])('a partition column k as {%s}, with partition_by [%s], loses data: %s', (column, partitions, destructive) => {
  const estate = (text: string, by: string) =>
    estateOf(`tables: {t: {columns: [{name: a, type: int}, {${text}, type: int}], partition_by: [${by}]}}`);
  const diff = diffEstates([estate('name: k', 'k')], [estate(column, partitions)]);
  expect(diff.destructive).toBe(destructive);
  expect(lines(diff).some((line) => line.includes('partition_by'))).toBe(destructive);
});

test('the base is a commit or a folder, the working tree is left alone, and --fail-on gates', async () => {
  const cwd = scratch();
  const git = (...args: string[]) =>
    execFileSync('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.com', ...args], { cwd, stdio: 'pipe' });
  const diff = (...args: string[]) => lakeform(['diff', '--specs', 'my specs', ...args], { cwd });
  const files = (grants: string) =>
    filesOf(`views: {v: {sql_file: é/v.sql, grants: {${grants}}}}`, { 'é/v.sql': 'SELECT 1 AS a' });
  git('init');
  git('commit', '--allow-empty', '-m', 'empty');
  writeFiles(join(cwd, 'my specs'), files(''));
  git('add', '.');
  git('commit', '-m', 'specs');
  expect(await diff('--base', 'HEAD', '--fail-on', 'widened,destructive')).toEqual({
    code: 0,
    output: 'No change to access or data.\n',
  });

  writeFiles(join(cwd, 'my specs'), files('analysts: read'));
  const before = readTree(cwd);
  const folder = writeFiles(scratch(), files(''));
  const outcomes = await Promise.all([
    diff('--base', 'HEAD', '--fail-on', 'widened'),
    diff('--base', folder, '--fail-on', 'destructive'),
    diff('--base', 'HEAD~'),
    diff('--base', 'nope'),
  ]);
  expect(outcomes).toEqual([
    { code: 1, output: expect.stringContaining('analysts gains read on view c.s.v') },
    { code: 0, output: outcomes[0].output },
    { code: 0, output: expect.stringContaining('so everything is new') },
    { code: 2, output: expect.stringContaining('neither a folder nor a git commit') },
  ]);
  expect(readTree(cwd)).toEqual(before);
});
