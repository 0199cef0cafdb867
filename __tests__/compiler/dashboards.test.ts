import * as fs from 'node:fs';
import fc from 'fast-check';
import { layOut } from '../../formats/lakeview/layout';
import { samples, withSamples } from '../support/needs';
import { estateOf, problemsOf } from '../support/project';

const dashboard = (widgets: string[], more = '') => `
dashboards:
  d:
    pages:
      - widgets:
${widgets.map((widget) => `          - ${widget}`).join('\n')}
${more}
    datasets:
      a:
        sql: SELECT * FROM c.s.t WHERE n > :least AND day < :days.max
        parameters: {least: {type: integer, default: 0}, days: {type: date, default: {min: now-7d/d, max: now/d}}}
      b: {sql: "SELECT region, count(*) AS orders FROM c.s.t GROUP BY ALL"}
      other: {sql: SELECT 1 AS one}
tables:
  t: {columns: [{name: region, type: string}, {name: n, type: int}, {name: m, type: double}, {name: day, type: date}]}
`;
const documentOf = (widgets: string[], more?: string) =>
  JSON.parse(JSON.stringify(estateOf(dashboard(widgets, more)).dashboards.get('d').document));
const widgetOf = (widget: string) => documentOf([widget]).pages[0].layout[0].widget;

const EVERY_KIND = [
  '{type: text, text: "# A\\nb"}',
  '{type: counter, dataset: a, title: N, value: sum(n), target: sum(m), format: {currency: EUR, compact: true}}',
  '{type: bar, dataset: a, x: region, y: sum(n), color: day, layout: grouped, labels: true}',
  '{type: line, dataset: a, x: monthly(day), y: [sum(n), {field: avg(m), title: Mean}]}',
  '{type: area, dataset: a, x: day, y: n, layout: stacked, format: percent}',
  '{type: combo, dataset: a, x: region, bars: sum(n), lines: [max(m)]}',
  '{type: pie, dataset: a, value: count(*), color: region}',
  '{type: scatter, dataset: a, x: n, y: m, color: region, size: n}',
  '{type: heatmap, dataset: a, x: day, y: region, color: sum(n)}',
  '{type: histogram, dataset: a, x: "bin(m, 0.5)", y: count(*)}',
  '{type: pivot, dataset: a, rows: region, columns: [yearly(day)], values: [sum(n)], format: {currency: USD}}',
  '{type: table, dataset: a, columns: [region, {field: m, title: M, format: {decimals: 1}}]}',
  '{type: single-select, column: region, default: EU, allow_all: false}',
  '{type: multi-select, parameter: least}',
  '{type: date-range, column: day, default: {min: now-1M/M, max: now/M}}',
  '{type: range-slider, column: n}',
];

test('a scale follows the type of its column', () => {
  const scales = (widget: string) => Object.values(widgetOf(widget).spec.encodings).map(({ scale }) => scale.type);
  expect(scales('{type: line, dataset: a, x: day, y: m, color: n}')).toEqual([
    'temporal',
    'quantitative',
    'categorical',
  ]);
  expect(scales('{type: bar, dataset: b, x: orders, y: region}')).toEqual(['quantitative', 'categorical']);
  expect(scales('{type: bar, dataset: a, x: {field: n, scale: categorical}, y: max(day)}')).toEqual([
    'categorical',
    'temporal',
  ]);
});

test('several series share one scale, and a query is grouped only when it aggregates', () => {
  const { spec, queries } = widgetOf(EVERY_KIND[3]);
  expect(spec.encodings.y).toEqual({
    scale: { type: 'quantitative' },
    fields: [{ fieldName: 'sum(n)' }, { fieldName: 'avg(m)', displayName: 'Mean' }],
  });
  expect(queries[0].query).toMatchObject({
    disaggregated: false,
    fields: [{ expression: 'DATE_TRUNC("MONTH", `day`)' }, { expression: 'SUM(`n`)' }, { expression: 'AVG(`m`)' }],
  });
  expect(widgetOf('{type: table, dataset: b}').queries[0].query).toMatchObject({
    disaggregated: true,
    fields: [{ name: 'region' }, { name: 'orders' }],
  });
});

test('a global filter reaches every dataset with the column, and a page filter those of its page', () => {
  const { pages } = documentOf(
    ['{type: table, dataset: b}'],
    '        filters: [{type: multi-select, column: region}]\n    filters: [{type: multi-select, column: REGION}]',
  );
  const reach = (page) => page.layout[0].widget.queries.map(({ query }) => query.datasetName);
  expect(pages.map((page) => [page.pageType, reach(page)])).toEqual([
    ['PAGE_TYPE_CANVAS', ['b']],
    ['PAGE_TYPE_GLOBAL_FILTERS', ['a', 'b']],
  ]);
});

test('parameters are declared as the editor declares them', () => {
  expect(documentOf([EVERY_KIND[0]]).datasets[0].parameters).toEqual([
    {
      displayName: 'least',
      keyword: 'least',
      dataType: 'INTEGER',
      defaultSelection: { values: { dataType: 'INTEGER', values: [{ value: '0' }] } },
    },
    {
      displayName: 'days',
      keyword: 'days',
      dataType: 'DATE',
      complexType: 'RANGE',
      defaultSelection: { range: { dataType: 'DATE', min: { value: 'now-7d/d' }, max: { value: 'now/d' } } },
    },
  ]);
});

test('raw is merged in with the types of JSON', () => {
  const { spec } = widgetOf(
    '{type: counter, dataset: a, title: T, value: n, raw: {spec: {frame: {showTitle: null}, style: {size: 2, name: "2"}}}}',
  );
  expect([spec.frame, spec.style]).toEqual([{ title: 'T' }, { size: 2, name: '2' }]);
});

test.each([
  ['{type: bar, dataset: a, x: regin, y: sum(n)}', '5:40 unknown-column', 'did you mean "region"?'],
  ['{type: bar, dataset: a, x: region, y: [sum(n), sum(q)]}', '5:60 unknown-column', 'did you mean "m"?'],
  ['{type: bar, dataset: a, x: region, y: summ(n)}', '5:51 invalid-widget', 'did you mean "sum"?'],
  ['{type: bar, dataset: a, x: monthly(region), y: n}', '5:40 invalid-widget', 'cast it'],
  ['{type: bar, dataset: a, x: region}', '5:13 missing-key', 'add y'],
  ['{type: barr, dataset: a}', '5:20 invalid-value', 'did you mean "bar"?'],
  ['{type: counter, dataset: othr, value: one}', '5:38 unknown-reference', 'did you mean "other"?'],
  ['{type: counter, dataset: a, value: n, x: n}', '5:51 unknown-key', 'use type'],
  ['{type: multi-select, column: regin, datasets: a}', '5:42 unknown-column', 'did you mean "region"?'],
  ['{type: multi-select, parameter: most, datasets: a, title: T}', '5:45 unknown-parameter', 'declare it'],
])('%s is reported', (widget, where, hint) => {
  expect(
    problemsOf(dashboard([widget])).map((problem) => [
      `${problem.line}:${problem.column} ${problem.code}`,
      problem.hint,
    ]),
  ).toEqual([[where, expect.stringContaining(hint)]]);
});

test('a page with more widgets than Databricks takes is refused', () => {
  expect(problemsOf(dashboard(Array(101).fill(EVERY_KIND[0])))).toMatchObject([
    { code: 'service-limit', message: expect.stringContaining('101 widgets') },
  ]);
});

test('the flow covers every cell of its rows exactly once', () => {
  const size = (most: number) => fc.integer({ min: 1, max: most });
  const box = fc.record(
    { width: size(12), height: size(8), natural: fc.record({ width: size(12), height: size(3) }) },
    { requiredKeys: ['natural'] },
  );
  const property = fc.property(fc.array(box, { minLength: 1 }), fc.constantFrom(6, 12), (boxes, grid) => {
    const positions = layOut(boxes, grid);
    const cells = positions.flatMap(({ x, y, width, height }) =>
      Array.from({ length: width * height }, (_, at) => (y + Math.floor(at / width)) * 100 + x + (at % width)),
    );
    const rows = Math.max(...positions.map(({ y, height }) => y + height));
    expect([cells.length, new Set(cells).size, cells.every((cell) => cell % 100 < grid)]).toEqual([
      rows * grid,
      rows * grid,
      true,
    ]);
  });
  fc.assert(property, { seed: 3, numRuns: 500 });
});

withSamples('real exports', () => {
  /** Every path to a value, with the widget's family and version in front. */
  function shapes(document): string[] {
    const paths = (value, path: string): string[] =>
      typeof value !== 'object' || value === null
        ? [`${path}: ${typeof value}`]
        : Object.entries(value).flatMap(([key, item]) =>
            paths(item, Array.isArray(value) ? `${path}[]` : `${path}.${key}`),
          );
    return document.pages.flatMap(({ layout = [], ...page }) => [
      ...paths(page, 'page'),
      ...paths(document.datasets ?? [], 'datasets'),
      ...layout.flatMap(({ widget, position }) => {
        const { widgetType: type = 'text', version } = widget.spec ?? {};
        const family = type.startsWith('filter') ? 'filter' : version === 3 && type !== 'pivot' ? 'chart' : type;
        return [`${type} ${version}`, ...paths({ widget, position }, `${family} ${version}`)];
      }),
    ]);
  }

  test('hold every shape that is written here', () => {
    const real = new Set(samples('dashboards').flatMap((path) => shapes(JSON.parse(fs.readFileSync(path, 'utf8')))));
    expect([...new Set(shapes(documentOf(EVERY_KIND)))].filter((shape) => !real.has(shape))).toEqual([]);
  });
});
