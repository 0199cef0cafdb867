import { Deployment } from '../support/deployment';
import { jsonOf, runPrinted, writesOf } from '../support/live';
import { withProvider } from '../support/needs';

const SPEC = `
row_filters: {f: {type: string, allow: {analysts: EU}}}
column_masks: {m: {type: string, method: redact}}
tables:
  t:
    owner: finance
    columns: [{name: id, type: int}, {name: region, type: string}, {name: email, type: string, mask: m, tags: {pii: }}, {name: note, type: string}]
    primary_key: id
    row_filter: {use: f, columns: region}
    grants: {analysts: read}
  "it's": {columns: [{name: id, type: int}], foreign_keys: [{columns: id, references: t}]}
views: {v: {sql: SELECT id FROM c.s.t}}
alerts: {a: {sql: SELECT 1 AS n, when: n > 0, schedule: 0 8 * * *, notify: ops@example.com}}
dashboards: {d: {datasets: {q: {table: v}}, pages: [{widgets: [{type: table}]}]}}
genie_spaces: {g: {tables: [t], instructions: Be brief., permissions: {analysts: run}}}`;

withProvider('drift', () => {
  test('finds what was done by hand, ranks exposure first, and its commands repair it', async () => {
    const deployment = await Deployment.start({ pageSize: 2 });
    const { workspace } = deployment;
    const { state } = workspace;
    await deployment.apply(SPEC);
    expect(await jsonOf(deployment, 'drift')).toMatchObject({ code: 0, drift: [], partial: false });

    const [[dashboard], [space], [alert]] = [state.dashboards.keys(), state.genieSpaces.keys(), state.alerts.keys()];
    [
      'ALTER TABLE c.s.t DROP ROW FILTER',
      'ALTER TABLE c.s.t ALTER COLUMN email DROP MASK',
      'CREATE OR REPLACE FUNCTION c.s.m(value string) RETURNS string RETURN value',
      "ALTER TABLE c.s.t SET TBLPROPERTIES ('delta.columnMapping.mode' = 'name')",
      'ALTER TABLE c.s.t DROP COLUMN note',
      `ALTER TABLE c.s.\`it's\` DROP CONSTRAINT ${deployment.table("c.s.it's").table_constraints[0].foreign_key_constraint.name}`,
      'ALTER VIEW c.s.v AS SELECT email FROM c.s.t',
      'CREATE TABLE c.s.stray (id int)',
    ].forEach(workspace.sql);
    workspace.grant('table', 'c.s.t', 'finance', ['SELECT']);
    workspace.grant('table', "c.s.it's", 'finance', ['SELECT']);
    workspace.call('PATCH', '/api/2.1/unity-catalog/permissions/schema/c.s', {
      changes: [{ principal: 'analysts', remove: ['USE_SCHEMA'] }],
    });
    workspace.call('PATCH', '/api/2.1/unity-catalog/tables/c.s.t', { owner: 'analysts' });
    workspace.call('DELETE', '/api/2.1/unity-catalog/entity-tag-assignments/columns/c.s.t.email/tags/pii');
    workspace.call('PATCH', `/api/2.0/lakeview/dashboards/${dashboard}`, { serialized_dashboard: '{"pages": []}' });
    workspace.call('PUT', `/api/2.0/permissions/dashboards/${dashboard}`, {
      access_control_list: [{ group_name: 'finance', permission_level: 'CAN_READ' }],
    });
    workspace.call('PATCH', `/api/2.0/genie/spaces/${space}`, { title: 'Mine' });
    workspace.call('DELETE', `/api/2.0/alerts/${alert}`);

    const writes = writesOf(workspace);
    const { code, drift } = await jsonOf(deployment, 'drift');
    expect([code, writesOf(workspace)]).toEqual([1, writes]);
    expect(drift.map((item) => `${item.code} ${item.securable}`)).toEqual([
      'filter-removed c.s.t',
      'mask-removed c.s.t',
      'function-edited c.s.m',
      "grant-added c.s.it's",
      'grant-added c.s.t',
      'owner-changed c.s.t',
      'view-edited c.s.v',
      'permission-added dashboard:d',
      'tag-changed c.s.t',
      'missing alert:a',
      'grant-lost c.s',
      'column-changed c.s.t',
      "key-changed c.s.it's",
      'content-edited dashboard:d',
      'content-edited genie_space:g',
      'undeclared c.s.stray',
    ]);
    for (const command of new Set<string>(drift.map(({ repair }) => repair))) await runPrinted(deployment, command);
    expect(await jsonOf(deployment, 'drift')).toMatchObject({ code: 0, drift: [] });
    expect([[...state.dashboards.keys()], [...state.genieSpaces.keys()]]).toEqual([[dashboard], [space]]);
  });
});
