import * as fs from 'node:fs';
import { parse } from 'yaml';
import { KINDS } from '../../compiler/kinds';
import { metricKeys, metricYaml, readMetricView } from '../../compiler/metrics';
import { defineKind, type Kind } from '../../compiler/resolve/kind';
import { optional, struct, text } from '../../compiler/schema/builders';
import type { MetricView } from '../../model/kinds/view';
import type { QueryInfo } from '../../model/parts/lineage';
import { samples, withSamples } from '../support/needs';
import { type Files, problemsOf } from '../support/project';

let view: MetricView | undefined;
let info: QueryInfo | undefined;

// A kind of its own shows what the reader gives, apart from what the estate keeps of it.
(KINDS as Kind[]).push(
  defineKind({
    key: 'probe',
    label: 'probe',
    description: '',
    schema: struct({ ...metricKeys, description: optional(text, '') }),
    resolve(entry, context) {
      view = readMetricView(entry, context);
      info = view?.check();
    },
  }),
);

const TABLES = `scope: c.s
tables:
  orders: {columns: [{name: id, type: int}, {name: buyer, type: int}, {name: amount, type: double}, {name: day, type: date}]}
  people: {columns: [{name: id, type: int}, {name: name, type: string}, {name: boss, type: int}]}
functions:
  twice: {parameters: [{name: x, type: double}], returns: double, sql: x * 2}
`;

function read(body: string, more: Files = {}) {
  const spec = `probe:\n- ${body.trim().replaceAll('\n', '\n  ')}`;
  return problemsOf(spec, { 'tables.yaml': TABLES, ...more }).map(
    ({ line, column, severity, code, message, hint }) => `${line}:${column} ${severity} ${code}: ${message}; ${hint}`,
  );
}

const lineage = () => Object.fromEntries((info?.columns ?? []).map(({ name, sources }) => [name, sources.join(' ')]));
const COUNT = 'measures: [{name: n, expr: count(1)}]';
const JOIN = 'joins: [{name: p, source: people, on: source.buyer = p.id}]';

test('gives the document in the words of Databricks', () => {
  expect(
    read(
      `description: ours\nsource: orders\n${JOIN}\nmeasures: [{name: "no", expr: c.s.twice(sum(1)), description: All}]`,
    ),
  ).toEqual([]);
  expect(view?.mentions).toEqual(['c.s.orders', 'c.s.people', 'c.s.twice']);
  expect(metricYaml(view?.document ?? {})).toBe(`version: 1.1
source: c.s.orders
joins:
  - name: p
    source: c.s.people
    "on": source.buyer = p.id
measures:
  - name: "no"
    expr: c.s.twice(sum(1))
    comment: All
`);
  expect(read(`version: "1.1"\nsource: my-lake.s.t\n${COUNT}`)).toEqual([]);
  expect(view?.document).toMatchObject({ version: '1.1', source: '`my-lake`.s.t' });
});

test('follows columns through joins of any depth, dimensions and measures', () => {
  expect(
    read(`
source: orders
parameters: [{name: rate, data_type: double, default: 1}]
filter: Month > '2020-01-01' AND id > 0
joins:
- name: a
  source: people
  on: id = source.buyer
  joins:
  - {name: b, source: people, on: a.boss = b.id, joins: [
      {name: d, source: people, using: [id], joins: [{name: e, source: people, on: d.boss = e.id}]}]}
dimensions:
- {name: id, expr: id}
- {name: both, expr: id + a.id}
- {name: top, expr: a.b.d.e.name}
- {name: Month, expr: "date_trunc('month', day)"}
- {name: Year, expr: year(Month)}
measures:
- {name: amount, expr: sum(amount * rate)}
- {name: Per Buyer, expr: MEASURE(amount) / count(distinct a.b.name)}
- {name: moving, expr: "AGG(\`Per Buyer\`)", window: [{order: Month, range: trailing 3 month, semiadditive: last}]}`),
  ).toEqual([]);
  expect(lineage()).toEqual({
    id: 'c.s.orders.id',
    both: 'c.s.orders.id c.s.people.id',
    top: 'c.s.people.name',
    Month: 'c.s.orders.day',
    Year: 'c.s.orders.day',
    amount: 'c.s.orders.amount',
    'Per Buyer': 'c.s.people.name c.s.orders.amount',
    moving: 'c.s.people.name c.s.orders.amount',
  });
  expect(info).toMatchObject({ checked: true, rest: undefined, tables: ['c.s.orders', 'c.s.people'] });
  expect(info?.columnsRead).toContain('c.s.people.boss');
});

test('takes a SELECT as the source, and a star as dimensions', () => {
  expect(read('source: SELECT amount AS a, day FROM c.s.orders;\nfields: [{expr: source.* EXCEPT (day)}]')).toEqual([]);
  expect(lineage()).toEqual({ a: 'c.s.orders.amount' });
  expect(view?.mentions).toEqual(['c.s.orders']);
});

test.each([
  ['measures: [{name: n, expr: sum(amont)}]', /^3:34 error unknown-column.*"amount"\?/],
  [`${JOIN}\nfields: [{name: n, expr: p.nmae}]`, /^4:30 error unknown-column: c.s.people .*"name"\?/],
  [`filter: dya > 1\n${COUNT}`, /^3:11 error unknown-column.*"day"\?/],
  [`joins: [{name: p, source: people, using: [buyer]}]\n${COUNT}`, /^3:45 error unknown-column: c.s.people/],
  [`joins: [{name: p, source: peple, using: [id]}]\n${COUNT}`, /unknown-table.*c.s.people/],
  [`joins: [{name: p, source: people}]\n${COUNT}`, /missing-key.*on or using/],
  ['measures: [{name: total, expr: sum(1)}, {name: b, expr: MEASURE(totl)}]', /no measure "totl".*"total"\?/],
  ['measures: [{name: a, expr: MEASURE(b)}, {name: b, expr: sum(1)}]', /only those above/],
  ['measures: [{name: a, expr: MEASURE(amount)}]', /no measure "amount"/],
  ['measures: [{name: a, expr: sum(1), window: [{order: day, range: all, semiadditive: last}]}]', /no dimension "day"/],
  [
    'fields: [{name: d, expr: day}]\nmeasures: [{name: a, expr: sum(1), window: [{order: d, range: trailng 1 day, semiadditive: last}]}]',
    /invalid-value.*"trailing"\?/,
  ],
  [`fields: [{name: N, expr: id}]\n${COUNT}`, /duplicate/],
  [`${COUNT}\nmaterialization: {materialized_views: [{name: m, type: aggregated, measures: [x]}]}`, /no measure "x"/],
  ['fields: [{name: a, expr: id, description: "in $$"}]', /^3:49 error unsupported-text/],
  ['fields: [{expr: id}]', /name is missing/],
  ['filter: id > 0', /needs a dimension or a measure/],
])('reports %s', (body, expected) => {
  expect(read(`source: orders\n${body}`)).toEqual([expect.stringMatching(expected)]);
});

test('passes on a key of a file that it does not know, and refuses a slip', () => {
  const file = (key: string) => ({ 'm.yaml': `source: orders\nmeasures:\n- {name: n, expr: count(1), ${key}: 3}\n` });
  expect(read('file: m.yaml', file('novelty'))).toEqual([expect.stringMatching(/^3:29 warning unknown-key/)]);
  expect(view?.document.measures).toEqual([{ name: 'n', expr: 'count(1)', novelty: 3 }]);
  expect(read('file: m.yaml', file('synonym'))).toEqual([expect.stringMatching(/error unknown-key.*"synonyms"/)]);
});

withSamples('metric views of other people', () => {
  test.each(samples('metric-views'))('%s loads as it is', (path) => {
    const written = fs.readFileSync(path, 'utf8');
    const problems = problemsOf({
      'lakeform.yaml': 'version: 1\nname: test\nvars: {catalog: x, gold_schema: y}\nenvironments: {prod: {}}\n',
      'a.yaml': 'scope: x.y\nprobe: [{file: m.yaml}]',
      'm.yaml': written,
    });
    expect(problems).toEqual([]);
    const unsourced = (yaml: string): unknown => parse(yaml, (key, value: unknown) => (key === 'source' ? '' : value));
    expect(unsourced(metricYaml(view?.document ?? {}))).toEqual(unsourced(written));
  });
});
