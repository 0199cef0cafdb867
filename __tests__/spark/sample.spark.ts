import * as fs from 'node:fs';
import { join } from 'node:path';
import { sampleTables } from '../../authoring/sample';
import { sampleCsv } from '../../authoring/sample/csv';
import { sampleSql } from '../../authoring/sample/sql';
import { columnDefinition } from '../../formats/sql/clauses';
import type { Estate } from '../../model/estate';
import { estateOf, scratch } from '../support/project';
import { DQX, EVENTS, EVERY_TYPE, EXPECTATIONS, IDENTITIES, KEYS, MACHINES, TYPES } from '../support/sampled';
import { spark, withSpark } from '../support/spark';

const AS_OF = '2026-01-15';

function sampled(estate: Estate, rows: number, corrupt?: number) {
  const samples = sampleTables(estate, {
    tables: [...estate.tables.keys()],
    rows: () => rows,
    seed: '1',
    asOf: AS_OF,
    corrupt,
  });
  const byName = new Map(samples.map((sample) => [sample.table.name, sample]));
  const inserts = samples.map((sample) => sampleSql(sample, byName).text.split(/;\n/).filter(Boolean));
  const creates = samples.flatMap(({ table: { name, columns } }) => [
    `DROP TABLE IF EXISTS ${name}`,
    `CREATE TABLE ${name} (${columns!.map(columnDefinition).join(', ')}) USING parquet`,
  ]);
  return { byName, creates, inserts, load: [...creates, ...inserts.flat()] };
}

/** The rows of each query, once the statements before them have all run. */
async function answers(statements: string[], queries: string[]) {
  const results = await spark(["SET TIME ZONE 'UTC'", ...statements, ...queries]);
  expect(results.flatMap(({ error }) => error ?? [])).toEqual([]);
  return results.slice(-queries.length).map(({ rows }) => rows!);
}

const onTheDay = (sql: string) =>
  sql
    .replaceAll('current_date()', `DATE '${AS_OF}'`)
    .replaceAll('current_timestamp()', `TIMESTAMP '${AS_OF}'`)
    .replaceAll('${', () => '$\\{');

withSpark('sample rows on Spark', () => {
  test('every type loads from SQL, and the CSV holds the same values', async () => {
    const { byName, load } = sampled(estateOf(EVERY_TYPE), 150);
    const file = join(scratch(), 'rows.csv');
    fs.writeFileSync(file, sampleCsv(byName.get('c.s.every_type')!).text);
    const comparable = (value: string, type: string) => (/^(variant|map)/.test(type) ? `to_json(${value})` : value);
    const read = (name: string, type: string) => {
      if (type === 'variant') return `parse_json(${name})`;
      if (type === 'binary') return `unbase64(${name})`;
      const plain = type.replace('varchar(20)', 'string');
      if (type.startsWith('map<boolean')) return `CAST(from_json(${name}, 'map<string,array<date>>') AS ${type})`;
      if (type.startsWith('char')) return `rpad(${name}, 5)`;
      return type.includes('<') ? `from_json(${name}, '${plain}')` : `CAST(${name} AS ${type})`;
    };
    const stored = `SELECT ${TYPES.map((type, index) => comparable(`c${index}`, type))} FROM c.s.every_type`;
    const parsed = `SELECT ${TYPES.map((type, index) => comparable(read(`c${index}`, type), type))} FROM from_file`;
    const view = `CREATE TEMPORARY VIEW from_file USING csv OPTIONS (path '${file}', header 'true', escape '"')`;
    const counts = ['c.s.every_type', 'from_file', `(${stored} EXCEPT ALL ${parsed})`].map(
      (from) => `SELECT count(*) FROM ${from}`,
    );
    expect((await answers([...load, view], counts)).flat(2)).toEqual([150, 150, 0]);
  });

  test('keys are unique, and every foreign key has its parent', async () => {
    const estate = estateOf(KEYS);
    const faults = [...estate.tables.values()].flatMap(({ name, primaryKey, foreignKeys }) => [
      `SELECT count(*) - count(DISTINCT ${primaryKey}) FROM ${name}`,
      ...foreignKeys.map(({ columns, parent, parentColumns }) => {
        const on = columns.map((column, index) => `a.${column} = b.${parentColumns[index]}`).join(' AND ');
        const given = columns.map((column) => `a.${column} IS NOT NULL`).join(' AND ');
        return `SELECT count(*) FROM ${name} a ANTI JOIN ${parent} b ON ${on} WHERE ${given}`;
      }),
    ]);
    const sizes = ['people', 'badges', 'pairs', 'hens', 'tiny'].map((name) => `SELECT count(*) FROM c.s.${name}`);
    const found = (
      await answers(sampled(estate, 300).load, [`SELECT ${[...sizes, ...faults].map((query) => `(${query})`)}`])
    ).flat(2);
    expect(found).toEqual([300, 300, 300, 300, 256, ...faults.map(() => 0)]);
  });

  test('a child points at the numbers that its parent was really given', async () => {
    const { creates, inserts } = sampled(estateOf(IDENTITIES), 50);
    const withGaps = "INSERT INTO c.s.owners SELECT 1000 + id * 7, 'x' FROM range(50)";
    const query =
      'SELECT count(*), count(owner_id) > 40, count(owner_id) - count(o.id) FROM c.s.pets LEFT JOIN c.s.owners o ON owner_id = o.id';
    expect(await answers([...creates, withGaps, ...inserts[1]], [query])).toEqual([[[50, true, 0]]]);
  });

  const expectations = Object.entries(EXPECTATIONS).map(([name, sql]) => [name, `NOT coalesce(${sql}, false)`]);
  test.each([
    ['events', EVENTS, expectations],
    ['machines', MACHINES, DQX.map(([name, , fails]) => [name, fails])],
  ])(
    'the checks of %s hold, and --corrupt breaks each in just the rows that it reports',
    async (table, spec, checks) => {
      const estate = estateOf(spec);
      const [clean, spoiled] = [sampled(estate, 400), sampled(estate, 400, 0.25)];
      const keep = (name: string) =>
        `CREATE TABLE c.s.${name} USING parquet AS SELECT id, array(${checks.map(([, fails]) => onTheDay(fails))}) AS fails FROM c.s.${table}`;
      const results = await answers(
        [...clean.load, keep('clean'), ...spoiled.load, keep('spoiled')],
        ['clean', 'spoiled'].map((name) => `SELECT * FROM c.s.${name} ORDER BY id`),
      );
      const [before, after] = results.map((rows) =>
        Object.fromEntries(
          checks.map(([name], index) => [
            name,
            rows.filter(([, fails]) => (fails as boolean[])[index]).map(([id]) => id),
          ]),
        ),
      );
      const { broken, notes } = spoiled.byName.get(`c.s.${table}`)!;
      expect([results[0].length, notes]).toEqual([400, []]);
      expect(Object.entries(before).filter(([, rows]) => rows.length > 0)).toEqual([]);
      expect(after).toEqual(Object.fromEntries(broken.map(({ check, rows }) => [check, rows])));
      expect(Object.keys(after).filter((name) => after[name].length === 0)).toEqual([]);
      expect(new Set(Object.values(after).flat()).size / 400).toBeCloseTo(0.25, 2);
    },
  );
});
