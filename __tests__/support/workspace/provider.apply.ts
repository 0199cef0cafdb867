import { succeeded } from '../deployment';
import { withProvider } from '../needs';
import { scratch, writeFiles } from '../project';
import { terraform } from '../terraform';
import { startWorkspace } from '.';

const SCHEMA = { catalog_name: 'c', schema_name: 's' };

/** Each data source, with its arguments, an expression on it, and the value of that. */
const SOURCES = {
  catalogs: [{}, '$.ids', ['c']],
  schemas: [{ catalog_name: 'c' }, '$.ids', ['c.default', 'c.s']],
  tables: [SCHEMA, '$.ids', ['c.s.t']],
  views: [SCHEMA, '$.ids', ['c.s.v']],
  volumes: [SCHEMA, '$.ids', ['c.s.files']],
  table: [{ name: 'c.s.t' }, '$.table_info[0].row_filter[0].function_name', 'c.s.f'],
  functions: [SCHEMA, '$.functions[*].full_name', ['c.s.f']],
  entity_tag_assignments: [{ entity_type: 'tables', entity_name: 'c.s.t' }, '$.tag_assignments[*].tag_key', ['k']],
  policy_infos: [{ on_securable_type: 'SCHEMA', on_securable_fullname: 'c.s' }, '$.policies[*].name', ['p']],
  notebook_paths: [{ path: '/Shared', recursive: true }, '$.notebook_path_list[*].path', ['/Shared/n']],
} as const;

withProvider('the stand-in', () => {
  test("answers the provider's data sources, and keeps its directories", async () => {
    const workspace = await startWorkspace({ pageSize: 1 });
    const post = (path: string, body: Record<string, unknown>) => workspace.call('POST', `/api/${path}`, body);
    [
      'CREATE CATALOG c',
      'CREATE SCHEMA c.s',
      'CREATE FUNCTION c.s.f(a INT) RETURNS BOOLEAN RETURN true',
      'CREATE TABLE c.s.t (a INT) WITH ROW FILTER c.s.f ON (a)',
      'CREATE VIEW c.s.v AS SELECT 1',
    ].forEach(workspace.sql);
    post('2.1/unity-catalog/volumes', { ...SCHEMA, name: 'files', volume_type: 'MANAGED' });
    post('2.1/unity-catalog/entity-tag-assignments', { ...SOURCES.entity_tag_assignments[0], tag_key: 'k' });
    post('2.1/unity-catalog/policies', {
      ...SOURCES.policy_infos[0],
      name: 'p',
      row_filter: { function_name: 'c.s.f' },
    });
    post('2.0/workspace/import', { path: '/Shared/n', language: 'SQL' });
    const sources = Object.entries(SOURCES);
    const read = sources.map(([name, [, value]]) => `\${${value.replace('$', `data.databricks_${name}.it`)}}`);
    const config = {
      terraform: { required_providers: { databricks: { source: 'databricks/databricks' } } },
      data: Object.fromEntries(sources.map(([name, [it]]) => [`databricks_${name}`, { it }])),
      resource: {
        databricks_directory: { it: { path: '/Shared/d', delete_recursive: true } },
        databricks_workspace_file: { it: { path: '${databricks_directory.it.path}/f', content_base64: btoa('text') } },
      },
      output: { read: { value: read } },
    };
    const tool = terraform(writeFiles(scratch(), { 'main.tf.json': JSON.stringify(config) }), workspace);

    try {
      succeeded(await tool.init());
      succeeded(await tool.apply());
      const { output } = await tool.run('output', '-json', 'read');
      expect(JSON.parse(output)).toEqual(sources.map(([, [, , value]]) => value));
      expect(workspace.state.files.get('/Shared/d/f')?.content).toBe('text');
      post('2.0/workspace/import', { path: '/Shared/d/n', language: 'SQL' });
      succeeded(await tool.destroy());
      expect([...workspace.state.files.keys()]).toEqual(['/Shared/n']);
      expect(workspace.unknownRoutes).toEqual([]);
    } finally {
      await workspace.close();
    }
  });
});
