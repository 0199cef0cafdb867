import fs from 'node:fs';
import path from 'node:path';
import { COLUMNS, department, DEPARTMENTS, group, GROUPS, OWNER, range, reader, tablesBySchema, writer } from './names';

/** Specs of any size, the same on every run. */

export interface Shape {
  tables: number;
  /** `plain` is tables and grants alone; `full` adds views, filters, masks, alerts and dashboards in proportion. */
  variant: 'plain' | 'full';
  /** Changes one membership and one grant. */
  changed?: boolean;
  split?: 'schema';
}

const section = (key: string, entries: string[]): string =>
  entries.length > 0 ? `${key}:\n${entries.join('')}\n` : '';

/** The first groups are departments of four teams each. */
function platform({ variant, changed }: Shape): string {
  const groups = range(GROUPS).map((index) => {
    const teams = index < DEPARTMENTS ? range(4, DEPARTMENTS + 4 * index) : [];
    if (changed && index === 0) teams.push(GROUPS - 1);
    return `  ${group(index)}:${teams.length > 0 ? ` {members: [${teams.map(group).join(', ')}]}` : ''}\n`;
  });
  const base = `${section('groups', groups)}service_principals:
  monitor: {application_id: 00000000-0000-4000-8000-000000000001}
warehouses:
  shared:
    permissions: {account users: use}
catalogs:
  lake: {owner: ${OWNER}}
`;
  if (variant === 'plain') return base;
  return `${base}routes:
  warning: [oncall@example.com]
`;
}

function table(index: number, schema: number, { variant, changed }: Shape): string {
  const isGuarded = variant === 'full' && index % 10 === 0;
  const columns = COLUMNS.map(({ name, type }) => {
    const more = isGuarded && name === 'email' ? ', tags: {pii: email}, mask: hide' : '';
    return `      - {name: ${name}, type: ${type.includes(',') ? `"${type}"` : type}${more}}\n`;
  });
  return `  t${index}:
    description: Table ${index} of schema ${schema}
    columns:
${columns.join('')}${isGuarded ? '    row_filter: {use: by_region, columns: [region]}\n' : ''}    grants:
      ${reader(index)}: ${changed && index === 1 ? 'write' : 'read'}
      ${writer(index)}: write
`;
}

function extras(schema: number, tables: number[]): string {
  const name = `lake.s${schema}`;
  const every = (step: number): number[] => tables.filter((index) => index % step === 0);
  const filter = (index: number): string[] => [reader(index), writer(index)];
  const exempt = [...new Set(['monitor', ...every(10).flatMap(filter)])];
  return [
    `row_filters:\n  by_region: {type: string, unrestricted: [${exempt.join(', ')}], allow: {${department(schema)}: [EMEA]}}\n`,
    'column_masks:\n  hide: {type: string, unmasked: [monitor], method: redact}\n',
    section(
      'views',
      every(10).map(
        (index) => `  v${index}:
    sql: SELECT region, count(*) AS n FROM ${name}.t${index} WHERE id > ${index} GROUP BY region
    grants: {${group(DEPARTMENTS + (index % 79))}: read}
`,
      ),
    ),
    section(
      'alerts',
      every(25).map(
        (index) => `  a${index}:
    severity: warning
    sql: SELECT count(*) AS n FROM ${name}.t${index}
    when: n > 0
    schedule: "0 * * * *"
    run_as: monitor
`,
      ),
    ),
    section(
      'dashboards',
      every(50).map(
        (index) => `  d${index}:
    permissions: {${department(schema)}: run}
    datasets:
      totals: {sql: "SELECT region, n FROM ${name}.v${index}"}
    pages:
      - title: Overview
        widgets:
          - {type: counter, title: Rows, dataset: totals, value: sum(n)}
          - {type: bar, title: By region, dataset: totals, x: region, y: sum(n)}
`,
      ),
    ),
  ].join('');
}

/** The text of each file, by name. */
export function estateFiles(shape: Shape): Record<string, string> {
  const files: Record<string, string> = {
    'lakeform.yaml': `version: 1\nname: bench\nwarehouse: shared\nenvironments: {prod: {split: ${shape.split ?? 'none'}}}\n`,
    'platform.yaml': platform(shape),
  };
  const isFull = shape.variant === 'full';
  for (const [schema, tables] of tablesBySchema(shape.tables).entries()) {
    files[`s${schema}.yaml`] = `scope: lake.s${schema}
schemas:
  s${schema}:
    owner: ${OWNER}
    grants: {${department(schema)}: read${isFull ? ', monitor: read' : ''}}
${section(
  'tables',
  tables.map((index) => table(index, schema, shape)),
)}${isFull ? extras(schema, tables) : ''}`;
  }
  return files;
}

export function writeEstate(folder: string, shape: Shape): string {
  fs.mkdirSync(folder, { recursive: true });
  for (const [name, text] of Object.entries(estateFiles(shape))) fs.writeFileSync(path.join(folder, name), text);
  return folder;
}
