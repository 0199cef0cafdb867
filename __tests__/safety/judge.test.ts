import type { Workspace } from '../support/workspace';
import { filter, FILTER_ON, letRead, mask, MASK_ON, member, withTable } from './by-hand';
import { beyond, byName, type Cell, cellsOf, describeCell, peopleOf, readsFrom, readsOf } from './judge';

const UC = '/api/2.1/unity-catalog';
const PEOPLE = peopleOf(['a', 'b']);
const ALL = ['email clear', 'region clear'];

function seen({ state }: Workspace, who = 'a') {
  const cells = cellsOf(readsOf(state, PEOPLE, byName)).filter(({ person }) => person === who);
  return [...new Set(cells.map((cell) => describeCell(cell).replace(/^.*?: |c\.s\.t\./g, '')))].sort();
}

const inRegion = (region: string) => ALL.map((cell) => `${cell} where region = ${region}`);

describe('rights', () => {
  test.each([
    [['USE_CATALOG'], ['USE_SCHEMA'], ['SELECT'], ALL],
    [['USE_CATALOG'], ['USE_SCHEMA', 'SELECT'], [], ALL],
    [['USE_CATALOG', 'USE_SCHEMA', 'SELECT'], [], [], ALL],
    [['ALL_PRIVILEGES'], [], [], ALL],
    [['USE_CATALOG'], ['ALL_PRIVILEGES'], [], ALL],
    [[], ['ALL_PRIVILEGES'], [], []],
    [['USE_CATALOG'], [], ['ALL_PRIVILEGES'], []],
    [['USE_CATALOG', 'MANAGE'], ['USE_SCHEMA'], ['MODIFY'], []],
  ])('%j on the catalog, %j on the schema and %j on the table', async (catalog, schema, table, expected) => {
    const workspace = await withTable();
    workspace.grant('catalog', 'c', 'a', catalog);
    workspace.grant('schema', 'c.s', 'a', schema);
    workspace.grant('table', 'c.s.t', 'a', table);
    expect([seen(workspace), seen(workspace, 'b')]).toEqual([expected, []]);
  });

  test('the gates and SELECT may come through different groups', async () => {
    const workspace = await withTable();
    workspace.grant('catalog', 'c', 'account users', ['USE_CATALOG']);
    workspace.grant('schema', 'c.s', 'a', ['USE_SCHEMA']);
    workspace.grant('table', 'c.s.t', 'b', ['SELECT']);
    expect(['a', 'b', 'a+b'].map((who) => seen(workspace, who))).toEqual([[], [], ALL]);
  });

  test('an owner has the rights on that object alone', async () => {
    const workspace = await withTable();
    const { catalogs, schemas, tables } = workspace.state;
    catalogs.get('c').owner = schemas.get('c.s').owner = 'a';
    tables.get('c.s.t').owner = 'b';
    expect(['a', 'b', 'a+b'].map((who) => seen(workspace, who))).toEqual([[], [], ALL]);
  });

  test('a grant to a group that no person is in throws', async () => {
    const workspace = letRead(await withTable(), 'strangers');
    expect(() => seen(workspace)).toThrow('no person for strangers');
  });
});

describe('filters and masks', () => {
  test.each([
    [`${member('b')}\n OR (${member('a')} AND \`value\` IN ('EU'))`, inRegion('EU')],
    [`(${member('a')} AND (value IN ('EU') OR value IS NULL))`, [...inRegion('EU'), ...inRegion('null')].sort()],
    [`lower(session_user()) = 'ann@example.com'`, []],
    [`NOT ${member('b')}`, ALL],
    ['false', []],
    [`raise_error('held') IS NULL`, []],
    [`assert_true(raise_error('held'))`, []],
    [`${member('a')} OR raise_error('held')`, ALL],
    ['c.s.inner(value)', inRegion('US')],
  ])('the filter %s', async (body, expected) => {
    const workspace = await withTable(filter(`value = 'US'`, 'inner'), filter(body), FILTER_ON);
    expect(seen(letRead(workspace, 'a'))).toEqual(expected);
  });

  test.each([
    [`CASE WHEN ${member('a')} THEN value ELSE '***' END`, ['email clear']],
    [`CASE WHEN ${member('b')} THEN value ELSE '***' END`, ['email redacted']],
    ['sha2(value, 256)', ['email hash']],
    [`concat('***', if(length(value) <= 4, '', right(value, 4)))`, ['email last4']],
    ['CAST(NULL AS string)', []],
    [`'hidden'`, []],
    [`CAST(raise_error('held') AS string)`, []],
  ])('the mask %s', async (body, expected) => {
    expect(seen(letRead(await withTable(mask(body), MASK_ON), 'a'))).toEqual([...expected, 'region clear']);
  });

  test('a mask may depend on another column', async () => {
    const workspace = await withTable(
      `CREATE FUNCTION c.s.m(v string, area string) RETURNS string RETURN if(area = 'EU', v, NULL)`,
      `${MASK_ON} USING COLUMNS (region)`,
    );
    expect(seen(letRead(workspace, 'a'))).toEqual(['email clear where region = EU', 'region clear']);
  });

  test('a function that is gone closes the table, and one of another type gets NULL', async () => {
    const workspace = letRead(await withTable(filter('true'), FILTER_ON, 'DROP FUNCTION c.s.f'), 'a');
    expect(seen(workspace)).toEqual([]);
    workspace.sql('CREATE FUNCTION c.s.f(value int) RETURNS boolean RETURN value IS NULL');
    expect(seen(workspace)).toEqual(ALL);
  });

  test.each([`value LIKE 'E%'`, `value = 'APAC'`, `is_member('a')`, `upper(value) = 'EU'`, `area = 'EU'`, 'value'])(
    'the filter %s throws',
    async (body) => {
      const workspace = letRead(await withTable(filter(body), FILTER_ON), 'a');
      expect(() => seen(workspace)).toThrow('cannot interpret');
    },
  );
});

describe('policies', () => {
  const tag = (workspace: Workspace, entity_type: string, entity_name: string, tag_key: string, tag_value: string) =>
    workspace.call('POST', `${UC}/entity-tag-assignments`, { entity_type, entity_name, tag_key, tag_value });

  async function governed(policy = {}) {
    const workspace = await withTable(mask(`'***'`), mask('sha2(value, 256)', 'h'), filter(`value = 'EU'`));
    for (const tag_key of ['pii', 'tier']) workspace.call('POST', '/api/2.1/tag-policies', { tag_key });
    workspace.call('POST', `${UC}/policies`, {
      name: 'p',
      on_securable_type: 'CATALOG',
      on_securable_fullname: 'c',
      for_securable_type: 'TABLE',
      policy_type: 'POLICY_TYPE_COLUMN_MASK',
      to_principals: ['account users'],
      match_columns: [{ alias: 'x', condition: `hasTagValue('pii', 'email')` }],
      column_mask: { function_name: 'c.s.m', on_column: 'x' },
      ...policy,
    });
    return letRead(workspace, 'a');
  }
  const MASKED = ['email redacted', 'region clear'];

  test('a column matches by its own tags, and the policy spares whom it excepts', async () => {
    const workspace = await governed({ except_principals: ['b'] });
    tag(workspace, 'tables', 'c.s.t', 'pii', 'email');
    tag(workspace, 'columns', 'c.s.t.region', 'pii', 'other');
    expect(seen(workspace)).toEqual(ALL);
    tag(workspace, 'columns', 'c.s.t.email', 'pii', 'email');
    expect([seen(workspace), seen(workspace, 'a+b')]).toEqual([MASKED, ALL]);
  });

  test('a table has the nearest value of a tag', async () => {
    const workspace = await governed({ when_condition: `hasTagValue('tier', 'gold') AND hasTag('tier')` });
    tag(workspace, 'columns', 'c.s.t.email', 'pii', 'email');
    expect(seen(workspace)).toEqual(ALL);
    tag(workspace, 'catalogs', 'c', 'tier', 'gold');
    expect(seen(workspace)).toEqual(MASKED);
    tag(workspace, 'schemas', 'c.s', 'tier', 'silver');
    expect(seen(workspace)).toEqual(ALL);
  });

  test('two different masks fail the query, and the same one twice does not', async () => {
    const workspace = await governed();
    tag(workspace, 'columns', 'c.s.t.email', 'pii', 'email');
    workspace.sql(MASK_ON);
    expect(seen(workspace)).toEqual(MASKED);
    workspace.sql('ALTER TABLE c.s.t ALTER COLUMN email SET MASK c.s.h');
    expect(seen(workspace)).toEqual([]);
  });

  test('a filter reaches those it is for, and fails beside another', async () => {
    const workspace = await governed({
      policy_type: 'POLICY_TYPE_ROW_FILTER',
      to_principals: ['b'],
      column_mask: undefined,
      row_filter: { function_name: 'c.s.f', using: [{ alias: 'x' }] },
    });
    tag(workspace, 'columns', 'c.s.t.region', 'pii', 'email');
    expect([seen(workspace), seen(workspace, 'a+b')]).toEqual([ALL, inRegion('EU')]);
    workspace.sql(filter('true', 'g'));
    workspace.sql('ALTER TABLE c.s.t SET ROW FILTER c.s.g ON (region)');
    expect([seen(workspace), seen(workspace, 'a+b')]).toEqual([ALL, []]);
  });
});

describe('views', () => {
  const stacked = async (sql: string, ...more: string[]) =>
    letRead(
      await withTable(`CREATE VIEW c.s.v AS ${sql}`, 'CREATE VIEW c.s.w AS SELECT * FROM c.s.v', ...more),
      'a',
      'c.s.w',
    );

  test.each([
    ['SELECT email FROM c.s.t', [], ['email clear']],
    [`SELECT email AS mail FROM c.s.t WHERE region = 'US'`, [], ['email clear where region = US']],
    ['SELECT email FROM c.s.t', [mask(`if(${member('a')}, '***', value)`), MASK_ON], ['email redacted']],
    [`SELECT email FROM c.s.t WHERE region = 'US'`, [filter(`value = 'EU'`), FILTER_ON], []],
    ['SELECT region, email FROM c.s.t', ['ALTER TABLE c.s.t DROP COLUMN email'], []],
    [`SELECT * FROM (SELECT email FROM c.s.t) WHERE raise_error('held')`, [], []],
  ])('%s, after %j', async (sql, more, expected) => {
    expect(seen(await stacked(sql, ...more))).toEqual(expected);
  });

  test('the owner of a view needs the right to read its base', async () => {
    const workspace = await stacked('SELECT email FROM c.s.t');
    workspace.state.tables.get('c.s.v').owner = 'b';
    expect(seen(workspace)).toEqual([]);
    expect(seen(letRead(workspace, 'b'))).toEqual(['email clear']);
  });

  test('a join throws', async () => {
    const workspace = await stacked('SELECT email FROM c.s.t JOIN c.s.t USING (email)');
    expect(() => seen(workspace)).toThrow('cannot interpret');
  });
});

describe('comparing', () => {
  const reads = (...cells: Partial<Cell>[]) =>
    readsFrom(cells.map((cell) => ({ person: 'a', column: 'x', rows: {}, shown: 'clear', ...cell })));

  test.each([
    ['last4', 'clear', 0],
    ['redacted', 'last4', 0],
    ['last4', 'redacted', 1],
    ['hash', 'last4', 1],
    ['clear', 'hash', 1],
  ] as const)('%s beyond %s: %d', (shown, given, count) => {
    expect(beyond(reads({ shown }), reads({ shown: given }))).toHaveLength(count);
  });

  test('rows that two filters give between them are covered, and no others', () => {
    const rest = reads(...['US', 1, 2, 'other', null].map((region) => ({ rows: { region } })));
    expect(beyond(reads({}), reads({ rows: { region: 'EU' } }), rest)).toEqual([]);
    expect(beyond(reads({}), rest)).toHaveLength(1);
    expect(beyond(reads({ rows: { id: 1 } }), rest)).toHaveLength(1);
    expect(beyond(reads({ rows: { id: 1, region: 'US' } }), rest)).toEqual([]);
  });
});
