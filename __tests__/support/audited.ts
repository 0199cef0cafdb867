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

/** Owners of every sort, grants that end soon, and a catalog whose grants are managed elsewhere. */
export const OWNED = `
groups: {hr: , staff: {members: [interns]}, interns: }
catalogs: {raw: {managed: false}}
schemas: {c.hr: {owner: hr, grants: {analysts: read}}, raw.s: {managed: false}}
warehouses: {big: {permissions: {etl: owner}}}
tables:
  c.hr.pay:
    columns: [{name: v, type: string, tags: {pii: pay}}]
    grants:
      staff: {privileges: read, expires: 2026-02-14, reason: Year end}
      etl: {privileges: read, expires: 2026-02-15}
  c.hr.bonus: {owner: finance, columns: [{name: a, type: int}]}
  raw.s.t: {managed: false, columns: [{name: v, type: string, tags: {pii: x}}], grants: {finance: [SELECT]}}
views:
  v: {sql: SELECT v FROM c.hr.pay, grants: {finance: read}}
recipients: {acme: {owner: finance}}
shares: {out: {owner: hr, recipients: [acme], tables: [c.hr.bonus]}}
grants:
  - {principals: hr, tables: "c.hr.*", privileges: [APPLY_TAG], expires: 2026-01-15}
waivers:
  - {rule: sensitive-unmasked, objects: [c.hr.pay.v], reason: Masks come next, expires: 2026-01-20}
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
  return { checked, audit: auditOf(checked, { date: '2026-01-15' }) };
}

export const whole = (pieces: Iterable<string>) => [...pieces].join('');
