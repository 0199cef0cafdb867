import * as fs from 'node:fs';
import { basename } from 'node:path';
import fc from 'fast-check';
import { alertSpec } from '../../authoring/import/alert';
import { dashboardSpec } from '../../authoring/import/dashboard';
import { genieSpec } from '../../authoring/import/genie';
import { specYaml } from '../../authoring/import/spec-yaml';
import { normalSpace } from '../../formats/genie';
import { samples, withSamples } from '../support/needs';
import { estateOf } from '../support/project';

const compiled = (kind: string, spec: object) => estateOf({ 'a.yaml': specYaml({ [kind]: { it: spec } }) });
const read = (path: string) => JSON.parse(fs.readFileSync(path, 'utf8'));
const copy = (value: unknown) => JSON.parse(JSON.stringify(value), (_, item) => item ?? undefined);
const byName = (a: { name: string }, b: { name: string }) => (a.name < b.name ? -1 : 1);
const joined = (lines: string | string[]) => [lines].flat().join('').normalize('NFC');

/** Takes out the differences that docs/guides/importing.md lists, and no other. */
function normalDashboard(given: unknown) {
  const document = copy(given);
  document.datasets = (document.datasets ?? []).sort(byName);
  for (const dataset of document.datasets) {
    const sql = dataset.queryLines ?? dataset.query;
    delete dataset.queryLines;
    if (sql !== undefined)
      dataset.query = joined(sql)
        .replaceAll('\r\n', '\n')
        .replace(/\s*(;(\s|;|--.*)*)?$/, '');
  }
  for (const page of document.pages) {
    page.pageType ??= 'PAGE_TYPE_CANVAS';
    page.layout ??= [];
    for (const { widget } of page.layout) {
      const text = widget.textbox_spec ?? widget.multilineTextboxSpec?.lines;
      delete widget.textbox_spec;
      if (text !== undefined) widget.multilineTextboxSpec = { ...widget.multilineTextboxSpec, lines: joined(text) };
      const queries: { name: string; query: { fields?: { name: string }[] } }[] = widget.queries ?? [];
      for (const { query } of queries) query.fields?.sort(byName);
      if (widget.spec?.data?.queryName === 'main_query') delete widget.spec.data;
      for (const [index, field] of (widget.spec?.encodings?.fields ?? []).entries()) {
        const query = queries.find(({ name }) => name === field.queryName);
        if (query) field.queryName = query.name = `#${index}`;
      }
      queries.sort(byName);
    }
  }
  return document;
}

function roundTrip(document: Parameters<typeof dashboardSpec>[0]) {
  const result = dashboardSpec(document);
  const again = compiled('dashboards', result.spec).dashboards.get('it')?.document;
  expect(normalDashboard(again)).toEqual(normalDashboard(document));
  return result;
}

describe('a dashboard', () => {
  const dataset = { name: 'd', displayName: 'D', query: "SELECT 1 AS n, '${x}' AS s FROM short;" };
  const position = { x: 0, y: 0, width: 3, height: 2 };
  const holding = (widget: object, place = position) =>
    copy({ datasets: [dataset], pages: [{ name: 'p', displayName: 'P', layout: [{ widget, position: place }] }] });
  const counter = (more = {}, datasetName = 'd') => ({
    name: 'w',
    queries: [
      {
        name: 'main_query',
        query: { datasetName, fields: [{ name: 'sum(n)', expression: 'SUM(`n`)' }], disaggregated: false },
      },
    ],
    spec: { version: 2, widgetType: 'counter', encodings: { value: { fieldName: 'sum(n)' } }, ...more },
  });

  test('is written in short forms', () => {
    expect(roundTrip(holding(counter())).spec.pages).toEqual([
      {
        title: 'P',
        name: 'p',
        grid: 6,
        widgets: [
          { type: 'counter', dataset: 'd', value: 'sum(n)', name: 'w', position: { x: 0, y: 0 }, width: 3, height: 2 },
        ],
      },
    ]);
  });

  test.each([
    ['an unknown setting', holding(counter({ future: { text: '1', number: 1, flag: 'true' } }))],
    ['an unknown type', holding(counter({ widgetType: 'sankey' }))],
    ['a dataset that is gone', holding(counter({}, 'gone'))],
    ['a name with a space', holding({ ...counter(), name: 'a b' })],
    ['an unfinished widget', holding({ name: 'w' })],
    ['a position off the grid', holding(counter(), { ...position, x: 11 })],
  ])('keeps %s under raw', (_, document) => expect(roundTrip(document).overridden).toBe(1));

  test('may be empty', () => expect(roundTrip({ pages: [] }).widgets).toBe(0));
});

test.each([
  [{ value: { string_value: "it's \\ \n" } }, { value: "it's \\ \n" }],
  [{ value: { double_value: -1e21 } }, { value: -1e21 }],
  [{ value: { bool_value: false } }, { value: false }],
  [{ column: { name: 'true', aggregation: 'COUNT_DISTINCT' } }, { column: 'true', aggregation: 'COUNT_DISTINCT' }],
])('an alert keeps the threshold %j', (threshold, expected) => {
  const { spec } = alertSpec(
    {
      query_text: 'SELECT * FROM other.s.t',
      evaluation: {
        source: { name: 'a b' },
        comparison_operator: 'NOT_EQUAL',
        threshold,
        notification: { retrigger_seconds: 90 },
      },
      schedule: { quartz_cron_schedule: '0 0 8 * * ?', timezone_id: 'UTC', pause_status: 'PAUSED' },
    },
    { destination: String, principal: String },
  );
  expect(compiled('alerts', spec).alerts.get('it')).toMatchObject({
    condition: { source: { column: 'a b' }, operator: 'NOT_EQUAL', threshold: expected },
    retriggerSeconds: 90,
    paused: true,
  });
});

test('a Genie space of version 1 keeps its ids, and names what is left out', () => {
  const space = {
    version: 1,
    config: { sample_questions: [{ id: '1'.repeat(32), question: ['Why?'] }] },
    data_sources: {
      tables: [{ identifier: 'x.y.z', column_configs: [{ column_name: 'a', get_example_values: true }] }],
    },
  };
  const { spec, notes } = genieSpec({ ...space, future: 1 });
  expect(compiled('genie_spaces', spec).genieSpaces.get('it')?.document).toEqual(normalSpace(space));
  expect(notes).toEqual(['future has no key in a spec, and is left out']);
});

describe('the YAML writer', () => {
  test('gives any text back as it was', () => {
    const piece = fc.constantFrom(
      ...'$ { } x ${x} \n \r \t # : - " \' \\ null ~ << --- 1e3 0x1 true é \u2028 \u0085 \uFEFF \u007f , ? |'.split(
        ' ',
      ),
      ' ',
    );
    const text = fc.array(piece, { maxLength: 6 }).map((pieces) => pieces.join(''));
    fc.assert(
      fc.property(fc.array(fc.tuple(text, text), { minLength: 30, maxLength: 30 }), (pairs) => {
        const settings = { maps: pairs.map(([key, value]) => ({ [key]: value })), lists: pairs };
        const { document } = compiled('dashboards', { pages: [{}], settings }).dashboards.get('it') ?? {};
        expect(document?.uiSettings).toEqual(settings);
      }),
      { numRuns: 40, endOnFailure: true },
    );
  });

  test('makes a variable of a catalog, and of nothing else', () => {
    const sql = 'SELECT main.a, x.main.y FROM `main`.s.t, domain.s.t, MAIN.s.u';
    expect(specYaml({ catalogs: { main: { sql } } }, { catalogVariables: { catalog: 'main' } })).toBe(
      'catalogs:\n  ${catalog}:\n    sql: SELECT main.a, x.main.y FROM `${catalog}`.s.t, domain.s.t, ${catalog}.s.u\n',
    );
  });
});

withSamples('real exports', () => {
  for (const path of samples('dashboards'))
    test(`${basename(path)} compiles to itself`, () => void roundTrip(read(path)));

  test('four widgets in five need no override', () => {
    const all = samples('dashboards').map((path) => dashboardSpec(read(path)));
    const total = (key: 'widgets' | 'overridden') => all.reduce((sum, result) => sum + result[key], 0);
    expect(total('overridden') / total('widgets')).toBeLessThanOrEqual(0.2);
  });

  const PROSE = ['question', 'content', 'description', 'sql', 'comment', 'instruction', 'usage_guidance'];
  const withWholeTexts = (space: unknown) =>
    JSON.parse(
      JSON.stringify(space, (key, value) => (key === 'identifier' ? value.toLowerCase() : value)),
      (key, value) =>
        PROSE.includes(key)
          ? joined(value)
              .replaceAll('\r\n', '\n')
              .replace(/[\s;]+$/, '') || undefined
          : value,
    );
  for (const path of samples('genie')) {
    test(`${basename(path)} compiles to itself`, () => {
      const inner = read(path).serialized_space ?? read(path);
      const space = typeof inner === 'string' ? JSON.parse(inner) : inner;
      const again = compiled('genie_spaces', genieSpec(space).spec).genieSpaces.get('it')?.document;
      expect(withWholeTexts(again)).toEqual(withWholeTexts(normalSpace(space)));
    });
  }
});
