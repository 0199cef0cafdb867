import { type Files, filesOf } from '../support/project';

/** Projects that make every documented JSON field appear, since one that does not apply is left out. */

const SETTINGS = {
  'lakeform.yaml':
    'version: 1\nname: test\nwarehouse: wh\nvars: {topic: People}\nenvironments: {prod: {split: schema}}',
};

export const GOVERNED = filesOf(
  `
layers: {gold: {properties: {tier: gold}}}
row_filters: {by_region: {type: string, unrestricted: [etl], allow: {analysts: [EMEA]}}}
column_masks: {hide: {type: string, unmasked: [etl], method: redact}}
tables:
  people:
    description: \${topic}
    layer: gold
    columns: [{name: region, type: string}, {name: email, type: string, tags: {pii: email}, mask: hide}]
    row_filter: {use: by_region, columns: [region]}
    grants: {analysts: read, etl: write}
  notes:
    columns: [{name: body, type: string, tags: {pii: text}}]
    grants: {ann@example.com: read}
views:
  emails: {sql: SELECT email FROM c.s.people, grants: {finance: read}}
  bodies: {sql: SELECT body FROM c.s.notes, grants: {finance: read}}
alerts:
  many: {sql: SELECT count(email) AS n FROM c.s.emails, when: n > 1, schedule: 0 8 * * *, notify: ops@example.com}
waivers:
  - {rule: grant-to-person, objects: [notes], reason: Until the team exists, expires: 2999-01-01}`,
  SETTINGS,
);

/** What `GOVERNED` is compared with. It has a schema, and so a stack, that is gone there. */
export const EARLIER = filesOf('schemas: {c.old: }\ntables: {c.old.t: {columns: [{name: id, type: int}]}}', SETTINGS);

/** A problem that points to a second place. */
export const WRONG = filesOf('schemas: {c.s: }');

/** For the commands that sign in. Nothing of it is applied, so that they need no provider. */
export const LIVE: Files = filesOf(`
warehouses: {other: {managed: false}}
catalogs: {raw: {managed: false}}
schemas: {raw.s: {managed: false}}
tables:
  raw.s.additive: {managed: false, grants: {analysts: read}}
  raw.s.exclusive: {managed: false, grant_mode: exclusive, grants: {analysts: read}}
  raw.s.unreadable: {managed: false}
  raw.s.gone: {managed: false}
  raw.s.changed: {managed: false, columns: [{name: id, type: bigint}, {name: lost, type: int}]}
views:
  good: {sql: SELECT id FROM raw.s.additive}
  bad: {sql: SELECT id FROM raw.s.nowhere}`);

export const LIVE_SQL = [
  'CREATE CATALOG raw',
  'CREATE SCHEMA raw.s',
  ...['additive', 'exclusive', 'unreadable', 'changed'].map((name) => `CREATE TABLE raw.s.${name} (id int)`),
];
