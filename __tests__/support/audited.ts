import { auditOf } from '../../governance/reports/audit';
import { brief, compileFolder } from './project';
import { estateFiles } from '../../bench/estate';
import type { Files } from './project';

/** A filter, a mask, a view, an alert with an outside reader, a finding and a waiver. */
export const GOVERNED = `
row_filters:
  by_region: {type: string, unrestricted: [etl], allow: {analysts: [EMEA]}}
column_masks:
  hide: {type: string, unmasked: [etl], method: redact}
tables:
  people:
    columns:
      - {name: region, type: string}
      - {name: email, type: string, tags: {pii: email}, mask: hide}
    row_filter: {use: by_region, columns: [region]}
    grants: {analysts: read, etl: write}
  notes:
    columns: [{name: body, type: string, tags: {pii: text}}]
    grants: {ann@example.com: read, bo@example.com: read}
  other:
    columns: [{name: id, type: int}]
    grants: {bo@example.com: {privileges: read, reason: On loan}}
views:
  emails: {sql: SELECT email FROM c.s.people, grants: {finance: read}}
destinations:
  oncall: {email: [oncall@example.com]}
alerts:
  many: {sql: SELECT count(*) AS n FROM c.s.people, when: n > 1, schedule: "0 * * * *", run_as: etl, notify: [oncall]}
waivers:
  - {rule: grant-to-person, objects: [other], reason: Until the team exists, expires: 2999-01-01}
`;

export const HOSTILE = '=1+1 </script><img src=x onerror=alert(1)> <!-- "a", | [b](c)';

export const WITH_HOSTILE_TEXT = `
groups: {${JSON.stringify(HOSTILE)}: }
tables:
  t:
    columns: [{name: id, type: int, tags: {pii: x}}]
    grants: {${JSON.stringify(HOSTILE)}: {privileges: read, reason: ${JSON.stringify(HOSTILE)}}}
waivers:
  - {rule: grant-to-person, objects: [t], reason: ${JSON.stringify(HOSTILE)}}
`;

/** The benchmark's estate, in which every group also reads every table. */
export function openEstate(tables: number): Files {
  return {
    ...estateFiles({ tables, variant: 'plain' }),
    'open.yaml': 'grants:\n  - {principals: [account users], catalogs: [lake], privileges: read}\n',
  };
}

export function audited(folder: string) {
  const checked = compileFolder(folder);
  if (!checked.isComplete) throw new Error(checked.problems.map(brief).join('\n'));
  return { checked, audit: auditOf(checked) };
}

export const whole = (pieces: Iterable<string>) => [...pieces].join('');
