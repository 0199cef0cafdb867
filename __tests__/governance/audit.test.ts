import * as fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { ask } from '../../governance/access/question';
import { auditCsv } from '../../governance/reports/audit-csv';
import { auditJson } from '../../governance/reports/audit-json';
import { auditMarkdown } from '../../governance/reports/audit-markdown';
import { csvField } from '../../governance/reports/csv';
import { audited, GOVERNED, HOSTILE, openEstate, OWNED, whole, WITH_HOSTILE_TEXT } from '../support/audited';
import { lakeform, project, ROOT, scratch, writeFiles } from '../support/project';
import { awkwardText } from '../support/text';

const fieldsOf = (line: string) =>
  [...line.matchAll(/"((?:[^"]|"")*)"/g)].map((found) => found[1].replaceAll('""', '"'));

test('tables that share a chain share its cell', () => {
  const { matrix } = audited(writeFiles(scratch(), openEstate(200))).audit.environments[0];
  expect(matrix.cells.length).toBeLessThan((matrix.objects.length * matrix.principals.length) / 10);
});

test('JSON has sensitive columns, findings and waivers', () => {
  const { sensitive, findings, waivers } = JSON.parse(whole(auditJson(audited(project(GOVERNED)).audit)));
  expect(sensitive.find(({ name }: { name: string }) => name === 'email')).toMatchObject({
    env: 'prod',
    securable: 'c.s.people',
    tags: ['pii=email'],
    mask: 'c.s.hide',
    unmaskedFor: ['etl'],
    reaches: [{ object: 'view c.s.emails', possibly: false }],
    file: 'a.yaml',
    line: 9,
  });
  expect(findings).toContainEqual(expect.objectContaining({ code: 'grant-to-person', line: 14 }));
  expect(findings).not.toContainEqual(expect.objectContaining({ code: 'grant-to-person', line: 17 }));
  expect(waivers).toMatchObject([
    { reason: 'Until the team exists', expired: false, covers: [{ object: 'c.s.other' }] },
  ]);
});

test('a mask in SQL is not taken to hide the value', () => {
  const { audit } = audited(
    project(`
column_masks:
  own: {parameters: [{name: v, type: string}], sql: v}
tables:
  t: {columns: [{name: email, type: string, tags: {pii: email}, mask: own}], grants: {analysts: read}}
`),
  );
  expect(audit.environments[0].sensitive).toMatchObject([{ unmaskedFor: [], possiblyUnmaskedFor: ['analysts'] }]);
});

test('CSV has a line for each answer', () => {
  const { checked, audit } = audited(project(GOVERNED));
  const [head, ...lines] = whole(auditCsv(audit)).split('\r\n').slice(0, -1);
  expect(head).toBe(
    '\ufeffenv,principal,securable,kind,actions,rows,masked,via,indirect,unknown,owner,expiring,date,commit',
  );
  expect(lines).toHaveLength(ask(checked.estates, {}).access.length);
  const onPeople = (who: string) => lines.map(fieldsOf).find((row) => row[1] === who && row[2] === 'c.s.people')!;
  expect(onPeople('analysts').slice(4, 7)).toEqual(['read', "rows where region is 'EMEA'", 'email (redact)']);
  expect(onPeople('analysts')[7]).toContain('analysts has SELECT on table c.s.people (role read)  [a.yaml:11]');
  expect(onPeople('finance')[8]).toMatch(/^view c.s.emails, which reads as its owner/);
});

test('no CSV field is a formula, or loses its text', () => {
  fc.assert(
    fc.property(fc.constantFrom('', '=', '+', '-', '@', '\t=', ' =', 'a;='), awkwardText, (start, rest) => {
      const read = fieldsOf(csvField(start + rest));
      expect(read).toHaveLength(1);
      for (const part of read[0].split(/[;\t\r\n]/)) expect(part).not.toMatch(/^\s*[-=+@]/);
      expect(read[0].replaceAll("'", '')).toBe((start + rest).replaceAll("'", ''));
    }),
    { seed: 1, numRuns: 500 },
  );
});

test('Markdown has a line for each object, and every section', () => {
  const text = whole(auditMarkdown(audited(project(GOVERNED)).audit));
  const people = text.split('\n').find((line) => line.startsWith('| `c.s.people`'));
  expect(people).toContain("`etl`, `analysts` (rows where region is 'EMEA'; masked: email (redact)) | `etl` |");
  expect(people).toContain('`finance` (through view c.s.emails)');
  expect(text.match(/^### .*/gm)).toEqual([
    '### Access',
    '### Sensitive columns',
    '### Owners',
    '### Expires within 30 days',
    '### Findings',
    '### Waivers',
    '### Unknown answers',
    '### What the specs cannot know',
    '### Sign-off',
  ]);
});

test('the filter and mask of a table are shown on a view of it', () => {
  const { audit } = audited(project(GOVERNED));
  expect(whole(auditMarkdown(audit))).toContain(
    '| `c.s.emails` | view | `finance` (no rows (filter c.s.by\\_region) in c.s.people; masked: email (redact)) |',
  );
  expect(whole(auditCsv(audit))).toContain(
    '"view","read","no rows (filter c.s.by_region) in c.s.people","email (redact)"',
  );
});

test('those who read a column unmasked through a view or a copy are named, with the way', () => {
  const { audit } = audited(
    project(`
column_masks: {hide: {type: string, unmasked: [etl, finance], method: redact}}
pipelines: {p: {run_as: etl, schema: c.s}}
tables:
  t: {columns: [{name: v, type: string, tags: {pii: x}, mask: hide}], grants: {etl: read}}
  copy: {pipeline: p, sql: SELECT v FROM c.s.t, grants: {analysts: read}}
views:
  shown: {sql: SELECT v FROM c.s.t, grants: {finance: read}}
`),
  );
  expect(audit.environments[0].sensitive[0].unmaskedFor).toEqual(['analysts', 'etl', 'finance']);
  expect(whole(auditMarkdown(audit))).toContain(
    '| etl; analysts (through table c.s.copy); finance (through view c.s.shown) |',
  );
});

describe('with owners, end dates and grants made elsewhere', () => {
  const written = (format: typeof auditJson) => whole(format(audited(project(OWNED)).audit));
  const json = () => JSON.parse(written(auditJson));
  const sheetOf = (name: string) =>
    json()
      .owners.find(({ owner }) => owner === name)
      .sheet.map(({ securable = '', inherited, principals, access }) =>
        `${securable}${inherited ? ' (above)' : ''} ${principals.join('+')}: ${access}`.trim(),
      );

  test('every owner is named, also one who lacks the gates, and each object is on one sheet', () => {
    expect(json().owners.map(({ owner, owns, answersFor }) => [owner, owns, answersFor])).toEqual([
      ['admins-of-data', ['c'], ['c.s', 'c.s.v']],
      ['etl', ['warehouse:big'], []],
      ['finance', ['c.hr.bonus', 'recipient:acme'], []],
      ['hr', ['c.hr', 'share:out'], ['c.hr.pay']],
      [undefined, [], ['raw', 'raw.s', 'raw.s.t', 'warehouse:wh']],
    ]);
  });

  test('a sheet has grants, paths, real values and members', () => {
    expect(sheetOf('hr')).toEqual([
      'c (above) admins-of-data: ownership',
      'c.hr hr: ownership',
      'c.hr analysts: SELECT, READ_VOLUME, EXECUTE',
      'c.hr.pay staff: SELECT',
      'c.hr.pay etl: SELECT',
      'c.hr.pay hr: APPLY_TAG',
      'c.hr.pay finance: its data, through view c.s.v',
      'c.hr.pay analysts+etl+interns+staff: the real values of v',
      'c.hr.pay finance: the real values of v, through view c.s.v',
      'share:out hr: ownership',
      'share:out recipient:acme: SELECT',
      'interns: membership of staff',
    ]);
  });

  test("a table's owner sees what is inherited from a schema of another owner", () => {
    expect(sheetOf('finance')).toEqual(
      expect.arrayContaining([
        expect.stringMatching(/^c.hr \(above\) analysts: .*SELECT/),
        'c.hr.bonus recipient:acme: its data, through share out',
      ]),
    );
  });

  test('what ends within 30 days is listed once, the first to end first', () => {
    expect(json().expiring).toMatchObject([
      { kind: 'grant', principal: 'hr', privileges: ['APPLY_TAG'], objects: ['c.hr.bonus', 'c.hr.pay'], daysLeft: 0 },
      { kind: 'waiver', rule: 'sensitive-unmasked', expires: '2026-01-20', daysLeft: 5 },
      { kind: 'grant', principal: 'staff', objects: ['c.hr.pay'], reason: 'Year end', daysLeft: 30, line: 9 },
    ]);
  });

  test('an unknown answer has its reason in every format', () => {
    const reason =
      'they lack only USE privileges, and the grants on schema raw.s and catalog raw are managed elsewhere';
    const { undecided, sensitive } = json();
    expect(undecided).toMatchObject([
      { principal: 'finance', securable: 'c.hr.bonus', reason: expect.stringContaining('own recipient acme') },
      { principal: 'finance', securable: 'raw.s.t', action: 'read', reason },
    ]);
    expect(sensitive[1]).toMatchObject({ possiblyUnmaskedFor: ['finance'], readers: [{ reasons: [reason] }] });
    expect(written(auditMarkdown)).toContain(`| raw.s.t | finance | read | ${reason} |`);
    expect(written(auditCsv)).toContain(`"finance","raw.s.t","table","","","","","","read: ${reason}"`);
  });

  test('CSV has a line for each owner, and the date on every line', () => {
    const lines = written(auditCsv).split('\r\n').slice(1, -1).map(fieldsOf);
    expect(lines.filter((line) => line[1] === line[10]).map((line) => line[2])).toEqual([
      'c',
      'c.hr',
      'c.hr.bonus',
      'warehouse:big',
      'recipient:acme',
      'share:out',
    ]);
    expect(lines.find((line) => line[1] === 'staff' && line[2] === 'c.hr.pay')[11]).toBe('2026-02-14');
    expect(new Set(lines.map((line) => line.slice(12).join()))).toEqual(new Set(['2026-01-15,']));
  });

  test('each sheet in Markdown has the date and a place to sign', () => {
    const sheets = written(auditMarkdown).split('\n#### ').slice(1);
    expect(sheets).toHaveLength(5);
    for (const sheet of sheets) expect(sheet).toMatch(/As of 2026-01-15\.[^]*\| Name \| Date \| Signature/);
  });
});

test("users' text stays text in CSV and Markdown", () => {
  const { audit } = audited(project(WITH_HOSTILE_TEXT));
  expect(fieldsOf(whole(auditCsv(audit)))).toContain(`'${HOSTILE}`);
  expect(whole(auditMarkdown(audit)).replace(/`[^`]*`|\\./g, '')).not.toMatch(/<|\[b\]|"a", \|/);
});

test('CSV and JSON come in pieces that do not grow with the estate', () => {
  const { audit } = audited(writeFiles(scratch(), openEstate(100)));
  for (const format of [auditCsv, auditJson]) {
    const sizes = Array.from(format(audit), (piece) => piece.length);
    expect(Math.max(...sizes)).toBeLessThan(sizes.reduce((a, b) => a + b) / 50);
  }
});

test('the command writes the same page every time, to a file or to standard output', async () => {
  const args = ['audit', '--specs', join(ROOT, 'specs'), '--as-of', '2026-01-15'];
  const file = join(scratch(), 'new', 'audit.html');
  const printed = await lakeform(args);
  await lakeform([...args, '-o', file]);
  expect(printed.output).toMatch(/^<!doctype html>[^]*default-src 'none'/);
  expect(fs.readFileSync(file, 'utf8')).toBe(printed.output);
});
