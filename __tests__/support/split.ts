export const splitBy = (split: string, more = '') => ({
  'lakeform.yaml': `version: 1\nname: test\nwarehouse: wh\nenvironments: {prod: {split: ${split}, ${more}}}\n`,
});

/** A filter from one schema on a table of another, which a third refers to, and content that reads them. */
export const ACROSS = `
schemas: {c.rules: , c.marts: }
row_filters: {c.rules.own: {type: string, allow: {analysts: EU}}}
tables:
  c.s.t:
    columns: [{name: id, type: int}, {name: region, type: string}]
    primary_key: id
    row_filter: {use: c.rules.own, columns: region}
  c.marts.m: {columns: [{name: id, type: int}], foreign_keys: [{columns: id, references: c.s.t}]}
destinations: {ops: {email: [ops@example.com]}}
alerts: {a: {sql: SELECT id FROM c.s.t, when: id > 0, schedule: 0 8 * * *, notify: ops}}
genie_spaces: {g: {tables: [c.s.t]}}
grants:
  - {principals: [analysts], catalogs: [c], privileges: read}
`;
