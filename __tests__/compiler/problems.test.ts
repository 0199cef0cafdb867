import { problemsOf, validate } from '../support/project';

const T = 'tables:\n  t:\n    columns: [{name: id, type: int}, {name: region, type: string}]\n';

describe('a mistake is reported once, where it was written, with a hint', () => {
  test.each([
    ['an unknown top-level key', 'tabels: {}', '1:1 unknown-key', 'did you mean "tables"?'],
    ['an unknown key', `${T}    descripton: x`, '4:5 unknown-key', 'did you mean "description"?'],
    ['a key from SQL', `${T}    comment: x`, '4:5 unknown-key', 'did you mean "description"?'],
    ['a misspelled required key', 'tables:\n  t:\n    columns: [{name: a, tpye: int}]', '3:25 unknown-key', '"type"'],
    ['a missing key', 'tables:\n  t:\n    columns:\n      - name: a', '4:9 missing-key', 'add it'],
    ['a table with no columns', 'tables:\n  t: {}', '2:3 missing-key', 'managed: false'],
    ['a wrong type', `${T}    managed: no`, '4:14 wrong-type', 'write true or false'],
    ['a list for a map', 'tables: [a]', '1:1 wrong-type', 'write each table as "name:"'],
    ['a word that is no choice', 'warehouses: {w: {size: Smal}}', '1:24 invalid-value', 'did you mean "Small"?'],
    ['a number out of range', 'warehouses: {w: {max_clusters: 99}}', '1:32 invalid-value', 'the most is 30'],
    ['a misspelled type', 'tables: {t: {columns: [{name: a, type: strng}]}}', '1:40 invalid-type', '"string"'],
    ['a decimal too wide', 'tables: {t: {columns: [{name: a, type: decimal(39)}]}}', '1:40 invalid-type', 'decimal'],
    ['a name with a space', 'volumes:\n  my files:', '2:3 invalid-name', 'letters'],
    ['an undeclared schema', 'volumes:\n  c.z.v:', '2:3 unknown-reference', 'did you mean "c.s"?'],
    ['an undeclared group', `${T}    grants: {analyst: read}`, '4:14 unknown-principal', 'did you mean "analysts"?'],
    ['a group in another case', `${T}    owner: Finance`, '4:12 unknown-principal', 'did you mean "finance"?'],
    ['a workspace-local group', `${T}    grants: {users: read}`, '4:14 workspace-local-group', 'account users'],
    ['a misspelled privilege', `${T}    grants: {analysts: [SELCT]}`, '4:25 unknown-privilege', '"SELECT"'],
    ['a legacy privilege', 'schemas: {c.z: {grants: {analysts: USAGE}}}', '1:36 legacy-privilege', 'USE_SCHEMA'],
    [
      'a privilege of another securable',
      `${T}    grants: {analysts: [read, READ VOLUME]}`,
      '4:31 privilege-mismatch',
      'volume',
    ],
    [
      'a role that does not fit',
      `${T}    grants: {analysts: create}`,
      '4:24 privilege-mismatch',
      'it fits a catalog, schema,',
    ],
    [
      'a pattern that matches nothing',
      `${T}grants: [{principals: analysts, tables: ["x*"], privileges: read}]`,
      '4:42 no-match',
      'pattern',
    ],
    [
      'an impossible date',
      `${T}    grants: {analysts: {privileges: read, expires: 2030-02-30}}`,
      '4:52 invalid-value',
      'year-month-day',
    ],
    ['an unknown environment', `${T}    environments: [prod, prd]`, '4:26 unknown-reference', '"prod"'],
    ['an undefined variable', `${T}    description: In \${regin}`, '4:21 undefined-variable', '$${'],
    ['a bundle variable', `${T}    description: \${var.x}`, '4:18 invalid-variable', '$${'],
    ['a backslash in a comment', `${T}    description: C:\\data`, '4:20 unsupported-text', 'backslash'],
    ['a quote in a property', `${T}    properties: {a: it's}`, '4:23 unsupported-text', 'single quote'],
    ['a backtick in a column', 'tables: {t: {columns: [{name: a`b, type: int}]}}', '1:32 unsupported-text', 'backtick'],
    ['a key on a missing column', `${T}    primary_key: [idd]`, '4:19 unknown-column', 'did you mean "id"?'],
    ['a parent with no key', `${T}    foreign_keys: [{columns: id, references: t}]`, '4:46 invalid-key', 'primary_key'],
    [
      'a key of another type',
      `${T}    primary_key: id\n    foreign_keys: [{columns: [region], references: t}]`,
      '5:31 invalid-key',
      'equal',
    ],
    [
      'clustering with partitions',
      `${T}    cluster_by: auto\n    partition_by: id`,
      '5:5 conflicting-keys',
      'keep one',
    ],
    [
      'a setting of an unmanaged table',
      `${T}    managed: false\n    cluster_by: auto`,
      '5:5 unmanaged-setting',
      'remove',
    ],
    [
      'a secret in the open',
      'destinations: {d: {slack: {url: https://hooks.example.com/T0}}}',
      '1:28 plain-secret',
      '{secret: name}',
    ],
    ['an undeclared filter', `${T}    row_filter: {use: f, columns: [id]}`, '4:23 unknown-reference', 'declare it'],
    [
      'a filter of another type',
      `${T}    row_filter: {use: f, columns: [id]}\nrow_filters: {f: {type: string, allow: {analysts: a}}}`,
      '4:36 policy-mismatch',
      'casts silently',
    ],
    [
      'a filter with too few columns',
      `${T}    row_filter: {use: f}\nrow_filters: {f: {type: string, allow: {analysts: a}}}`,
      '4:5 policy-mismatch',
      'value string',
    ],
    [
      'a mask used as a filter',
      `${T}    row_filter: {use: m, columns: region}\ncolumn_masks: {m: {type: string, method: hash}}`,
      '4:23 policy-mismatch',
      'name a row filter',
    ],
    [
      'a mask of another type',
      'tables: {t: {columns: [{name: a, type: int, mask: m}]}}\ncolumn_masks: {m: {type: string, method: hash}}',
      '1:51 policy-mismatch',
      'equal',
    ],
    ['a text method on a number', 'column_masks: {m: {type: int, method: redact}}', '1:39 policy-mismatch', 'nullify'],
    [
      'a filter value of another type',
      'row_filters: {f: {type: tinyint, allow: {analysts: [1, 300]}}}',
      '1:56 invalid-value',
      'tinyint',
    ],
    ['a pattern under drop', 'drop: ["c.s.*"]', '1:8 invalid-name', 'no patterns'],
  ])('%s', (_name, spec, where, hint) => {
    const problems = problemsOf(spec).filter(({ severity }) => severity === 'error');
    expect(problems.map(({ line, column, code }) => `${line}:${column} ${code}`)).toEqual([where]);
    expect(problems[0].hint).toContain(hint);
  });
});

test('all problems come in one run, even several in one object', () => {
  const spec = `${T}    descripton: x\n    managed: 3\n    owner: nobody\nvolumes: {v: {grants: {analysts: SELECT}}}`;
  expect(problemsOf(spec, { 'broken.yaml': 'a: [' }).map(({ code }) => code)).toEqual([
    'unknown-key',
    'wrong-type',
    'unknown-principal',
    'privilege-mismatch',
    'yaml-syntax',
  ]);
});

test('a duplicate names both places, across files and cases', () => {
  expect(problemsOf(T, { 'b.yaml': 'views:\n  C.S.T: {sql: SELECT 1 AS a}' })).toMatchObject([
    {
      file: 'b.yaml',
      line: 2,
      code: 'duplicate',
      message: expect.stringContaining('a.yaml:2:3'),
      related: [{ file: 'a.yaml', line: 2, column: 3 }],
    },
  ]);
  expect(validate('volumes:\n  v:\n  v:')).toEqual([
    'a.yaml:3:3 duplicate: key "v" is declared twice; the other is at a.yaml:2:3',
  ]);
  expect(validate('tables: {t: {columns: [{name: a, type: int}, {name: A, type: int}]}}')).toEqual([
    expect.stringMatching(/1:53 duplicate.*1:31/),
  ]);
});

test.each(['name: "a$${x}", type: int', 'name: a, type: "struct<`$${x}`:int>"'])(
  'a name that Spark would substitute is a warning: %s',
  (column) => {
    expect(problemsOf(`tables: {t: {columns: [{${column}}]}}`)).toMatchObject([
      {
        severity: 'warning',
        code: 'unsupported-text',
        file: 'a.yaml',
        line: 1,
        column: 31,
        message: expect.stringContaining('substitutes "${x}"'),
      },
    ]);
  },
);

test('a cycle is shown whole', () => {
  expect(validate('groups: {a: {members: [b]}, b: {members: [d]}, d: {members: [a]}}')).toEqual([
    'a.yaml:1:24 cycle: groups contain each other: a -> b -> d -> a',
  ]);
  expect(validate('roles: {a: [b], b: [a, read]}')).toEqual([
    'a.yaml:1:9 cycle: roles include each other: a -> b -> a',
  ]);
});

test('what refers to a faulty object or file is not reported as well', () => {
  const user = 'views: {v: {sql: SELECT id FROM c.s.t}}\ngrants: [{principals: analysts, tables: t, privileges: read}]';
  expect(problemsOf(user, { 'b.yaml': 'tables: {c.s.t: {columns: [{name: id}]}}' }).map(({ code }) => code)).toEqual([
    'missing-key',
  ]);
  expect(problemsOf(user, { 'b.yaml': 'tables:\n  c.s.t:\n\tcolumns:' }).map(({ code }) => code)).toEqual([
    'yaml-syntax',
  ]);
});

test('a mistake that environments share stands once, and one of a single environment says which', () => {
  const lakeform = 'version: 1\nname: t\nenvironments: {dev: {vars: {v: x}}, prod: {vars: {v: y, only: z}}}';
  const problems = problemsOf(
    'volumes:\n  a: {owner: "${v}"}\n  b: {description: "${only}"}\n  d: {description: "${only}", environments: prod}',
    { 'lakeform.yaml': lakeform },
  );
  expect(problems.map(({ code, environments }) => [code, environments])).toEqual([
    ['unknown-principal', ['dev', 'prod']],
    ['undefined-variable', ['dev']],
  ]);
});

test('a reference to an object of another environment says so', () => {
  const lakeform = 'version: 1\nname: t\nenvironments: {dev: , prod: }';
  const [problem] = problemsOf('groups: {g: {environments: [prod]}}\nvolumes: {v: {owner: g}}', {
    'lakeform.yaml': lakeform,
  });
  expect(problem.hint).toBe('it is declared, but not for environment dev');
});

test('a secret that was written in the open is not repeated', () => {
  expect(JSON.stringify(problemsOf('destinations: {d: {slack: {url: https://hooks.example.com/T0}}}'))).not.toContain(
    'hooks.example',
  );
});

test.each([
  ['name: t', 'missing-key: version is missing'],
  ['version: 2\nname: t', 'invalid-value: version cannot be "2"'],
  ['version: 1\nname: t\nwarehouse: nope', 'unknown-reference: warehouse "nope" is not declared'],
  ['version: 1\nname: t\nenvironments: {a b: }', 'invalid-name: "a b" cannot name an environment'],
  ['version: 1\nname: t\nenvironments: {a: {protected: false}}', 'unknown-key: unknown key "protected"'],
  ['version: 1\nname: t\ntabels: {}', 'unknown-key: unknown key "tabels"'],
  ['', 'missing-key: name is missing'],
  ['- a', 'wrong-type: a spec is a map of kinds'],
])('the project file %j is refused', (text, message) => {
  expect(validate('', { 'lakeform.yaml': text })).toContainEqual(expect.stringContaining(message));
});
