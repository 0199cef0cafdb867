export interface SpecChange {
  name: string;
  before: string;
  /** The rows that the table has then, as SQL. */
  values: string;
  /** What someone then does to the table by hand, as clauses of ALTER TABLE. */
  byHand?: string[];
  /** Specs that are applied on the way. */
  through?: string[];
  after: string;
  /** A row that only the changed table takes. */
  next?: string;
  /** All rows in the end, without their NULLs. The order of the keys counts. */
  rows: object[];
  clustering?: string;
  /** The last apply must fail with this message, and change no table. */
  refused?: RegExp;
  /** The last apply must pass, and say this. */
  says?: RegExp;
  /** The tags of these columns in the end. */
  tags?: Record<string, Record<string, string>>;
  /** It is tried a second time, with applies that are each cut off after one statement. */
  cut?: true;
}

export const table = (columns: string[], more = '') =>
  `tables:\n  t:\n    columns: [${columns.map((text) => `{${text}}`).join(', ')}]\n    ${more}\n`;
const WIDENING = "properties: {delta.enableTypeWidening: 'true'}";
const [id, a, b] = ['name: id, type: int', 'name: a, type: string', 'name: b, type: string'];
const typed = (type: string) => table([id, `name: a, type: '${type}'`], WIDENING);
const plain = { before: table([id, a]), values: "(1, 'x')" };
const clustered = { ...plain, before: table([id, a], 'cluster_by: [id]') };
export const MASKS = 'column_masks: {m: {type: string, method: redact}}\n';

export const ORDINARY: SpecChange[] = [
  {
    name: 'add',
    ...plain,
    after: table([id, b, a]),
    next: "(2, 'new', 'y')",
    rows: [
      { id: 1, a: 'x' },
      { id: 2, b: 'new', a: 'y' },
    ],
  },
  {
    name: 'drop',
    ...plain,
    after: `${table([id])}drop: [c.s.t.a]`,
    says: /Streams and change feeds/,
    rows: [{ id: 1 }],
  },
  {
    name: 'rename a masked column',
    ...plain,
    before: MASKS + table([id, `${a}, mask: m`]),
    after: MASKS + table([id, `${b}, mask: m, renamed_from: a`]),
    rows: [{ id: 1, b: 'x' }],
  },
  { name: 'reorder', ...plain, after: table([a, id]), rows: [{ a: 'x', id: 1 }] },
  {
    name: 'cluster by another column',
    ...clustered,
    after: table([id, a], 'cluster_by: [a]'),
    rows: [{ id: 1, a: 'x' }],
    clustering: '[["a"]]',
  },
  {
    name: 'widen',
    before: typed('int'),
    values: '(1, 2)',
    after: typed('bigint'),
    next: '(2, 9000000000)',
    rows: [
      { id: 1, a: 2 },
      { id: 2, a: 9e9 },
    ],
  },
];

export const HARD: SpecChange[] = [
  {
    name: 'add a field to a struct',
    before: typed('struct<x:int>'),
    values: '(1, struct(2))',
    after: typed('struct<x:int,y:int>'),
    next: '(2, struct(3, 4))',
    rows: [
      { id: 1, a: { x: 2 } },
      { id: 2, a: { x: 3, y: 4 } },
    ],
  },
  {
    name: 'widen a field in an array',
    before: typed('array<struct<x:int>>'),
    values: '(1, array(struct(2)))',
    after: typed('array<struct<x:bigint>>'),
    next: '(2, array(struct(9000000000)))',
    rows: [
      { id: 1, a: [{ x: 2 }] },
      { id: 2, a: [{ x: 9e9 }] },
    ],
  },
  {
    name: 'remove a field from a struct',
    before: typed('struct<x:int,y:int>'),
    values: '(1, struct(2, 3))',
    after: typed('struct<x:int>'),
    refused:
      /first change it by hand with RENAME COLUMN `a`.`y` or DROP COLUMN `a`.`y`, which keep the other fields\.$/,
    rows: [{ id: 1, a: { x: 2, y: 3 } }],
  },
  {
    name: 'add a NOT NULL column',
    ...plain,
    after: MASKS + table([id, a, `${b}, nullable: false, mask: m`]),
    refused: /b cannot be NOT NULL: the table has rows/,
    rows: [{ id: 1, a: 'x' }],
  },
  {
    name: 'require a column that holds NULLs',
    ...plain,
    values: '(1, NULL)',
    after: table([id, `${a}, nullable: false`, b]),
    refused: /a cannot be NOT NULL: it holds NULLs/,
    rows: [{ id: 1 }],
  },
  ...['varchar(10)', 'string'].map((type) => ({
    name: `lengthen varchar(3) to ${type}`,
    before: typed('varchar(3)'),
    values: "(1, 'x')",
    after: typed(type),
    next: "(2, 'longer')",
    rows: [
      { id: 1, a: 'x' },
      { id: 2, a: 'longer' },
    ],
  })),
  {
    name: 'add timestamp_ntz and variant',
    ...plain,
    after: table([id, a, 'name: t, type: timestamp_ntz', 'name: v, type: variant']),
    next: "(2, 'y', TIMESTAMP_NTZ '2026-01-02 03:04:05', parse_json('[1]'))",
    rows: [
      { id: 1, a: 'x' },
      { id: 2, a: 'y', t: '2026-01-02T03:04:05.000', v: [1] },
    ],
  },
  {
    name: 'change only the case of a name',
    ...plain,
    after: table([id, 'name: A, type: string']),
    rows: [{ id: 1, A: 'x' }],
  },
  {
    name: 'widen a clustering column',
    ...clustered,
    after: table(['name: id, type: bigint', a], `cluster_by: [id]\n    ${WIDENING}`),
    next: "(9000000000, 'y')",
    rows: [
      { id: 1, a: 'x' },
      { id: 9e9, a: 'y' },
    ],
    clustering: '[["id"]]',
  },
  {
    name: 'empty a clustering column to retype it',
    ...clustered,
    after: `${table(['name: id, type: date', a], 'cluster_by: [id]')}drop: [c.s.t.id]`,
    next: "(DATE '2026-01-02', 'y')",
    rows: [{ a: 'x' }, { id: '2026-01-02', a: 'y' }],
    clustering: '[["id"]]',
  },
  {
    name: 'cluster by a new column, and drop the old one',
    ...clustered,
    after: `${table([a, b], 'cluster_by: [b]')}drop: [c.s.t.id]`,
    rows: [{ a: 'x' }],
    clustering: '[["b"]]',
  },
  {
    name: 'add a column whose name needs column mapping',
    ...plain,
    after: table([id, a, 'name: (b), type: int']),
    next: "(2, 'y', 3)",
    rows: [
      { id: 1, a: 'x' },
      { id: 2, a: 'y', '(b)': 3 },
    ],
  },
  {
    name: 'rename, with a word on streaming readers',
    ...plain,
    after: table([id, `${b}, renamed_from: a`]),
    says: /Streams and change feeds that read c.s.t stop/,
    rows: [{ id: 1, b: 'x' }],
  },
  {
    name: 'add an identity column',
    ...plain,
    after: table([id, a, 'name: n, type: bigint, identity: always']),
    refused: /only a new table can have an identity column/,
    rows: [{ id: 1, a: 'x' }],
  },
  ...[
    ['free', ''],
    ['governed', 'governed_tags: {kind: {values: [secret]}}\n'],
  ].map(([sort, declared]) => ({
    name: `empty a column with a ${sort} tag to retype it`,
    ...plain,
    before: declared + table([id, `${a}, tags: {kind: secret}`]),
    after: `${declared}${table([id, 'name: a, type: int, tags: {kind: secret}'])}drop: [c.s.t.a]`,
    next: '(2, 3)',
    rows: [{ id: 1 }, { id: 2, a: 3 }],
    tags: { a: { kind: 'secret' } },
  })),
];

const renamed = (name: string, from: string) => `name: ${name}, type: string, renamed_from: ${from}`;
const pair = { before: table([id, a, b]), values: "(1, 'x', 'y')" };
const properties = (more: string) => `properties: {delta.enableTypeWidening: 'true', ${more}}`;
const text = (name: string) => `name: ${name}, type: 'struct<v:varchar(3)>'`;
const k = 'name: k, type: int';
const FILTER = 'row_filters: {f: {type: string, allow: {analysts: [x]}}}\n';
const PARQUET = 'format: parquet\n    location: s3://bucket/t';

export const COMBINED: SpecChange[] = [
  {
    name: 'cluster by a column that moves up among those with statistics',
    ...pair,
    before: table([id, a, b], properties("delta.dataSkippingNumIndexedCols: '2'")),
    after: table([b, id, a], 'cluster_by: [b]'),
    rows: [{ b: 'y', id: 1, a: 'x' }],
    clustering: '[["b"]]',
  },
  {
    name: 'add a column beside an identity column',
    ...plain,
    before: table(['name: id, type: bigint, identity: always', a]),
    after: table(['name: id, type: bigint, identity: always', a, b]),
    rows: [{ id: 1, a: 'x' }],
  },
  {
    name: 'make a plain column an identity column',
    ...plain,
    before: table(['name: id, type: bigint', a]),
    after: table(['name: id, type: bigint, identity: always', a]),
    refused: /id cannot number its rows/,
    rows: [{ id: 1, a: 'x' }],
  },
  {
    name: 'rename, widen, add, drop, move, describe and cluster at once',
    before: MASKS + table([`${id}, nullable: false, description: Key`, a, `${b}, mask: m`, k], 'cluster_by: [k, id]'),
    values: "(1, 'x', 'y', 2)",
    after: `${MASKS}${table(
      [
        'name: B, type: string, mask: m',
        'name: n, type: string, mask: m, description: "It\'s new"',
        'name: key, type: bigint, renamed_from: id, description: Key',
        'name: k, type: timestamp_ntz',
        `${a}, nullable: false, description: Text`,
      ],
      `cluster_by: [key, k]\n    ${WIDENING}`,
    )}drop: [c.s.t.k]`,
    next: "('z', 'n', 9000000000, NULL, 'w')",
    rows: [
      { B: 'y', key: 1, a: 'x' },
      { B: 'z', n: 'n', key: 9e9, a: 'w' },
    ],
    clustering: '[["key"],["k"]]',
    cut: true,
  },
  {
    name: 'rename a struct, and add, widen and move the fields in it',
    before: typed('struct<x:int,m:map<int,struct<p:int>>>'),
    values: '(1, struct(2, map(3, struct(4))))',
    after: table(
      [id, "name: s, renamed_from: a, type: 'struct<m:map<bigint,struct<`o k`:variant,p:double>>,x:bigint>'"],
      WIDENING,
    ),
    rows: [{ id: 1, s: { m: { 3: { p: 4 } }, x: 2 } }],
    cut: true,
  },
  {
    name: 'rename a column to the name of one that is dropped',
    ...pair,
    after: `${table([id, renamed('b', 'a')])}drop: [c.s.t.b]`,
    rows: [{ id: 1, b: 'x' }],
    cut: true,
  },
  {
    name: 'rename a column to the name of one that is not dropped',
    ...pair,
    after: table([id, renamed('b', 'a')]),
    refused: /has both a and b/,
    rows: [{ id: 1, a: 'x', b: 'y' }],
  },
  {
    name: 'swap two names in three applies',
    ...pair,
    through: [table([id, renamed('c', 'a'), b]), table([id, 'name: c, type: string', renamed('a', 'b')])],
    after: table([id, renamed('b', 'c'), a]),
    rows: [{ id: 1, b: 'x', a: 'y' }],
  },
  {
    name: 'rename and add columns with special characters',
    ...pair,
    after: table(
      [id, renamed("'a.b c'", 'a'), renamed('"é\'=;"', 'b'), 'name: select, type: int'],
      "cluster_by: ['a.b c']",
    ),
    rows: [{ id: 1, 'a.b c': 'x', "é'=;": 'y' }],
    clustering: '[["a.b c"]]',
  },
  {
    name: 'drop the column of a row filter that moves to a new one',
    ...plain,
    before: FILTER + table([id, a], 'row_filter: {use: f, columns: [a]}'),
    after: `${FILTER}${table([id, b], 'row_filter: {use: f, columns: [b]}')}drop: [c.s.t.a]`,
    rows: [{ id: 1 }],
  },
  {
    name: 'name a renamed and a new column among those with statistics',
    ...plain,
    before: table([id, a], properties('delta.dataSkippingStatsColumns: id')),
    after: table(
      [id, renamed('c', 'a'), b],
      `cluster_by: [b]\n    ${properties("delta.dataSkippingStatsColumns: 'c,b'")}`,
    ),
    rows: [{ id: 1, c: 'x' }],
    clustering: '[["b"]]',
  },
  {
    name: 'drop a struct with a field that was made a clustering key by hand',
    before: table([id, "name: s, type: 'struct<x:int>'", "name: u, type: 'struct<x:int>'"]),
    values: '(1, struct(2), struct(3))',
    byHand: ['CLUSTER BY (s.x, u.x, id)'],
    after: `${table([id, "name: u, type: 'struct<x:int>'"])}drop: [c.s.t.s]`,
    rows: [{ id: 1, u: { x: 3 } }],
    clustering: '[["u","x"],["id"]]',
  },
  {
    name: 'drop a column that automatic clustering has picked',
    ...clustered,
    through: [table([id, a], 'cluster_by: auto')],
    after: `${table([a], 'cluster_by: auto')}drop: [c.s.t.id]`,
    says: /DROP COLUMN `id`\n.* CLUSTER BY AUTO|CLUSTER BY AUTO\n[^]*DROP COLUMN `id`/,
    rows: [{ a: 'x' }],
    clustering: '[]',
  },
  {
    name: 'rename a partition column',
    before: table([a, k], 'partition_by: k'),
    values: "('x', 2)",
    after: table([a, 'name: n, type: int, renamed_from: k'], 'partition_by: n'),
    next: "('y', 3)",
    rows: [
      { a: 'x', n: 2 },
      { a: 'y', n: 3 },
    ],
  },
  {
    name: 'widen and move a partition column',
    before: table([a, k], 'partition_by: k'),
    values: "('x', 2)",
    after: table(['name: k, type: bigint', a], `partition_by: k\n    ${WIDENING}`),
    next: "(9000000000, 'y')",
    rows: [
      { k: 2, a: 'x' },
      { k: 9e9, a: 'y' },
    ],
  },
  {
    name: 'move the other columns around one with nested text, and add such a one',
    before: table([id, a, text('s')]),
    values: "(1, 'x', struct('v'))",
    after: table([text('s'), renamed('b', 'a'), `${text('n')}, description: New`, id]),
    rows: [{ s: { v: 'v' }, b: 'x', id: 1 }],
    cut: true,
  },
  {
    name: 'change what a CHECK constraint does not stand in the way of',
    before: table([k, 'name: n, type: int', 'name: v, type: varchar(3)', "name: s, type: 'struct<x:int,y:int>'"]),
    values: "(1, 2, 'v', struct(3, 4))",
    byHand: ["ADD CONSTRAINT sound CHECK (s.x > length(v) AND v <> 'k')"],
    after: `${table(['name: size, type: int, renamed_from: n', 'name: v, type: string', "name: s, type: 'struct<x:int,y:bigint>'"], WIDENING)}drop: [c.s.t.k]`,
    rows: [{ size: 2, v: 'v', s: { x: 3, y: 4 } }],
  },
  {
    name: 'add and describe columns of a Parquet table',
    ...plain,
    before: table([id, a], PARQUET),
    after: table([`${id}, description: Key`, a, 'name: t, type: date, description: New'], PARQUET),
    rows: [{ id: 1, a: 'x' }],
  },
];

/** Tables with rows, and for each the specs that it cannot take. Each of those also adds a column, which must not come. */
export const REFUSED: {
  name: string;
  columns: string[];
  more?: string;
  values: string;
  byHand?: string[];
  /** `columns` has the definitions that change, by position. */
  tries: { name: string; columns?: Record<number, string>; more?: string; drop?: string; refused: RegExp }[];
}[] = [
  {
    name: 'a plain table',
    columns: [id, 'name: v, type: varchar(3)', 'name: r, type: array<int>'],
    values: "(1, 'x', array(2))",
    tries: [
      {
        name: 'widen without the property',
        columns: { 0: 'name: id, type: bigint' },
        refused: /: set the property delta.enableTypeWidening to true, and it keeps its data\.$/,
      },
      {
        name: 'shorten',
        columns: { 1: 'name: v, type: varchar(2)' },
        refused: /To keep its values, add a column of the new type/,
      },
      { name: 'cluster by an array', more: 'cluster_by: [r]', refused: /cannot be clustered by r/ },
      {
        name: 'rename with column mapping off',
        columns: { 0: `${k}, renamed_from: id` },
        more: properties('delta.columnMapping.mode: none'),
        refused: /id cannot be renamed: that needs column mapping/,
      },
      {
        name: 'take a name of the change feed',
        columns: { 3: 'name: _change_type, type: int' },
        more: properties("delta.enableChangeDataFeed: 'true'"),
        refused: /the change feed has a column _change_type/,
      },
      {
        name: 'empty every column',
        columns: { 0: '', 1: '', 2: 'name: r, type: date' },
        drop: 'c.s.t.id, c.s.t.v, c.s.t.r',
        refused: /would have no column/,
      },
    ],
  },
  {
    name: 'a table with a CHECK constraint',
    columns: [id, "name: s, type: 'struct<x:int>'", 'name: r, type: array<int>', a],
    more: WIDENING,
    values: "(1, struct(2), array(3), 'x')",
    byHand: ['ADD CONSTRAINT sound CHECK (`ID` > 0 AND s.x > 0 AND r[0] > 0)'],
    tries: [
      {
        name: 'rename',
        columns: { 0: `${k}, renamed_from: id` },
        refused: /id cannot be renamed: the CHECK constraint sound/,
      },
      { name: 'change the case', columns: { 0: 'name: Id, type: int' }, refused: /id cannot be renamed: the CHECK/ },
      { name: 'drop', columns: { 1: '' }, drop: 'c.s.t.s', refused: /s cannot be dropped: the CHECK/ },
      { name: 'widen', columns: { 0: 'name: id, type: bigint' }, refused: /id cannot change its type: the CHECK/ },
      {
        name: 'widen a field',
        columns: { 1: "name: s, type: 'struct<x:bigint>'" },
        refused: /s cannot change its type: the CHECK/,
      },
      {
        name: 'widen an element',
        columns: { 2: 'name: r, type: array<bigint>' },
        refused: /r cannot change its type: the CHECK/,
      },
      { name: 'mask', columns: { 3: `${a}, mask: m` }, refused: /cannot have a filter or mask beside the CHECK/ },
    ],
  },
  {
    name: 'a table with nested text',
    columns: [text('s'), text('u')],
    values: "(struct('s'), struct('u'))",
    tries: [
      {
        name: 'rename',
        columns: { 0: `${text('n')}, renamed_from: s` },
        refused: /s cannot be renamed: it has char or varchar/,
      },
      {
        name: 'describe',
        columns: { 0: `${text('s')}, description: Text` },
        refused: /s cannot change its description/,
      },
      {
        name: 'require',
        columns: { 0: `${text('s')}, nullable: false` },
        refused: /s cannot change whether it is nullable/,
      },
      { name: 'change places', columns: { 0: text('u'), 1: text('s') }, refused: /u cannot change its place/ },
    ],
  },
  {
    name: 'a partitioned table',
    columns: [a, k],
    more: 'partition_by: k',
    values: "('x', 2)",
    tries: [
      {
        name: 'retype',
        columns: { 1: 'name: k, type: date' },
        refused: /k cannot change its type: the table is partitioned by it\. Copy the rows to a new table\.$/,
      },
      {
        name: 'empty to retype',
        columns: { 1: 'name: k, type: date' },
        drop: 'c.s.t.k',
        refused: /the table is partitioned by it/,
      },
      { name: 'take partition_by out', more: '', refused: /is partitioned by k\. Say so in partition_by/ },
    ],
  },
  {
    name: 'a Parquet table',
    columns: [id, a],
    more: PARQUET,
    values: "(1, 'x')",
    tries: [
      { name: 'rename', columns: { 1: renamed('b', 'a') }, refused: /a cannot be renamed: a PARQUET table/ },
      { name: 'drop', columns: { 1: '' }, drop: 'c.s.t.a', refused: /a cannot be dropped: a PARQUET table/ },
      {
        name: 'widen',
        columns: { 0: 'name: id, type: bigint' },
        refused: /id cannot change its type: a PARQUET table/,
      },
      { name: 'add in the middle', columns: { 1: b, 2: a }, refused: /b cannot change its place: a PARQUET table/ },
      {
        name: 'turn into Delta',
        more: 'location: s3://bucket/t',
        refused: /Run CONVERT TO DELTA on it, which keeps its rows\.$/,
      },
    ],
  },
];
