import { agreement } from './agreement';
import { bridge } from './bridge';
import { creation } from './creation';
import { Delta, withDelta } from './session';
import { specChanges } from './spec-changes';
import { typeChanges } from './type-changes';

// One file, because Spark takes long to start.
withDelta('on Delta Lake', () => {
  let delta: Delta;
  beforeAll(() => void (delta = new Delta()));
  afterAll(() => delta.close());

  test('the bridge answers questions about rows from Delta', async () => {
    const { workspace, insert } = await bridge(delta, { listen: false });
    const warehouse_id = workspace.addWarehouse('main');
    const finds = (rest: string) => {
      const statement = `SELECT 1 FROM \`c\`.\`s\`.\`t\` ${rest} LIMIT 1`;
      return Object(workspace.handle('POST', '/api/2.0/sql/statements', { statement, warehouse_id }).body.result)
        .data_array;
    };
    ['CREATE CATALOG c', 'CREATE SCHEMA c.s', 'CREATE TABLE c.s.t (a int, b int)'].forEach(workspace.sql);
    expect(finds('')).toBeUndefined();
    insert('c.s.t', '(1, NULL)');

    expect(['', 'WHERE `a` IS NULL', 'WHERE `b` IS NULL'].map(finds)).toEqual([[['1']], undefined, [['1']]]);
    workspace.sql('ALTER TABLE c.s.t ALTER COLUMN `a` SET NOT NULL');
    expect(() => workspace.sql('ALTER TABLE c.s.t ALTER COLUMN `b` SET NOT NULL')).toThrow('NOT_NULL_VIOLATION');
  });

  typeChanges(() => delta);
  agreement(() => delta);
  creation(() => delta);
  specChanges(() => delta);
});
