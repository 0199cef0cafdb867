/** Pieces of YAML that written cases join into specs. */

const ID = '{name: id, type: int}';
export const text = (name: string, more = '') => `{name: ${name}, type: string, ${more}}`;
export const entry = (name: string, columns: string[] = [], more = '') =>
  `${name}: {columns: [${[ID, ...columns]}], ${more}}`;
export const tables = (...entries: string[]) => `tables: {${entries}}\n`;
export const table = (columns: string[], more = '') => tables(entry('t', columns, more));
export const view = (sql: string, more = READ) => `views: {v: {sql: "${sql}", ${more}}}\n`;

export const READ = 'grants: {analysts: read}';
export const ON_SCHEMA = 'grants: [{principals: analysts, schemas: s, privileges: read}]\n';
export const MASK = 'column_masks: {m: {type: string, method: redact}}\n';
export const FILTER = 'row_filters: {f: {type: string, allow: {analysts: [EU], contractors: [EU]}}}\n';
export const FILTERED = 'row_filter: {use: f, columns: [region]}';
export const PII = 'governed_tags: {pii: {values: [email]}}\n';
export const BY_TAG = `${MASK}${PII}policies: {p: {on: c.s, mask: m, columns: pii=email}}\n`;
export const [EMAIL, REGION, TAGGED] = [text('email', 'mask: m'), text('region'), 'tags: {pii: email}'];

export const RAW = 'catalogs: {raw: {managed: false, grants: {}}}\nschemas: {raw.s: {managed: false, grants: {}}}\n';
export const raw = (more: string) => `${RAW}tables: {raw.s.t: {managed: false, ${more}}}\n`;
export const RAW_TABLE = 'CREATE TABLE raw.s.t (region string, email string)';
export const RAW_BY_HAND = ['CREATE CATALOG raw', 'CREATE SCHEMA raw.s', RAW_TABLE];

/** The table `c.s.t`, whose readers get its email masked: by a mask of its own, or by a policy. */
export const WITH_MASK = MASK + table([EMAIL], READ);
export const WITH_POLICY = BY_TAG + table([text('email', TAGGED)], READ);
