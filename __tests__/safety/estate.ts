import type { Files } from '../support/project';

/** A small estate as the generator holds it, and its YAML. */

export const GROUPS = ['analysts', 'finance', 'contractors'];
/** The id of the first warehouse in a workspace. */
export const WAREHOUSE = '01f0000000000065';

export type Tags = Record<string, string>;

export interface Securable {
  description?: string;
  owner?: string;
  grants: Record<string, string[]>;
  grant_mode?: 'exclusive' | 'additive';
  tags: Tags;
  managed?: false;
}

export interface Column {
  /** Its first name, by which filters, masks and views refer to it. */
  key: string;
  name: string;
  mask?: string;
  tags: Tags;
}

export interface Table extends Securable {
  columns: Column[];
  filter?: string;
  pipeline?: string;
}

export interface View extends Securable {
  from: string;
  keys: string[];
  /** Keeps the rows of one region. */
  region?: string;
}

export interface Guard {
  role: 'filter' | 'mask';
  /** `other` has other parameters: a filter takes the id, and a mask the region too. `calls` calls the helper. */
  form: 'data' | 'sql' | 'calls' | 'other';
  exempt: string[];
  group: string;
  region: 'EU' | 'US';
  method: string;
}

export interface Policy {
  on: string;
  use: string;
  /** For a mask: `pii`, or `pii=value`. */
  column: string;
  when?: string;
  to?: string[];
  except?: string[];
}

export interface Estate {
  split: string;
  catalogs: Record<string, Securable>;
  /** An object uses only what its own schema or an earlier one holds, so that stacks form no circle. */
  schemas: Record<string, Securable>;
  /** The group for which the helper function is true. */
  helper: string;
  guards: Record<string, Guard>;
  tables: Record<string, Table>;
  views: Record<string, View>;
  policies: Record<string, Policy>;
}

export const HELPER = 'c.s.trusted';
const GOVERNED = { pii: { values: ['email', 'contact'] }, geo: {}, tier: { values: ['gold', 'silver'] } };

export const typeOf = ({ key }: Column) => (key === 'id' ? 'int' : 'string');

export function baseOf(estate: Estate, name: string): Table | undefined {
  return estate.tables[name] ?? (estate.views[name] && baseOf(estate, estate.views[name].from));
}

export const keysOf = ({ tables, views }: Estate, name: string) =>
  tables[name]?.columns.map(({ key }) => key) ?? views[name]?.keys ?? [];

/** The keys of the columns that a function takes, besides the one that it masks. */
export function argumentsOf({ role, form }: Guard) {
  if (role === 'filter') return [form === 'other' ? 'id' : 'region'];
  return form === 'other' ? ['region'] : [];
}

export const matchedBy = (estate: Estate, { use, column }: Policy) =>
  estate.guards[use].role === 'filter' ? ['geo'] : [column, ...argumentsOf(estate.guards[use]).map(() => 'geo')];

function guardSpec({ role, form, exempt, group, region, method }: Guard) {
  const member = `is_account_group_member('${group}')`;
  const parameters = (...names: string[]) => names.map((name) => ({ name, type: 'string' }));
  const written = (sql: string, ...more: string[]) => ({ parameters: parameters('v', ...more), sql });
  const specs = {
    filter: {
      data: { type: 'string', unrestricted: exempt, allow: { [group]: [region] } },
      other: { type: 'int', unrestricted: exempt, allow: { [group]: [region === 'EU' ? 1 : 2] } },
      sql: written(`${member} OR v = '${region}'`),
      calls: written(`${HELPER}('${region}') OR (${member} AND v = '${region}')`),
    },
    mask: {
      data: { type: 'string', unmasked: exempt, method },
      other: written(`CASE WHEN ${member} AND area = '${region}' THEN v ELSE '***' END`, 'area'),
      sql: written(`if(${member}, v, ${region === 'EU' ? 'sha2(v, 256)' : "'hidden'"})`),
      calls: written(`CASE WHEN ${HELPER}('${region}') OR ${member} THEN v ELSE '***' END`),
    },
  };
  return specs[role][form];
}

const nameOf = (table: Table, key: string) => table.columns.find((column) => column.key === key)?.name;

function tableSpec(estate: Estate, { columns, filter, ...rest }: Table, earlier?: Table) {
  const table = { columns } as Table;
  const use = (name?: string) => {
    const given = name && argumentsOf(estate.guards[name]).map((key) => nameOf(table, key));
    return given?.length ? { use: name, columns: given } : name;
  };
  const formerly = ({ key, name }: Column) => [earlier && nameOf(earlier, key)].find((old) => old !== name);
  const values = columns.map((column) => `${typeOf(column) === 'int' ? 1 : "'EU'"} AS ${column.name}`);
  return {
    ...rest,
    sql: rest.pipeline && `SELECT ${values.join(', ')}`,
    row_filter: use(filter),
    columns: columns.map((column) => ({
      name: column.name,
      type: typeOf(column),
      renamed_from: formerly(column),
      mask: use(column.mask),
      tags: column.tags,
    })),
  };
}

function viewSpec(estate: Estate, { from, keys, region, ...rest }: View) {
  const name = (key: string) => nameOf(baseOf(estate, from), key);
  const where = region ? ` WHERE ${name('region')} = '${region}'` : '';
  return { ...rest, sql: `SELECT ${keys.map(name).join(', ')} FROM ${from}${where}` };
}

const pipelinesOf = ({ tables }: Estate) => [
  ...new Set(Object.values(tables).flatMap(({ pipeline }) => pipeline ?? [])),
];

/** All that `drop` protects, by what stays the same through a rename. */
function protectedIn(estate: Estate) {
  const named = (prefix: string, names: string[]) => names.map((name) => [prefix + name, prefix + name]);
  const columns = Object.entries(estate.tables).flatMap(([table, { columns }]) =>
    columns.map(({ key, name }) => [`${table}.${key}`, `${table}.${name}`]),
  );
  const all = [
    ...named('', Object.keys(estate.tables)),
    ...named('policy:', Object.keys(estate.policies)),
    ...named('pipeline:', pipelinesOf(estate)),
    ...columns,
  ];
  return new Map(all as [string, string][]);
}

function dropsFor(estate: Estate, earlier: Estate) {
  const kept = protectedIn(estate);
  const gone = [...protectedIn(earlier)].filter(([key]) => !kept.has(key)).map(([, name]) => name);
  // A policy that moves is made anew.
  const moved = Object.keys(earlier.policies).filter((name) => {
    return estate.policies[name] && estate.policies[name].on !== earlier.policies[name].on;
  });
  return [
    ...gone.filter((name) => !gone.some((outer) => name.startsWith(`${outer}.`))),
    ...moved.map((name) => `policy:${name}`),
  ];
}

const isBlank = (value: unknown) => value === undefined || (typeof value === 'object' && !Object.keys(value).length);

/** YAML on one line. An unmanaged parent keeps its empty `grants`, which lets implied grants be written there. */
function flow(value): string {
  if (typeof value !== 'object') return /^[\w.=]+$/.test(String(value)) ? String(value) : JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(flow).join(', ')}]`;
  const kept = Object.entries(value).filter(
    ([key, inner]) => !isBlank(inner) || (key === 'grants' && value.managed === false),
  );
  return `{${kept.map(([key, inner]) => `${key}: ${flow(inner)}`).join(', ')}}`;
}

/** @param earlier what the workspace may hold, which gives `drop` and `renamed_from` */
export function filesFor(estate: Estate, earlier = estate): Files {
  const each = <T>(items: Record<string, T>, spec: (item: T, name: string) => unknown) =>
    Object.fromEntries(Object.entries(items).map(([name, item]) => [name, spec(item, name)]));
  const guards = (role: string) => each(estate.guards, (guard) => (guard.role === role ? guardSpec(guard) : undefined));
  const helper = {
    parameters: [{ name: 'area', type: 'string' }],
    returns: 'boolean',
    sql: `is_account_group_member('${estate.helper}') AND area = 'EU'`,
  };
  const sections = {
    catalogs: estate.catalogs,
    schemas: estate.schemas,
    governed_tags: GOVERNED,
    functions: Object.values(estate.guards).some(({ form }) => form === 'calls') ? { [HELPER]: helper } : {},
    row_filters: guards('filter'),
    column_masks: guards('mask'),
    pipelines: Object.fromEntries(pipelinesOf(estate).map((name) => [name, { folder: '/Platform' }])),
    tables: each(estate.tables, (table, name) => tableSpec(estate, table, earlier.tables[name])),
    views: each(estate.views, (view) => viewSpec(estate, view)),
    policies: each(estate.policies, (policy) => ({
      ...policy,
      use: undefined,
      column: undefined,
      [estate.guards[policy.use].role === 'mask' ? 'mask' : 'row_filter']: policy.use,
      columns: matchedBy(estate, policy),
    })),
  };
  const lines = Object.entries(sections).flatMap(([section, items]) => {
    const entries = Object.entries(items).filter(([, item]) => item);
    return entries.length > 0 ? [`${section}:`, ...entries.map(([name, item]) => `  ${name}: ${flow(item)}`)] : [];
  });
  const drop = dropsFor(estate, earlier);
  if (drop.length > 0) lines.push(`drop: ${flow(drop)}`);
  return {
    'lakeform.yaml': `version: 1\nname: test\nwarehouse: wh\nenvironments: {prod: {split: ${estate.split}}}\n`,
    'base.yaml': `groups: {${GROUPS.join(': , ')}: }\nwarehouses: {wh: {managed: false, id: ${WAREHOUSE}}}\n`,
    'a.yaml': `${lines.join('\n')}\n`,
  };
}

/** The SQL that makes what the specs do not manage. */
export function madeByHand({ catalogs, schemas, tables }: Estate) {
  const outside = <T extends Securable>(items: Record<string, T>) =>
    Object.entries(items).filter(([, { managed }]) => managed === false);
  const list = ({ columns }: Table) => columns.map((column) => `${column.name} ${typeOf(column)}`).join(', ');
  return [
    ...outside(catalogs).map(([name]) => `CREATE CATALOG ${name}`),
    ...outside(schemas).map(([name]) => `CREATE SCHEMA ${name}`),
    ...outside(tables).map(([name, table]) => `CREATE TABLE ${name} (${list(table)})`),
  ];
}

const hasTag = (tags: Tags, condition: string) => {
  const [key, value] = condition.split('=');
  return key in tags && (value === undefined || tags[key] === value);
};

const parentOf = (name: string, parts: number) => name.split('.', parts).join('.');

function reaches(estate: Estate, policy: Policy, name: string) {
  const table = estate.tables[name];
  const tags = { ...estate.catalogs[parentOf(name, 1)].tags, ...estate.schemas[parentOf(name, 2)].tags, ...table.tags };
  return (
    `${name}.`.startsWith(`${policy.on}.`) &&
    (!policy.when || hasTag(tags, policy.when)) &&
    matchedBy(estate, policy).every((condition) => table.columns.some((column) => hasTag(column.tags, condition)))
  );
}

/** Databricks drops a column only once its governed tags are off, so order alone cannot keep such a table covered. */
export function dropsMatchedColumn(first: Estate, second: Estate) {
  return Object.entries(first.tables).some(([name, { columns }]) => {
    const policies = Object.values(first.policies).filter((policy) => reaches(first, policy, name));
    const conditions = policies.flatMap((policy) => matchedBy(first, policy));
    const gone = columns.filter(({ key }) => !keysOf(second, name).includes(key));
    return gone.some(({ tags }) => conditions.some((condition) => hasTag(tags, condition)));
  });
}

/** Spares the compiler most of the estates that it would refuse. */
export function isSound(estate: Estate) {
  const { guards, tables, views, policies } = estate;
  const rank = (name: string) => Object.keys(estate.schemas).indexOf(parentOf(name, 2));
  const tableFits = ([name, table]: [string, Table]) => {
    const fits = (use?: string) =>
      !use || (guards[use] && rank(use) <= rank(name) && argumentsOf(guards[use]).every((key) => nameOf(table, key)));
    const reaching = Object.values(policies).filter((policy) => reaches(estate, policy, name));
    const byTag = (role: string) => reaching.filter(({ use }) => guards[use].role === role);
    const masks = (column: Column) => byTag('mask').filter((policy) => hasTag(column.tags, policy.column)).length;
    return (
      fits(table.filter) &&
      byTag('filter').length + (table.filter ? 1 : 0) <= 1 &&
      reaching.every(({ use }) => rank(use) <= rank(name)) &&
      table.columns.every((column) => fits(column.mask) && masks(column) + (column.mask ? 1 : 0) <= 1)
    );
  };
  const viewFits = ([name, { from, keys, region }]: [string, View]) =>
    keys.length > 0 &&
    rank(from) <= rank(name) &&
    [...keys, ...(region ? ['region'] : [])].every((key) => keysOf(estate, from).includes(key));
  const policyFits = ({ on, use }: Policy) =>
    (estate.catalogs[on] ?? estate.schemas[on] ?? tables[on]) &&
    guards[use] &&
    rank(use) <= Math.max(rank(on), 0) &&
    !(guards[use].role === 'filter' && guards[use].form === 'other');
  return (
    Object.values(policies).every(policyFits) &&
    Object.entries(tables).every(tableFits) &&
    Object.entries(views).every(viewFits)
  );
}
