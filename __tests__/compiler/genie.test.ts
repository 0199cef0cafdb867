import { estateOf, problemsOf } from '../support/project';

const space = (keys: string) => `genie_spaces:\n  g:\n    ${keys.replaceAll('\n', '\n    ')}
functions: {f: {returns: int, sql: "1"}}
tables:
  orders:
    columns: [{name: id, type: int}, {name: Buyer, type: int}, {name: amount, type: int}]
    foreign_keys: [{columns: buyer, references: people}]
  people: {columns: [{name: id, type: int}], primary_key: id}`;
const documentOf = (keys: string) => estateOf(space(keys)).genieSpaces.get('g').document;

test('a space has every part, with lists sorted as the service wants', () => {
  const document =
    documentOf(`tables: [people, {name: orders, columns: {buyer: {entity_matching: true}, amount: {exclude: true}}}]
sample_questions: [One?, Two?, Three?]
functions: [f]
examples: [{question: Q, sql: "SELECT :b + :a", parameters: {b: {type: integer, default: 1}, a: {}}}]
expressions: {double: orders.amount * 2}`);
  expect(document.data_sources.tables).toEqual([
    {
      identifier: 'c.s.orders',
      column_configs: [
        { column_name: 'Buyer', enable_format_assistance: true, enable_entity_matching: true },
        { column_name: 'amount', exclude: true },
      ],
    },
    { identifier: 'c.s.people' },
  ]);
  const ids = document.config.sample_questions.map(({ id }) => id);
  expect(ids).toEqual([...ids].sort());
  expect(document.instructions).toMatchObject({
    sql_functions: [{ identifier: 'c.s.f' }],
    example_question_sqls: [
      {
        parameters: [
          { name: 'a', type_hint: 'STRING' },
          { name: 'b', type_hint: 'INTEGER', default_value: { values: ['1'] } },
        ],
      },
    ],
    join_specs: [{ sql: ['`orders`.`Buyer` = `people`.`id`', '--rt=FROM_RELATIONSHIP_TYPE_MANY_TO_ONE--'] }],
    sql_snippets: { expressions: [{ alias: 'double', sql: ['orders.amount * 2'] }] },
  });
});

test('an id outlives other items, their order, and an edit of its own SQL', () => {
  const before = documentOf('tables: [people]\nexamples: [{question: A, sql: SELECT 1}]').instructions
    .example_question_sqls;
  const after = documentOf(
    'title: New\ntables: [people]\nexamples: [{question: B, sql: SELECT 1}, {question: A, sql: SELECT 2}]',
  ).instructions.example_question_sqls;
  expect(after).toContainEqual({ ...before[0], sql: ['SELECT 2'] });
});

test('a given join stands in for that of a foreign key', () => {
  const { join_specs: joins } = documentOf(
    'tables: [people, orders]\njoins: [{left: people, right: orders, on: people.id = orders.buyer, relationship: one_to_many}]',
  ).instructions;
  expect(joins).toMatchObject([{ sql: ['people.id = orders.buyer', '--rt=FROM_RELATIONSHIP_TYPE_ONE_TO_MANY--'] }]);
});

test('a wrapped export of version 1 is upgraded and sorted', () => {
  const tables = [
    { identifier: 'c.s.people', column_configs: [{ column_name: 'id', get_example_values: true }] },
    { identifier: 'c.s.orders' },
  ];
  const file = JSON.stringify({
    title: 'Exported',
    serialized_space: JSON.stringify({ version: 1, data_sources: { tables } }),
  });
  expect(estateOf(space('file: g.json'), { 'g.json': file }).genieSpaces.get('g')).toMatchObject({
    title: 'Exported',
    document: {
      version: 2,
      data_sources: {
        tables: [
          { identifier: 'c.s.orders' },
          { column_configs: [{ column_name: 'id', enable_format_assistance: true }] },
        ],
      },
    },
  });
});

test.each([
  ['tables: [peple]', '3:14 unknown-table'],
  ['tables: [people, c.s.PEOPLE]', '3:22 duplicate'],
  ['tables: [{name: people, columns: {idd: {exclude: true}}}]', '3:39 unknown-column'],
  ['tables: [people]\nfunctions: [g]', '4:17 unknown-function'],
  ['tables: [people]\nmeasures: {m: sum(orders.amount)}', '4:23 unknown-column'],
  ['tables: [people]\nfilters: {f: WHERE people.id > 1}', '4:18 sql-statement'],
  ['tables: [people]\nexamples: [{question: Q, sql: "SELECT :p"}]', '4:43 unknown-parameter'],
  ['tables: [people]\nbenchmarks: [{question: Q, sql: SELECT name FROM c.s.people}]', '4:44 unknown-column'],
  [
    'tables: [people, orders]\njoins: [{left: people, right: orders, on: people.id = orders.seller}]',
    '4:66 unknown-column',
  ],
  ['tables: [people]\nsample_questions: [A, A]', '4:27 duplicate'],
  [`tables: [${Array.from({ length: 51 }, (_, index) => `far.away.t${index}`).join(', ')}]`, '2:3 service-limit'],
])('%.60s is reported', (keys, where) => {
  const errors = problemsOf(space(keys)).filter(({ severity }) => severity === 'error');
  expect(errors.map(({ line, column, code }) => `${line}:${column} ${code}`)).toEqual([where]);
});
