import { openWorkspace } from '../support/deployment';
import type { Workspace } from '../support/workspace';
import { Refusal } from '../support/workspace/errors';
import { type Delta, DeltaRefusal } from './session';

const set = (...pairs: string[][]) =>
  `SET TBLPROPERTIES (${pairs.map(([key, value]) => `'delta.${key}' = '${value}'`)})`;
const [WIDENING, MAPPING] = [
  ['enableTypeWidening', 'true'],
  ['columnMapping.mode', 'name'],
];

/** Each table's definition, and the clauses that it gets in turn, with whether they are accepted. */
const TABLES: Record<string, [definition: string, clauses: [string, boolean][]]> = {
  plain: [
    '(a int, k int, d date, v varchar(3), s struct<a:int>, r array<int>)',
    [
      ['RENAME COLUMN a TO b', false],
      ['DROP COLUMN a', false],
      ['ADD COLUMN `x y` int', false],
      ['ADD COLUMN s.`x=y` int', false],
      ['ADD COLUMN x struct<`x;y`:int>', false],
      ['ADD COLUMN `x-é$%` int FIRST', true],
      ['ADD COLUMN A int', false],
      ['ADD COLUMN s.A int', false],
      ['ADD COLUMN r.x int', false],
      ['ADD COLUMN x int NOT NULL', false],
      ['ADD COLUMN x bigint GENERATED ALWAYS AS IDENTITY', false],
      ['ADD COLUMN x array<timestamp_ntz>', false],
      ['ADD COLUMN s.x variant', false],
      ['ALTER COLUMN s.a TYPE bigint', false],
      ['ALTER COLUMN v TYPE varchar(2)', false],
      ['ALTER COLUMN v TYPE varchar(4)', true],
      [set(WIDENING, MAPPING), true],
      ['ALTER COLUMN s TYPE struct<a:bigint>', false],
      ['ALTER COLUMN r TYPE array<bigint>', false],
      ['ALTER COLUMN d TYPE timestamp_ntz', false],
      ['ADD COLUMN `x y` int', true],
      ['RENAME COLUMN a TO A', false],
      ['RENAME COLUMN a TO tmp', true],
      ['RENAME COLUMN tmp TO A', true],
      ['ADD CONSTRAINT positive CHECK (k > 0)', true],
      ['ALTER COLUMN k TYPE bigint', false],
      ['RENAME COLUMN k TO n', false],
      ['DROP COLUMN k', false],
    ],
  ],
  clustered: [
    '(k int, a int) CLUSTER BY (k)',
    [
      [set(WIDENING, MAPPING), true],
      ['ALTER COLUMN k TYPE bigint', true],
      ['RENAME COLUMN k TO n', true],
      ['DROP COLUMN n', false],
      ['CLUSTER BY NONE', true],
      ['DROP COLUMN n', true],
      ['DROP COLUMN a', false],
    ],
  ],
  partitioned: [
    '(a int, k int) PARTITIONED BY (k)',
    [
      [set(WIDENING, MAPPING), true],
      ['ALTER COLUMN k TYPE bigint', true],
      ['RENAME COLUMN k TO n', true],
      ['DROP COLUMN n', false],
      ['CLUSTER BY (a)', false],
      ['CLUSTER BY NONE', false],
    ],
  ],
};

function accepts(run: () => unknown) {
  try {
    run();
    return true;
  } catch (error) {
    if (error instanceof Refusal || error instanceof DeltaRefusal) return false;
    throw error;
  }
}

export function agreement(delta: () => Delta) {
  describe.each(Object.entries(TABLES))('the stand-in and Delta agree on a %s table', (name, [definition, clauses]) => {
    let workspace: Workspace;

    beforeAll(async () => {
      workspace = await openWorkspace({ listen: false });
      ['CREATE CATALOG c', 'CREATE SCHEMA c.s', `CREATE TABLE c.s.t ${definition}`].forEach(workspace.sql);
      delta().sql(`CREATE TABLE ${name} ${definition}`);
    });

    test.each(clauses)('%s: %s', (clause, accepted) => {
      expect({
        standIn: accepts(() => workspace.sql(`ALTER TABLE c.s.t ${clause}`)),
        delta: accepts(() => delta().sql(`ALTER TABLE ${name} ${clause}`)),
      }).toEqual({ standIn: accepted, delta: accepted });
    });

    test('the columns and the clustering in the end', () => {
      const { fields, properties } = delta().describe(name);
      const table = workspace.state.tables.get('c.s.t')!;

      expect(table.columns.map(({ name, type_text }) => [name, type_text])).toEqual(
        fields.map(({ name, text, metadata }) => [name, metadata.__CHAR_VARCHAR_TYPE_STRING ?? text]),
      );
      expect(table.properties.clusteringColumns).toBe(properties.clusteringColumns);
    });
  });
}
