import { parse } from 'csv-parse/sync';
import { type SampleOptions, sampleTables } from '../../authoring/sample';
import { sampleCsv } from '../../authoring/sample/csv';
import { corruptionLines } from '../../authoring/sample/report';
import { sampleSql } from '../../authoring/sample/sql';
import { estateOf } from '../support/project';
import { EVENTS, EVERY_TYPE, IDENTITIES, KEYS, MACHINES, TYPES } from '../support/sampled';

function sample(spec: string, count = 200, options: Partial<SampleOptions> = {}) {
  const estate = estateOf(spec);
  const tables = [...estate.tables.keys()];
  const samples = sampleTables(estate, { tables, rows: () => count, seed: '1', asOf: '2026-01-15', ...options });
  const byName = new Map(samples.map((made) => [made.table.name, made]));
  return Object.fromEntries(
    samples.map((made) => {
      const csv = sampleCsv(made);
      const sql = sampleSql(made, byName);
      const rows: Record<string, string>[] = parse(csv.text, { columns: true });
      const column = (name: string) => rows.map((row) => row[name]).filter((value) => value !== '');
      return [made.table.name.slice(4), { rows, column, csv, sql, notes: made.notes, report: corruptionLines(made) }];
    }),
  );
}

const table = (columns: string, more = '') => `tables: {t: {columns: [${columns}], ${more}}}`;
const checked = (columns: string, expectations: Record<string, string>, more = '') =>
  `pipelines: {p: }\n${table(columns, `pipeline: p, sql: SELECT * FROM o.s.t, expectations: ${JSON.stringify(expectations)}, ${more}`)}`;
const distinct = (values: string[]) => [...new Set(values)].sort();
const notMatching = (values: string[], pattern: RegExp) => values.filter((value) => !pattern.test(value));

describe('values', () => {
  test('fit their types, and only nullable columns hold NULL', () => {
    const { rows, column } = sample(EVERY_TYPE, 400).every_type;
    const shapes = {
      tinyint: /^(\d\d?|1[01]\d|12[0-7])$/,
      'decimal(1,0)': /^\d$/,
      'decimal(2,2)': /^0\.\d\d$/,
      'decimal(4,1)': /^\d{1,3}\.\d$/,
      'decimal(38,38)': /^0\.\d{38}$/,
      'varchar(3)': /^.{1,3}$/,
      'char(5)': /^.{1,5}$/,
      binary: /^[\w+/]{11}=$/,
      'interval day to second': /^INTERVAL '\d+ \d\d:[0-5]\d:[0-5]\d' DAY TO SECOND$/,
    };
    for (const [type, shape] of Object.entries(shapes))
      expect(notMatching(column(`c${TYPES.indexOf(type)}`), shape)).toEqual([]);
    expect(TYPES.map((_, index) => column(`c${index}`).length === rows.length)).toEqual(
      TYPES.map((_, index) => index % 2 === 1),
    );
  });

  test('follow names and tags, and an address is nobody’s even when it is cut short', () => {
    const { column } = sample(
      table(`{name: workEmail, type: string}, {name: contact, type: string, tags: {pii: email}},
        {name: email, type: varchar(14)}, {name: old_email, type: varchar(12)}, {name: email_status, type: string},
        {name: phone, type: string}, {name: ip, type: string}, {name: city, type: string, tags: {tier: gold}}`),
    ).t;
    for (const name of ['workEmail', 'contact', 'email']) {
      expect(notMatching(column(name), /^[\w.-]+@example\.(com|org|net)$/)).toEqual([]);
    }
    expect(notMatching(column('old_email'), /^\w{1,12}$/)).toEqual([]);
    expect(notMatching(column('phone'), /^\d{3}-555-01\d\d$/)).toEqual([]);
    expect(notMatching(column('ip'), /^(192\.0\.2|198\.51\.100|203\.0\.113)\./)).toEqual([]);
    expect([column('email_status'), column('city')]).toEqual([
      expect.arrayContaining(['active']),
      expect.arrayContaining(['London']),
    ]);
  });

  test('times lead up to the date, most of them closely, and an update follows its creation', () => {
    const spec = table('{name: created_at, type: timestamp}, {name: updated_at, type: timestamp}');
    const { rows, column } = sample(spec, 500, { asOf: '2031-04-01' }).t;
    const times = column('created_at').sort();
    expect([times[0].slice(0, 7), times[250].slice(0, 7), times.at(-1)!.slice(0, 10)]).toEqual([
      '2031-01',
      '2031-03',
      '2031-03-31',
    ]);
    expect(
      rows.filter((row) => row.updated_at && (row.updated_at < row.created_at || row.updated_at > '2031-04')),
    ).toEqual([]);
  });

  test('the parts of a date are those of the date in their row', () => {
    const spec = table(
      ['d, type: date', 'year, type: int', 'week_of_year, type: int', 'day_name, type: string']
        .map((column) => `{name: ${column}, nullable: false}`)
        .join(),
      'primary_key: d',
    );
    expect(sample(spec, 2, { asOf: '2027-01-02' }).t.csv.text).toBe(
      'd,year,week_of_year,day_name\n2027-01-01,2027,53,Friday\n2026-12-31,2026,53,Thursday\n',
    );
  });

  test('a few parents have most children, and a few amounts are large', () => {
    const { column } = sample(
      IDENTITIES.replace('{name: owner_id', '{name: amount, type: double}, {name: owner_id'),
      1000,
    ).pets;
    expect(column('owner_id').filter((id) => Number(id) <= 200).length).toBeGreaterThan(450);
    const amounts = column('amount')
      .map(Number)
      .sort((a, b) => a - b);
    expect(amounts.at(-1)! / amounts[480]).toBeGreaterThan(10);
  });

  test('each value that a filter allows is there, with some that it does not', () => {
    const spec = `row_filters: {f: {type: string, allow: {analysts: ["it's", null], finance: [b, toolong]}}}
${table('{name: r, type: varchar(4)}', 'row_filter: {use: f, columns: r}')}`;
    const { rows, notes } = sample(spec, 4).t;
    expect(rows.map(({ r }) => r)).toEqual(expect.arrayContaining(["it's", 'b', '']));
    expect(notes).toEqual(['no row has "toolong" in r, which a row filter allows']);
    expect(distinct(sample(spec).t.column('r')).length).toBeGreaterThan(2);
  });

  test('an allowed value too large for a JavaScript number keeps its digits', () => {
    const spec = `row_filters: {f: {type: bigint, allow: {analysts: [9007199254740993]}}}
${table('{name: r, type: bigint}', 'row_filter: {use: f, columns: r}')}`;
    expect(sample(spec, 1).t.csv.text).toBe('r\n9007199254740993\n');
  });
});

describe('keys', () => {
  test('are unique and point at rows, also through cycles and shared columns', () => {
    const all = sample(KEYS, 300);
    const keysOf = (name: string, columns: string[]) =>
      all[name].rows.map((row) => columns.map((column) => row[column]).join());
    for (const { name, primaryKey, foreignKeys } of estateOf(KEYS).tables.values()) {
      const own = name.slice(4);
      expect([own, distinct(keysOf(own, primaryKey)).length]).toEqual([own, { flags: 2, tiny: 256 }[own] ?? 300]);
      for (const { columns, parent, parentColumns } of foreignKeys) {
        const given = keysOf(own, columns).filter((key) => !key.endsWith(','));
        expect(given.length).toBeGreaterThan(1);
        expect(keysOf(parent.slice(4), parentColumns)).toEqual(expect.arrayContaining(distinct(given)));
      }
    }
    expect(all.flags.notes).toEqual(['has 2 rows, not 300: found no more that keep its keys and checks']);
  });

  test('a table that refers to itself is a tree', () => {
    const spec = table(
      '{name: id, type: int}, {name: up, type: int}',
      'primary_key: id, foreign_keys: [{columns: up, references: t}]',
    );
    const { rows } = sample(spec).t;
    expect(rows[0]).toEqual({ id: '1', up: '' });
    expect(rows.filter(({ id, up }) => Number(up) >= Number(id))).toEqual([]);
  });

  test('a parent with no rows leaves NULL where it may, and no rows where it may not', () => {
    const { pets } = sample(IDENTITIES, 0, { rows: (name) => (name === 'c.s.pets' ? 5 : 0) });
    expect([pets.rows.length, pets.column('owner_id')]).toEqual([5, []]);
    const { badges } = sample(KEYS, 0, { rows: (name) => (name === 'c.s.tenants' ? 0 : 5) });
    expect(badges.notes).toEqual(['has 0 rows, not 5: found no more that keep its keys and checks']);
  });

  test('SQL leaves out an identity that is always given, and CSV numbers it', () => {
    const { owners, pets } = sample(IDENTITIES, 3);
    expect(owners.sql.text).toMatch(/^INSERT INTO `c`.`s`.`owners` \(`name`\)\n/);
    expect(pets.sql.text).toMatch(/^INSERT INTO `c`.`s`.`pets` \(`id`, `owner_id`\)\nSELECT .* FROM `c`.`s`.`owners`/);
    expect(owners.column('id')).toEqual(['1', '2', '3']);
  });
});

describe('the same rows', () => {
  const texts = (tables: ReturnType<typeof sample>) =>
    Object.fromEntries(Object.entries(tables).map(([name, { csv }]) => [name, csv.text]));

  test('come whatever other tables are declared or chosen, but not with another seed', () => {
    const before = texts(sample(KEYS, 30));
    const added = `${KEYS}\n  aaa: {columns: [{name: t, type: bigint}], foreign_keys: [{columns: t, references: teams}]}`;
    expect(texts(sample(added, 30))).toMatchObject(before);
    expect(before).toMatchObject(texts(sample(KEYS, 30, { tables: ['c.s.teams'] })));
    expect(texts(sample(KEYS, 30, { seed: '2' })).people).not.toBe(before.people);
  });

  test('come for a corrupted parent whether or not its child is chosen', () => {
    const spec = `${MACHINES}\n  sites: {checks: [{check: {function: is_not_null, arguments: {column: code}}}]}`;
    const [alone, both] = [['c.s.sites'], ['c.s.machines']].map(
      (tables) => sample(spec, 20, { tables, corrupt: 0.5 }).sites,
    );
    expect(alone.report[0]).toBe('c.s.sites: a check is broken in 10 of 20 rows');
    expect(both.csv).toEqual(alone.csv);
  });

  test('stay where --corrupt breaks nothing', () => {
    const [clean, spoiled] = [undefined, 0.1].map((corrupt) =>
      sample(EVENTS, 100, { corrupt }).events.csv.text.split('\n'),
    );
    expect(spoiled.filter((line, index) => line !== clean[index])).toHaveLength(10);
  });
});

describe('checks', () => {
  const NUMBERS = '{name: id, type: int}, {name: a, type: int, nullable: false}';

  test('are kept, and --corrupt reports just the rows that it broke', () => {
    const spec = checked(NUMBERS, { big: 'a BETWEEN 500 AND 600', given: 'a IS NOT NULL' }, 'primary_key: id');
    const outside = (corrupt?: number) => {
      const { rows, report } = sample(spec, 100, { corrupt }).t;
      return { ids: rows.filter(({ a }) => Number(a) < 500 || Number(a) > 600).map(({ id }) => id), report };
    };
    expect(outside()).toEqual({ ids: [], report: [] });
    const { ids, report } = outside(0.02);
    expect(report).toEqual([
      'c.s.t: a check is broken in 2 of 100 rows',
      `  "big": 2 rows (${ids.join(' and ')})`,
      '  "given": no row; found no way to break it that keeps the types, NOT NULL and keys',
    ]);
  });

  test('values spread between two bounds', () => {
    const values = sample(checked('{name: a, type: double}', { narrow: 'a > 7 AND a < 8' })).t.column('a');
    expect(distinct(values.map((value) => value.padEnd(3, '.0').slice(0, 3)))).toHaveLength(10);
  });

  test('a check on a key or a foreign key holds beside it', () => {
    const spec = checked(
      '{name: id, type: int}, {name: up, type: int}',
      { high: 'id >= 1000', other: 'up <> id' },
      'primary_key: id, foreign_keys: [{columns: up, references: t}]',
    );
    const { rows, column, notes } = sample(spec).t;
    expect([distinct(column('id')).length, notes]).toEqual([200, []]);
    expect(rows.filter(({ id, up }) => Number(id) < 1000 || up === id || !column('id').includes(up))).toEqual([]);
  });

  test('what cannot be read or kept is said, and the rest is still kept', () => {
    const { column, notes } = sample(
      checked(NUMBERS, {
        odd: 'crc32(string(a)) > 0',
        part: "a > 900 AND string(id) LIKE '1!%' ESCAPE '!'",
        never: 'a < 5',
      }),
    ).t;
    expect(notes).toEqual([
      'the check "odd" cannot be read, so rows may break it: it uses crc32',
      'the check "part" cannot be read, so rows may break it: a part of it uses this form of like',
      'found no row that keeps the check "never" beside its types, keys and other checks, so rows break it',
    ]);
    expect(column('a').filter((a) => Number(a) > 900)).toHaveLength(200);
  });

  test('DQX checks are kept, and one that is not known is named', () => {
    const { rows, column, notes } = sample(
      `${MACHINES}\n      - check: {function: has_no_outliers, for_each_column: [low]}`,
    ).machines;
    expect(notes).toEqual([
      'the check "has_no_outliers(low)" cannot be read, so rows may break it: sampling does not know this use of has_no_outliers',
    ]);
    expect([rows.length, distinct(column('status')), column('unused')]).toEqual([200, ['off', 'on'], []]);
    expect(distinct(column('serial').filter((serial) => /^MCH-\d{3}$/.test(serial)))).toHaveLength(200);
  });

  test('a table with no columns of its own has those that its query casts', () => {
    const spec =
      'pipelines: {p: }\ntables: {t: {pipeline: p, sql: "SELECT CAST(x AS int) AS a FROM o.s.t", expectations: {e: a = 7}}}';
    expect(sample(spec, 2).t.csv.text).toBe('a\n7\n7\n');
  });
});

test('CSV keeps text exact, but for a formula, which it says', () => {
  const written = (value: string) => sample(checked('{name: a, type: string}', { e: `a = '${value}'` }), 1).t.csv;
  expect(['', 'a,"b"', '+33 1'].map((value) => written(value).text)).toEqual([
    'a\n""\n',
    'a\n"a,""b"""\n',
    'a\n"+33 1"\n',
  ]);
  expect(written('=A1')).toEqual({
    text: `a\n"'=A1"\n`,
    notes: [expect.stringContaining('text in a that a spreadsheet would run')],
  });
});
