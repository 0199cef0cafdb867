import { join } from 'node:path';
import { estateFiles } from '../../bench/estate';
import { type Answer, denials, targetsOf } from '../../governance/access/answers';
import { ask } from '../../governance/access/question';
import { auditJson } from '../../governance/reports/audit-json';
import { targetName } from '../../model/names';
import { audited, GOVERNED, openEstate, OWNED, whole, WITH_HOSTILE_TEXT } from '../support/audited';
import { project, ROOT, scratch, writeFiles } from '../support/project';

describe.each([
  ['the example', () => join(ROOT, 'specs')],
  ['filters, masks and paths', () => project(GOVERNED)],
  ['owners and grants made elsewhere', () => project(OWNED)],
  ['hostile text', () => project(WITH_HOSTILE_TEXT)],
  ['the benchmark', () => writeFiles(scratch(), estateFiles({ tables: 60, variant: 'full' }))],
  ['an estate open to all', () => writeFiles(scratch(), openEstate(55))],
])('shared cells, on %s', (_, folder) => {
  test('give the answers of access', () => {
    const { checked, audit } = audited(folder());
    const keyed = (answers: Answer[]) =>
      Object.fromEntries(answers.map((answer) => [`${answer.env} ${answer.securable} ${answer.principal}`, answer]));
    const [report, expected] = [JSON.parse(whole(auditJson(audit))), ask(checked.estates, {})];
    expect(report.access).toHaveLength(expected.access.length);
    expect(keyed(report.access)).toEqual(keyed(expected.access));
    expect(report.undecided).toEqual(expected.undecided);
    expect(new Set(report.behind)).toEqual(new Set(expected.behind));
    expect(report.unknown).toEqual(expected.unknown);
  });

  test('say what is missing as access does', () => {
    const { checked, audit } = audited(folder());
    const [{ access }, { matrix }] = [checked.reviews[0], audit.environments[0]];
    for (const target of targetsOf(access)) {
      const { name, cells } = matrix.objects.find((row) => row.name === targetName(target))!;
      const { principals } = access.directory;
      const shown = principals.map((_, place) =>
        matrix.lacks[matrix.cells[cells[place]].lacks].map(({ missing }) => missing.map((text) => text.join(name))),
      );
      expect(shown).toEqual(principals.map((who) => denials(access, who, target).map(({ missing }) => missing)));
    }
  });
});
