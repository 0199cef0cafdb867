import * as fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { ask } from '../../governance/access/question';
import { auditCsv } from '../../governance/reports/audit-csv';
import { auditJson } from '../../governance/reports/audit-json';
import { auditMarkdown } from '../../governance/reports/audit-markdown';
import { csvField } from '../../governance/reports/csv';
import { audited, GOVERNED, HOSTILE, openEstate, whole, WITH_HOSTILE_TEXT } from '../support/audited';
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
  expect(head).toBe('\ufeffenv,principal,securable,kind,actions,rows,masked,via,indirect');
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
    '### Findings',
    '### Waivers',
    '### What the specs cannot know',
  ]);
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
  const [specs, file] = [join(ROOT, 'specs'), join(scratch(), 'new', 'audit.html')];
  const printed = await lakeform(['audit', '--specs', specs]);
  await lakeform(['audit', '--specs', specs, '-o', file]);
  expect(printed.output).toMatch(/^<!doctype html>[^]*default-src 'none'/);
  expect(fs.readFileSync(file, 'utf8')).toBe(printed.output);
});
