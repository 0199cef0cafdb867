import { Deployment } from '../support/deployment';
import { withProvider } from '../support/needs';

const TEXT = 'It\'s "${x}" and %{ if } $(id) `id` ${TfToken[TOKEN.1]} é 日本 😀 <b>&';
const written = JSON.stringify(TEXT.replaceAll('${', '$$${'));

withProvider('awkward values', () => {
  test('all settle in one apply, and arrive as they were typed', async () => {
    const deployment = await Deployment.start();
    const { workspace } = deployment;
    const awkward = `
schemas:
  c.données-1: {description: ${written}, owner: Ada.Lovelace@Example.COM, properties: {__proto__: x}}
functions:
  f: {description: ${written}, returns: string, sql: "'a\\\\\\\\b'"}
column_masks:
  m: {type: string, method: redact}
tables:
  données-1.été:
    description: ${written}
    columns:
      - {name: Order Id, type: LONG, description: ${written}, tags: {key only: }}
      - {name: nested, type: "MAP<STRING, ARRAY<STRUCT<Total: NUMERIC(10, 2), n INTEGER>>>"}
      - {name: "it's $\${a}", type: VARCHAR(10), mask: m}
    properties: {note: "$\${kept}", constructor: "1"}
    tags: {certified: , note: ${written}}
    grants: {Ada.Lovelace@Example.COM: read}
views:
  v:
    sql: "-- first\\nSELECT\\t'a\\tb' AS x,\\n\\n\\n\\t'$\${y}' AS y;\\n-- last\\n"
`;
    await deployment.apply(awkward);
    const table = deployment.table('c.données-1.été');
    expect([table.comment, table.columns[0].comment, workspace.state.functions.get('c.s.f').comment]).toEqual([
      TEXT,
      TEXT,
      TEXT,
    ]);
    expect(workspace.state.schemas.get('c.données-1')).toMatchObject({
      comment: TEXT,
      owner: 'ada.lovelace@example.com',
    });
    expect(table.columns.map((column) => column.type_text.toLowerCase())).toEqual([
      'bigint',
      'map<string,array<struct<total:decimal(10,2),n:int>>>',
      'varchar(10)',
    ]);
    expect(table.columns[2]).toMatchObject({ name: "it's ${a}", mask: { function_name: 'c.s.m' } });
    expect(table.properties).toMatchObject({ note: '${kept}', constructor: '1' });
    expect(workspace.tags('tables', 'c.données-1.été')).toEqual({ certified: '', note: TEXT });
    expect(workspace.grants('table', 'c.données-1.été')).toEqual({ 'ada.lovelace@example.com': ['SELECT'] });
    expect(deployment.table('c.s.v').view_definition).toBe("SELECT    'a\\tb' AS x,\n    '${y}' AS y");

    await deployment.apply(awkward.replace('AS x', 'AS z'));
    expect(deployment.table('c.s.v').view_definition).toContain('AS z');
  });

  test('a table too wide for an environment variable is changed through a file', async () => {
    const deployment = await Deployment.start();
    const columns = (count: number) =>
      Array.from({ length: count }, (_, index) => `{name: c${index}, type: int, description: ${'word '.repeat(200)}}`);
    await deployment.apply(`tables: {t: {columns: [${columns(150).join(', ')}]}}`);
    await deployment.apply(`tables: {t: {columns: [${columns(151).join(', ')}]}}`);
    expect(deployment.table().columns).toHaveLength(151);
  });
});
