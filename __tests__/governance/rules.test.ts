import { join } from 'node:path';
import { defineRule } from '../../index';
import { brief, compileFolder, type Files, lakeform, project, ROOT, scratch, writeFiles } from '../support/project';

const configured = (rules: string): Files => ({ 'lakeform.yaml': `version: 1\nname: t\nrules: ${rules}` });
const problems = (spec: string, more?: Files) => compileFolder(project(spec, more)).problems;
const table = (keys = '', column = '') =>
  `tables: {t: {columns: [{name: id, type: int}, {name: email, type: string, ${column}}], ${keys}}}\n`;
const PII = 'tags: {pii: email}';
const MASKED = `column_masks: {m: {type: string, method: redact, unmasked: etl}}\n${table('grants: {etl: read}', `${PII}, mask: m`)}`;
const WAIVED = 'waivers: [{rule: sensitive-unmasked, objects: t, reason: r}]\n';
const alert = (keys: string, sql = 'SELECT id FROM c.s.t') =>
  `alerts: {a: {sql: "${sql}", when: id > 1, schedule: 0 8 * * *, ${keys}}}\n`;
const USABLE = 'warehouse: w, notify: a@example.com, run_as: etl';
const WAREHOUSE = 'warehouses: {w: {permissions: {etl: use}}}\n';
const dashboard = (keys: string, sql = 'SELECT id FROM c.s.t') =>
  `dashboards: {d: {datasets: {q: {sql: "${sql}"}}, pages: [{}], ${keys}}}\n`;
const MASKING = 'views: {v: {sql: "SELECT sha2(email, 256) AS e FROM c.s.t", grants: {analysts: read}}}\n';
const FILTERED = (grants: string) =>
  `groups: {all: {members: [analysts]}}\nrow_filters: {f: {type: int, allow: {analysts: 1}}}\n${table(`row_filter: {use: f, columns: id}, grants: {${grants}}`)}`;

test.each([
  [
    'grant-to-person',
    table('grants: {ann@example.com: read}'),
    table('grants: {etl: read}'),
    'c.s.t is granted to the person ann@example.com',
  ],
  [
    'all-privileges',
    'catalogs: {d: {owner: etl, grants: {analysts: ALL PRIVILEGES}}}',
    'catalogs: {d: {owner: etl, grants: {analysts: write}}}',
    'analysts has ALL_PRIVILEGES on d',
  ],
  [
    'open-to-everyone',
    `groups: {g: {members: [account users]}}\n${table('grants: {g: read}')}`,
    'catalogs: {d: {owner: etl, grants: {account users: [BROWSE, USE_CATALOG]}}}',
    'the data in c.s.t is open to account users',
  ],
  ['no-owner', 'catalogs: {d: }', 'catalogs: {d: {managed: false}}\nvolumes: {v: }', 'catalog d has no owner'],
  [
    'owned-by-person',
    table('owner: ann@example.com'),
    table('owner: etl'),
    'table c.s.t is owned by the person ann@example.com',
  ],
  [
    'sensitive-unmasked',
    table('', PII),
    table('', 'tags: {pii: "false"}'),
    'c.s.t.email is tagged pii, and has no mask',
  ],
  [
    'sensitive-exposed',
    `${WAIVED}${table('', PII)}views: {v: {sql: "SELECT upper(email) AS x FROM c.s.t"}}`,
    `${WAIVED}${table('', PII)}views: {v: {sql: SELECT id FROM c.s.t WHERE email IS NULL}}`,
    'c.s.t.email reaches view c.s.v with no mask',
  ],
  [
    'sensitive-exposed',
    `${MASKED}views: {v: {sql: SELECT email AS x FROM c.s.t}}\n${dashboard('embed_credentials: true', 'SELECT x FROM c.s.v')}`,
    MASKED + dashboard('', 'SELECT email FROM c.s.t'),
    'reaches dashboard d as its publisher',
  ],
  [
    'sensitive-exposed',
    MASKED + WAREHOUSE + alert(USABLE, 'SELECT * FROM c.s.t'),
    MASKED + WAREHOUSE + alert(USABLE),
    'reaches alert a as etl, who is exempt',
  ],
  [
    'sensitive-exposed',
    `${WAIVED}${table('', PII)}genie_spaces: {g: {tables: [t]}}`,
    `${WAIVED}${table('', PII)}genie_spaces: {g: {tables: [{name: t, columns: {email: {exclude: true}}}]}}`,
    'reaches Genie space g',
  ],
  [
    'sensitive-exposed',
    WAIVED + table('', PII) + dashboard('', 'FROM c.s.t |> SELECT id -- lakeform: unchecked'),
    WAIVED + table('', PII) + dashboard(''),
    'may reach dashboard d',
  ],
  [
    'view-bypassed',
    MASKING + table('grants: {analysts: read}'),
    MASKING + table('grants: {finance: read}'),
    'analysts can read c.s.t, the table behind the masking view c.s.v',
  ],
  [
    'source-in-shared-folder',
    'pipelines: {p: {run_as: etl}}\ntables: {t: {pipeline: p, sql: SELECT 1 AS id}}',
    'pipelines: {p: {run_as: etl, folder: /SharedWithNobody}}\ntables: {t: {pipeline: p, sql: SELECT 1 AS id}}',
    'anyone can edit the source of pipeline p in /Shared/test/prod, and have it run as etl',
  ],
  [
    'unusable-grant',
    table('grants: {etl: SELECT}'),
    'storage_credentials: {k: {managed: false, grants: {etl: READ_FILES}}}',
    'etl cannot use SELECT on c.s.t without USE_CATALOG and USE_SCHEMA',
  ],
  [
    'unusable-grant',
    table('grants: {analysts: SELECT}'),
    `volumes: {v: {grants: {analysts: read}}}\n${table('grants: {analysts: SELECT}')}`,
    'analysts cannot use SELECT on c.s.t without USE_CATALOG and USE_SCHEMA',
  ],
  [
    'unusable-grant',
    `volumes: {v: {grants: {etl: read}}}\n${table('grants: {etl: MODIFY}')}`,
    table('grants: {etl: [read, MODIFY]}'),
    'etl cannot use MODIFY on c.s.t without SELECT',
  ],
  [
    'redundant-grant',
    `groups: {g: {members: [etl]}}\n${table('grants: {g: read, etl: read}')}`,
    `groups: {g: {members: [etl]}}\n${table('grants: {g: {privileges: read, expires: 2030-01-01}, etl: read}')}`,
    'this grant to etl on c.s.t adds nothing to that of g',
  ],
  [
    'filter-leaves-no-rows',
    FILTERED('finance: read'),
    FILTERED('all: read'),
    'finance can read c.s.t, and c.s.f leaves them no rows',
  ],
  [
    'audience-cannot-read',
    table() + dashboard('permissions: {analysts: run}'),
    table() + dashboard('permissions: {analysts: run}, embed_credentials: true'),
    'analysts cannot read c.s.t',
  ],
  [
    'audience-cannot-read',
    `${table()}genie_spaces: {g: {tables: [t], permissions: {analysts: run}}}`,
    `${table('grants: {analysts: read}')}genie_spaces: {g: {tables: [t], permissions: {analysts: run}}}`,
    'Genie space g is shared with analysts',
  ],
  ['alert-unheard', table() + alert(''), table() + alert('notify: a@example.com'), 'nobody hears of alert a'],
  [
    'alert-cannot-read',
    table() + WAREHOUSE + alert(USABLE),
    table('grants: {etl: read}') + WAREHOUSE + alert(USABLE),
    'etl cannot read c.s.t',
  ],
  [
    'alert-cannot-read',
    table('grants: {etl: read}') + alert('run_as: etl, notify: a@example.com'),
    table() + alert('notify: a@example.com'),
    'who cannot use warehouse wh',
  ],
])('%s finds one case and passes its neighbour', (code, bad, good, message) => {
  expect(problems(bad)).toMatchObject([
    { code, severity: 'warning', file: 'a.yaml', message: expect.stringContaining(message) },
  ]);
  expect(problems(good).map(brief)).toEqual([]);
});

test('conventions are off until configured, and a level can be changed', () => {
  const spec = table('tags: {a: b}, description: x', PII);
  const rules =
    '{sensitive-unmasked: off, required-tags: {tags: [a, team], kinds: [table], level: error}, required-description: {kinds: [column], level: info}, naming: {patterns: {table: "dim_.*"}}}';
  expect(problems(spec, configured(rules)).map(({ severity, message }) => `${severity}: ${message}`)).toEqual([
    'warning: the table name "t" does not match dim_.*',
    'error: table c.s.t has no tag team',
    'info: column c.s.t.id has no description',
    'info: column c.s.t.email has no description',
  ]);
});

test.each([
  ['{no-ownr: error}', 'unknown-rule'],
  ['{no-owner: fatal}', 'invalid-value'],
  ['{no-owner: {eech: true}}', 'unknown-key'],
  ['{required-tags: error}', 'missing-key'],
  ['{naming: {patterns: {table: "("}}}', 'invalid-value'],
])('the setting %s is reported', (rules, code) => {
  expect(problems('', configured(rules))).toMatchObject([{ code, file: 'lakeform.yaml', line: 3 }]);
});

test('a waiver needs a reason, may expire, is reported when unused, and cannot hide an error of the compiler', () => {
  const codes = (waiver: string, spec = table('', PII)) =>
    problems(`${spec}waivers: [{${waiver}}]`, configured('{sensitive-unmasked: error}')).map(({ code }) => code);
  expect(codes('rule: sensitive-unmasked, objects: "c.*.t.email", reason: Public, expires: 2026-01-15')).toEqual([]);
  expect(codes('rule: sensitive-unmasked, objects: t')).toEqual(['missing-key']);
  expect(codes('rule: sensitive-unmasked, objects: t, reason: r, expires: 2026-01-14')).toEqual([
    'sensitive-unmasked',
    'expired-waiver',
  ]);
  expect(codes('rule: sensitive-unmasked, objects: other, reason: r')).toEqual(['sensitive-unmasked', 'unused-waiver']);
  expect(codes('rule: sensitiv, objects: t, reason: r', '')).toEqual(['unknown-rule']);
  expect(codes('rule: unknown-principal, objects: t, reason: r', table('owner: nobody'))).toEqual([
    'unknown-principal',
  ]);
  expect(codes('rule: sql-not-checked, objects: v, reason: r', 'views: {v: {sql: FROM a.b.c |> SELECT 1}}\n')).toEqual(
    [],
  );
});

test('a waiver that one environment needs is not unused', () => {
  const spec = `${table('environments: prod', PII)}${WAIVED}`;
  expect(problems(spec, { 'lakeform.yaml': 'version: 1\nname: t\nenvironments: {dev: , prod: }' })).toEqual([]);
});

test("a team's rule in TypeScript is run, configured and waived like any other; one that throws is an error", async () => {
  const rules = `import type { Rule } from 'lakeform';
export const keys: Rule = {
  id: 'has-key',
  why: 'Joins need keys.',
  check: ({ estate }) => [...estate.tables.values()].filter((t) => t.primaryKey.length === 0).map((t) => ({ at: t.at, object: t.name, message: \`\${t.name} has no key\` })),
};`;
  const file = join(writeFiles(scratch(), { 'rules.ts': rules }), 'rules.ts');
  const validate = (spec: string) =>
    lakeform(['validate', '--specs', project(spec, configured('{has-key: error}')), '--rules', file]);
  expect(await validate(table())).toMatchObject({
    code: 1,
    output: expect.stringContaining('a.yaml:1:10: error has-key: c.s.t has no key'),
  });
  expect((await validate(`${table()}waivers: [{rule: has-key, objects: t, reason: A log}]`)).code).toBe(0);

  const broken = defineRule({ id: 'broken', why: '', check: () => JSON.parse('') });
  expect(compileFolder(project(''), { rules: [broken] }).problems).toMatchObject([
    { code: 'rule-failed', severity: 'error' },
  ]);
});

test('the estate in specs/ has no finding', () => {
  expect(compileFolder(join(ROOT, 'specs')).problems.map(brief)).toEqual([]);
});
