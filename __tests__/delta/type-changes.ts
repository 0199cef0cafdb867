import { needsColumnMapping } from '../../formats/sql/types';
import { featuresFor, isFragile, realType, typeChange } from '../../formats/sql/delta-types';
import type { Column } from '../support/workspace';
import { type Bridge, bridge } from './bridge';
import type { Delta } from './session';

/** The type, the new type, a value as SQL, and that value afterwards. */
const POSSIBLE: [string, string, string, unknown][] = [
  ['tinyint', 'smallint', '-128', -128],
  ['smallint', 'decimal(10,0)', '32767', 32767],
  ['int', 'bigint', '2147483647', 2147483647],
  ['int', 'double', '2147483647', 2147483647],
  ['bigint', 'decimal(22,2)', '9007199254740991', 9007199254740991],
  ['float', 'double', '1.5', 1.5],
  ['decimal(5,2)', 'decimal(7,4)', '999.99', 999.99],
  ['date', 'timestamp_ntz', "DATE '2026-01-02'", '2026-01-02T00:00:00.000'],
  ['varchar(3)', 'varchar(10)', "'abc'", 'abc'],
  ['varchar(3)', 'string', "'abc'", 'abc'],
  ['char(3)', 'varchar(3)', "'abc'", 'abc'],
  ['array<int>', 'array<bigint>', 'array(1, 2)', [1, 2]],
  ['map<int,float>', 'map<bigint,double>', 'map(1, 1.5)', { 1: 1.5 }],
  ['struct<a:int,b:int,c:int>', 'struct<n:date,c:int,a:bigint,b:int>', 'struct(1, 2, 3)', { c: 3, a: 1, b: 2 }],
  ['array<struct<a:int>>', 'array<struct<v:variant,a:int>>', 'array(struct(1))', [{ a: 1 }]],
  ['map<int,struct<a:int>>', 'map<int,struct<a:int,`x y`:int>>', 'map(1, struct(2))', { 1: { a: 2 } }],
  ['struct<v:varchar(3),a:int>', 'struct<v:varchar(3),w:varchar(2),a:int>', "struct('abc', 1)", { v: 'abc', a: 1 }],
];

/** The type, the new type, and what follows the column in the statement if that is not just the new type. */
const REFUSED = [
  ['bigint', 'int'],
  ['bigint', 'double'],
  ['int', 'float'],
  ['int', 'string'],
  ['tinyint', 'decimal(9,0)'],
  ['bigint', 'decimal(19,0)'],
  ['decimal(5,2)', 'decimal(5,3)'],
  ['date', 'timestamp'],
  ['varchar(3)', 'varchar(2)'],
  ['char(3)', 'char(5)'],
  ['string', 'varchar(5)'],
  ['array<varchar(3)>', 'array<varchar(5)>', '.element TYPE varchar(5)'],
];

const WIDENING = { 'delta.enableTypeWidening': 'true' };
const MAPPING = { 'delta.columnMapping.mode': 'name' };
const columnList = (cases: unknown[][]) => cases.map(([type], index) => `c${index} ${String(type)}`).join(', ');

export function typeChanges(delta: () => Delta) {
  describe('a change that typeChange allows', () => {
    let real: Bridge;
    let rows: Record<string, unknown>[];
    const table = (name: string) => real.workspace.call('GET', `/api/2.1/unity-catalog/tables/c.s.${name}`);
    const cases = POSSIBLE.map(([from, to, , value], index) => ({ from, to, value, column: `c${index}` }));

    beforeAll(async () => {
      real = await bridge(delta(), { listen: false });
      ['CREATE CATALOG c', 'CREATE SCHEMA c.s', `CREATE TABLE c.s.t (${columnList(POSSIBLE)})`].forEach(
        real.workspace.sql,
      );
      real.insert('c.s.t', `(${POSSIBLE.map(([, , value]) => value).join(', ')})`);
    });

    function changeOf(column: string, to: string) {
      const found = (table('t').columns as Column[]).find(({ name }) => name === column)!;
      const change = typeChange(column, realType(found), to, true);
      if ('impossible' in change) throw new Error(change.impossible);
      return change;
    }

    // Those that ask for no property come first, so that they run without one.
    const propertiesOf = ({ column, from, to }) => ({
      ...(Object(typeChange(column, from, to)).widens?.length > 0 && WIDENING),
      ...(needsColumnMapping(column, to) && MAPPING),
      ...featuresFor(to),
    });
    const count = (item) => Object.keys(propertiesOf(item)).length;

    test.each([...cases].sort((a, b) => count(a) - count(b)))(
      'goes from $from to $to, from wherever it stops',
      (item) => {
        const { column, to } = item;
        const alter = (clause: string) => real.workspace.sql(`ALTER TABLE c.s.t ${clause}`);
        for (const [key, value] of Object.entries(propertiesOf(item))) {
          if (!Object(table('t').properties)[key]) alter(`SET TBLPROPERTIES ('${key}' = '${value}')`);
        }
        const { clauses } = changeOf(column, to);

        expect(clauses).not.toEqual([]);
        clauses.forEach((clause, index) => {
          alter(clause);
          expect(changeOf(column, to).clauses).toEqual(clauses.slice(index + 1));
        });
      },
    );

    test.each(cases)('keeps a value of $from in $to', ({ column, value }) => {
      rows ??= real.rows('c.s.t');

      expect(rows.map((row) => JSON.stringify(row[column]))).toEqual([JSON.stringify(value)]);
    });
  });

  describe('a change that typeChange refuses', () => {
    beforeAll(() => {
      delta().sql(`CREATE TABLE refused (${columnList(REFUSED)}) TBLPROPERTIES ('delta.enableTypeWidening' = 'true')`);
    });

    test.each(REFUSED.map(([from, to, end = ` TYPE ${to}`], index) => [from, to, `c${index}${end}`]))(
      'is refused by Delta too: %s to %s',
      (from, to, clause) => {
        expect(typeChange('c', from, to, true)).toHaveProperty('impossible');
        expect(() => delta().sql(`ALTER TABLE refused ALTER COLUMN ${clause}`)).toThrow(
          /is not supported for changing/,
        );
      },
    );

    test('would leave the length of nested text on, or on the wrong field', () => {
      const from = 'struct<v:varchar(3)>';
      delta().sql(`CREATE TABLE lengths (a ${from}, b ${from})`);
      delta().sql('ALTER TABLE lengths ALTER COLUMN a.v TYPE string');
      delta().sql('ALTER TABLE lengths ADD COLUMN b.n string FIRST');

      for (const row of ["named_struct('v', 'long'), NULL", "NULL, named_struct('n', 'long', 'v', '')"]) {
        expect(() => delta().sql(`INSERT INTO lengths VALUES (${row})`)).toThrow('EXCEED_CHAR_VARCHAR_LIMIT');
      }
      expect(typeChange('a', from, 'struct<v:string>')).toHaveProperty('impossible');
      expect(typeChange('b', from, 'struct<n:string,v:varchar(3)>')).toHaveProperty('impossible');
    });

    test('would empty or undo a column with nested text when only its comment is set', () => {
      const type = 'struct<v:varchar(3)>';
      delta().sql(`CREATE TABLE fragile (a ${type}, b ${type}, c array<varchar(3)>)`);
      delta().sql("INSERT INTO fragile VALUES (struct('a'), struct('b'), array('c'))");
      for (const clause of [
        'ADD COLUMN a.n int',
        "ALTER COLUMN a COMMENT 'x'",
        "SET TBLPROPERTIES ('delta.columnMapping.mode' = 'name')",
        "ALTER COLUMN b COMMENT 'x'",
        "ALTER COLUMN c COMMENT 'x'",
      ]) {
        delta().sql(`ALTER TABLE fragile ${clause}`);
      }

      expect(delta().sql('SELECT * FROM fragile')).toEqual([[['a'], null, ['c']]]);
      expect([type, 'array<varchar(3)>'].map(isFragile)).toEqual([true, false]);
    });

    test('would hide a field that is added beside a char', () => {
      delta().sql('CREATE TABLE padded (s struct<v:char(1)>)');
      delta().sql('ALTER TABLE padded ADD COLUMN s.n int');
      delta().sql("INSERT INTO padded VALUES (named_struct('v', 'a', 'n', 1))");

      expect(delta().sql('SELECT * FROM padded')).toEqual([[['a']]]);
      expect(typeChange('s', 'struct<v:char(1)>', 'struct<v:char(1),n:int>')).toHaveProperty('impossible');
    });
  });
}
