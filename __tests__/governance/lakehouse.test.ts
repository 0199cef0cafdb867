import { ask, type Question } from '../../governance/access/question';
import { diffEstates } from '../../governance/diff';
import { explain } from '../../governance/objects/explain';
import { accessText } from '../../governance/reports/access';
import { auditOf } from '../../governance/reports/audit';
import { auditCsv } from '../../governance/reports/audit-csv';
import { auditJson } from '../../governance/reports/audit-json';
import { auditMarkdown } from '../../governance/reports/audit-markdown';
import { diffText } from '../../governance/reports/diff';
import { explanationText } from '../../governance/reports/explain';
import { compileFolder, estateOf, project } from '../support/project';

const SPEC = `
roles: {reader: [read]}
catalogs: {bound: {workspaces: {"11": read_only}}}
layers: {silver: {properties: {team: data}}}
governed_tags: {pii: {values: [email, phone]}, zone: }
column_masks: {m: {type: string, method: redact}}
row_filters: {f: {type: string, allow: {analysts: [EU]}}}
policies:
  emails: {on: c, mask: m, columns: pii=email, except: [finance, etl]}
  zones: {on: c.s, row_filter: f, columns: zone, to: [analysts]}
pipelines: {p: {run_as: etl, permissions: {analysts: view}}}
tables:
  people:
    layer: silver
    columns: [{name: email, type: string, tags: {pii: email}}, {name: region, type: string, tags: {zone: ""}}]
    grants: {analysts: reader, finance: reader}
  plain: {columns: [{name: email, type: string}], grants: {analysts: reader, finance: reader}}
  notes:
    layer: bronze
    columns: [{name: id, type: bigint, nullable: false}, {name: phone, type: string, tags: {pii: phone}}]
    primary_key: [id]
  copy: {pipeline: p, sql: SELECT email FROM c.s.people, expectations: {known: email IS NOT NULL}, grants: {analysts: reader}}
views: {v: {sql: SELECT phone FROM c.s.notes}}
vector_endpoints: {e: }
vector_indexes: {i: {endpoint: e, source: notes, text: phone, model: small, grants: {finance: reader}}}
recipients: {acme: , other: }
shares: {out: {tables: [v], recipients: [acme]}}
`;

type Edit = [from: string | RegExp, to: string];

const edited = (...edits: Edit[]) =>
  edits.reduce((text, [from, to]) => (expect(text).toMatch(from), text.replace(from, to)), SPEC);
const asked = (question: Question) => accessText(ask([estateOf(SPEC)], question));
const explained = (name: string) => explain(estateOf(SPEC), name).map(explanationText).join('');
const findings = (spec: string) =>
  compileFolder(project(spec))
    .problems.filter(({ code }) => code.startsWith('sensitive'))
    .map(({ message }) => message);

test.each([
  ['analysts', 'people', "sees rows where region is 'EU'; masked: email (redact)"],
  ['finance', 'people', 'sees all rows\n'],
  ['analysts', 'people', 'through table c.s.copy, which reads as whoever runs pipeline p, etl'],
  ['finance', 'notes', 'through index c.s.i'],
  ['recipient:acme', 'notes', 'recipient:acme is given share out  [a.yaml:26]'],
  ['analysts', 'pipeline:p', 'analysts has CAN_VIEW on pipeline p'],
  ['analysts', 'bound', 'Workspace bindings are not accounted for: access to bound'],
])('access of %s to %s says %s', (principal, securable, text) => {
  expect(asked({ principal, securable })).toContain(text);
});

test('an audit shows recipients, and the columns that policies reach', () => {
  const audit = auditOf(compileFolder(project(SPEC)), { date: '2026-01-15' });
  for (const format of [auditCsv, auditJson, auditMarkdown]) expect([...format(audit)].join('')).toContain('acme');
  const { access, sensitive } = JSON.parse([...auditJson(audit)].join(''));
  expect(sensitive).toContainEqual(
    expect.objectContaining({ name: 'email', mask: 'c.s.m', unmaskedFor: ['analysts', 'finance'] }),
  );
  expect(access).toContainEqual(expect.objectContaining({ principal: 'analysts', securable: 'c.s.plain', masked: [] }));
});

test.each([
  ['people', 'cluster_by: auto  [default of layer silver]'],
  ['people', /property team: data {2}\[a.yaml:3\S* of layer silver\]/],
  ['people.email', 'mask on email: c.s.m, by tag'],
  ['people.email', 'table c.s.copy: sql'],
  ['copy', 'expectation known: email IS NOT NULL, or else warn'],
  ['copy', 'email <- c.s.people.email'],
  ['notes', 'share out: tables, through c.s.v'],
  ['bound', 'workspaces 11: read_only'],
  ['emails', 'except finance: yes'],
])('explain %s says %s', (name, text) => {
  expect(explained(name)).toMatch(text);
});

test('sensitive columns are followed into copies, shares and indexes, and a mask by tag counts', () => {
  expect(findings(SPEC).sort()).toEqual([
    'c.s.notes.phone is tagged pii, and has no mask',
    'the sensitive column c.s.notes.phone reaches index c.s.i with no mask',
    'the sensitive column c.s.notes.phone reaches share out and so leaves the account',
    'the sensitive column c.s.notes.phone reaches view c.s.v with no mask',
    'the sensitive column c.s.people.email reaches table c.s.copy as etl, who is exempt from its mask',
  ]);
});

test.each<Edit>([
  ['copy: {', 'copy: {columns: [{name: email, type: string, tags: {pii: email}}], '],
  ['[finance, etl]', '[finance]'],
])('a copy that is masked, or made from masked values, is no finding: %s', (...edit) => {
  const found = findings(edited(edit)).join();
  expect(found).toContain('c.s.v');
  expect(found).not.toContain('c.s.copy');
});

test('a filter by tag that leaves a reader of its audience no rows is a finding', () => {
  const { problems } = compileFolder(project(edited(['to: [analysts]', 'to: [analysts, finance]'])));
  expect(problems.map(({ message }) => message)).toContain(
    'finance can read c.s.people, and c.s.f leaves them no rows',
  );
});

describe('a metric view', () => {
  const metric = (field: string) =>
    edited([
      'views: {v:',
      `metric_views: {mv: {source: notes, dimensions: [{name: d, expr: ${field}}], measures: [{name: n, expr: count(1)}]}}\nviews: {v:`,
    ]);

  test('passes sensitive columns on', () => {
    expect(findings(metric('phone')).join()).toContain('c.s.notes.phone reaches view c.s.mv');
  });

  test('may show more when it is edited', () => {
    const diff = diffEstates([estateOf(metric('id'))], [estateOf(metric('phone'))]);
    expect(diffText(diff)).toContain('view c.s.mv: definition is edited, and may show more');
  });
});

test.each<[...Edit, string, string]>([
  [/ {2}emails:.*\n/, '', 'widened destructive', 'until policy:emails is listed under drop'],
  ['[finance, etl]', '[finance, etl, analysts]', 'widened', 'analysts gains the real values of column email'],
  ['[finance, etl]', '[etl]', '', 'finance loses the real values of column email'],
  ['to: [analysts]', 'to: [finance]', 'widened', 'policy zones: it no longer applies to analysts'],
  [', to: [analysts]', '', '', 'finance loses all rows'],
  ['on: c,', 'on: bound,', 'widened', 'its on changes, so it may hide less'],
  [', tags: {pii: email}', '', 'widened', 'table c.s.people: its mask on email is removed'],
  ['read_only', 'read_write', 'widened', 'workspace 11 can now write to it'],
  ['read_only', 'read_only, "12": read_only', 'widened', 'workspace 12 is bound to it'],
  ['{workspaces: {"11": read_only}}', '', '', 'it stays isolated'],
  ['[acme]', '[acme, other]', 'widened', 'recipient:other gains indirect access through share out'],
  ['[acme]', '[]', '', 'recipient:acme loses indirect access through share out'],
  ['tables: [v]', 'tables: [v, plain]', 'widened', 'share out: it now shares c.s.plain'],
  ['run_as: etl, ', '', 'widened', 'pipeline p: it now runs as whoever applies'],
  ['model: small', 'model: large', 'destructive', 'so it is made again, empty; the plan will fail until it is listed'],
  [
    / {2}copy:.*\n/,
    '  new: {pipeline: p, sql: SELECT 1 AS n}\n',
    'destructive',
    'c.s.copy: it is deleted with its data',
  ],
  ['FROM c.s.people', 'FROM STREAM c.s.people', 'widened destructive', "to 'streaming_table', so it is made again"],
  [
    'plain: {',
    'plain: {pipeline: p, sql: "SELECT \'\' AS email", ',
    'widened destructive',
    'pipeline is added: p, so it is made',
  ],
  [/shares:.*\n/, '', 'destructive', 'until share:out is listed under drop'],
])('diff of %s to %s is %s', (from, to, flags, text) => {
  const diff = diffEstates([estateOf(SPEC)], [estateOf(edited([from, to]))]);
  expect(diffText(diff).replaceAll('"', "'")).toContain(text);
  expect([diff.widened && 'widened', diff.destructive && 'destructive'].filter(Boolean).join(' ')).toBe(flags);
});
