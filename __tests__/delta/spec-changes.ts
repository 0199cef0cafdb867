import type { Workspace } from '../support/workspace';
import { bridge } from './bridge';
import type { Delta } from './session';

export interface SpecChange {
  name: string;
  before: string;
  /** The rows that the table has then, as SQL. */
  values: string;
  after: string;
  /** A row that only the changed table takes. */
  next?: string;
  /** All rows in the end, without their NULLs. The order of the keys counts. */
  rows: object[];
  clustering?: string;
  /** The second apply must fail with this message, and change no table. */
  refused?: RegExp;
  /** The second apply must pass, and say this. */
  says?: RegExp;
}

const table = (columns: string[], more = '') =>
  `tables:\n  t:\n    columns: [${columns.map((text) => `{${text}}`).join(', ')}]\n    ${more}\n`;
const WIDENING = "properties: {delta.enableTypeWidening: 'true'}";
const [id, a, b] = ['name: id, type: int', 'name: a, type: string', 'name: b, type: string'];
const typed = (type: string) => table([id, `name: a, type: '${type}'`], WIDENING);
const plain = { before: table([id, a]), values: "(1, 'x')" };
const clustered = { ...plain, before: table([id, a], 'cluster_by: [id]') };
const MASKS = 'column_masks: {m: {type: string, method: redact}}\n';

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
  { name: 'drop', ...plain, after: `${table([id])}drop: [c.s.t.a]`, rows: [{ id: 1 }] },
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
    refused: /a\.y/,
    rows: [{ id: 1, a: { x: 2, y: 3 } }],
  },
  {
    name: 'add a NOT NULL column',
    ...plain,
    after: MASKS + table([id, a, `${b}, nullable: false, mask: m`]),
    refused: /null/i,
    rows: [{ id: 1, a: 'x' }],
  },
  {
    name: 'require a column that holds NULLs',
    ...plain,
    values: '(1, NULL)',
    after: table([id, `${a}, nullable: false`, b]),
    refused: /null/i,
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
    says: /streaming/i,
    rows: [{ id: 1, b: 'x' }],
  },
  {
    name: 'add an identity column',
    ...plain,
    after: table([id, a, 'name: n, type: bigint, identity: always']),
    refused: /identity/i,
    rows: [{ id: 1, a: 'x' }],
  },
];

/** Gives a function that applies one spec after another to the workspace. */
export type Applier = (workspace: Workspace) => (spec: string) => Promise<{ code: number; output: string }>;

export function specChanges(delta: () => Delta, applier: Applier, changes: SpecChange[]) {
  test.each(changes)('$name', async ({ before, values, after, next, rows, clustering, refused, says }) => {
    const real = await bridge(delta());
    const apply = applier(real.workspace);
    const current = () => real.workspace.call('GET', '/api/2.1/unity-catalog/tables/c.s.t');
    expect(await apply(before)).toMatchObject({ code: 0 });
    real.insert('c.s.t', values);
    const old = current();

    const { code, output } = await apply(after);
    expect({ code, output }).toEqual({ code: refused ? 1 : 0, output: expect.stringMatching(refused ?? says ?? '') });
    if (refused) expect(current()).toEqual(old);
    if (next) real.insert('c.s.t', next);
    expect(JSON.stringify(real.rows('c.s.t'))).toBe(JSON.stringify(rows));
    expect(Object(current().properties).clusteringColumns).toBe(clustering);
    await real.workspace.close();
  });
}
