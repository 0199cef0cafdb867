import { Rehearsal } from '../support/rehearsal';
import { bridge } from './bridge';
import { table } from './cases';
import type { Delta } from './session';

const PROPERTIES = "description: Rows\n    properties: {delta.appendOnly: 'true', team: 'a, b'}";

/** The provider's CREATE TABLE gets clustering and properties as part of the format, ahead of its own clauses. */
export function creation(delta: () => Delta) {
  test.each([
    ["cluster_by: ['a b', k]", { clusteringColumns: ['`a b`', 'k'] }],
    ['partition_by: k', { partitionColumns: ['k'] }],
  ])('one statement makes a table with properties and %s', async (layout, expected) => {
    const { workspace, detail } = await bridge(delta(), { listen: false });
    const spec = table(["name: 'a b', type: string", 'name: k, type: int'], `${layout}\n    ${PROPERTIES}`);

    expect(await new Rehearsal(workspace).attempt(spec)).toMatchObject({ ok: true });
    expect(workspace.statements).toEqual([expect.stringMatching(/^CREATE TABLE .*\nUSING DELTA .*TBLPROPERTIES/)]);
    expect(detail('c.s.t')).toMatchObject({
      format: 'delta',
      description: 'Rows',
      properties: { 'delta.appendOnly': 'true', team: 'a, b', 'delta.columnMapping.mode': 'name' },
      ...expected,
    });
    await workspace.close();
  });

  test('a new table takes a field whose name needs column mapping', async () => {
    const { workspace, insert, rows } = await bridge(delta(), { listen: false });
    const spec = table(["name: s, type: 'array<struct<`x y`:int>>'"]);

    expect(await new Rehearsal(workspace).attempt(spec)).toMatchObject({ ok: true });
    insert('c.s.t', '(array(struct(1)))');
    expect(rows('c.s.t')).toEqual([{ s: [{ 'x y': 1 }] }]);
    await workspace.close();
  });
}
