import * as fs from 'node:fs';
import { join } from 'node:path';
import { importFiles, type ImportOptions } from '../../cli/import/files';
import { BASE, compileFolder, ETL, type Files, lakeform, readTree, scratch, writeFiles } from '../support/project';

const CSV = 'table_name,column_name,data_type,is_nullable,comment\nt,id,BIGINT,NO,Clé\nt,sum,"DECIMAL(9,2)",YES,\n';
const ALERT = {
  query_lines: ['SELECT 1', 'AS n'],
  evaluation: { source: { name: 'n' }, comparison_operator: 'IS_NULL' },
  schedule: { quartz_cron_schedule: '0 0 8 * * ?' },
};

function imported(files: Files, options: Partial<ImportOptions> = {}) {
  const folder = writeFiles(scratch(), files);
  const specs = options.specs ?? join(folder, 'specs');
  let output = '';
  const spy = jest.spyOn(process.stdout, 'write').mockImplementation((text) => Boolean((output += String(text))));
  try {
    importFiles(
      Object.keys(files).map((name) => join(folder, name)),
      { scope: 'c.s', ...options, specs },
    );
  } finally {
    spy.mockRestore();
  }
  return { output, files: readTree(specs), estate: compileFolder(specs).estates[0] };
}

test.each<[string, string | Buffer]>([
  ['plain', CSV],
  ['UTF-16', Buffer.from(`\uFEFF${CSV.replaceAll('\n', '\r\n')}`, 'utf16le')],
  ['a title and blank rows', `\uFEFFThe "schema,,\n,,\n${CSV},,,,\n\n`],
  [
    'semicolons',
    'sep=;\nTable Name;COLUMN_NAME;Data Type;Is Nullable;Comment\nt;id;long;no;Clé\nt;sum;decimal(9,2);;null',
  ],
  [
    'positions',
    'table_name\tcolumn_name\tordinal_position\tfull_data_type\tis_nullable\tcomment\nt\tsum\t1E+01\tdecimal(9,2)\nt\tid\t9\tbigint\tFALSE\tClé',
  ],
])('a CSV: %s', (_, content) => {
  expect(imported({ 'a.csv': content }).estate.tables.get('c.s.t')?.columns).toMatchObject([
    { name: 'id', type: 'bigint', nullable: false, description: 'Clé' },
    { name: 'sum', type: 'decimal(9,2)', nullable: true, description: undefined },
  ]);
});

test.each<[string, string | Buffer, RegExp]>([
  ['a.csv', Buffer.from(CSV, 'latin1'), /a.csv:2:18: .*legacy code page/],
  ['a.csv', `${CSV}t,x,int,maybe,`, /a.csv:4: "maybe" does not say/],
  ['a.csv', `${CSV}t,x,int,NO,a,b`, /a.csv:4: this row has more cells/],
  ['a.csv', `${CSV}t,x,int,NO,"a`, /a.csv:4: a quote/],
  ['a.csv', `${CSV}t,ID,int,NO,`, /a.csv:4: .* twice/],
  ['a.csv', `${CSV}../../x,a,int,NO,`, /a.csv:4: /],
  ['a.json', '{\n"pages": [],}', /a.json:2:13: this is not JSON/],
  ['a.csv', `${CSV}\uFF54,x,int,NO,`, /a.csv:4: .* differ only/],
  ['a.csv', `${CSV}t,x,int,NO,a\0`, /a.csv:4:13: .*NUL/],
  ['a.json', '{"pages": 1}', /pages must be a list/],
  ['a.json', '[]', /this is not a dashboard/],
  ['a.yaml', 'table_name: t\ncolumns:\n- {name: a, type: strng}', /a.yaml:3:19: /],
  ['a.yaml', 'resources: {alerts: {a: {file_path: b.json}}}', /a.yaml:1:37: there is no file/],
])('a bad %s is refused, and nothing is written (%#)', (name, content, message) => {
  const specs = scratch();
  expect(() => imported({ 'good.json': '{"pages": []}', [name]: content }, { specs })).toThrow(message);
  expect(readTree(specs)).toEqual({});
});

test('tables keep the keys that Databricks takes, and name the others', () => {
  const { estate, output } = imported({
    'a.yaml': `table_name: a
description: C:\\data
primary_key: {columns: [id]}
columns: [{name: id, type: INT, nullable: true}, {name: up, type: INT}, {name: code, type: INT}]
foreign_keys:
  - {columns: [up], references: a(id)}
  - {columns: [code], references: a(code)}
  - {columns: [id], references: x.y.far(id)}`,
  });
  expect(estate.tables.get('c.s.a')?.foreignKeys.map(({ parent }) => parent)).toEqual(['c.s.a', 'x.y.far']);
  expect(output).toMatch(/from code to c.s.a\(code\) is left out.*description holds a character/s);
});

test('a bundle brings its files, principals and variables', () => {
  const { estate, files } = imported({
    'b.dbalert.json': JSON.stringify(ALERT),
    'a.yml': `variables: {team: {default: ops}}
resources:
  alerts:
    one:
      display_name: One in \${bundle.target}
      file_path: ./b.dbalert.json
      warehouse_id: \${var.warehouse}
      permissions:
        - {level: CAN_RUN, group_name: "\${var.team}"}
        - {level: CAN_MANAGE, service_principal_name: ${ETL}}`,
  });
  expect([...estate.alerts.values()]).toMatchObject([
    {
      title: 'One in default',
      sql: { text: 'SELECT 1\nAS n' },
      permissions: [{ principal: { id: ETL } }, { principal: { id: 'ops' } }],
    },
  ]);
  expect(files['lakeform.yaml']).not.toContain('warehouse');
});

test('a project gets only what it lacks, and keeps its files without --force', () => {
  const specs = writeFiles(scratch(), BASE);
  expect(Object.keys(imported({ 'a.csv': CSV }, { specs }).files)).toEqual([
    'base.yaml',
    'lakeform.yaml',
    'tables/c.s.t.yaml',
  ]);
  const changed = { 'a.csv': CSV.replace('Clé', 'Key') };
  expect(() => imported(changed, { specs })).toThrow('--force');
  const { output, files } = imported(changed, { specs, force: true, var: ['catalog=c'] });
  expect(files['tables/c.s.t.yaml']).toContain('${catalog}.s.t:');
  expect(output).toMatch(/Add this to .*lakeform.yaml:\n\nvars:\n {2}catalog: c\n/);
});

test('a title cannot lead out of the folder', () => {
  const { files } = imported({ 'a.json': JSON.stringify({ ...ALERT, display_name: '../../x' }) });
  expect(Object.keys(files)).toContain('alerts/x.yaml');
});

test('the command exits 2 on bad input, and what it writes validates', async () => {
  const cwd = writeFiles(scratch(), { 'a.csv': CSV });
  expect(await lakeform(['import', 'a.csv'], { cwd })).toMatchObject({
    code: 2,
    output: expect.stringContaining('--scope'),
  });
  expect(fs.existsSync(join(cwd, 'specs'))).toBe(false);
  expect(await lakeform(['import', 'a.csv', '--scope', 'c.s'], { cwd })).toMatchObject({ code: 0 });
  expect(await lakeform(['validate'], { cwd })).toMatchObject({ code: 0 });
});
