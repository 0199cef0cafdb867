import * as fs from 'node:fs';
import { basename, join } from 'node:path';
import fc from 'fast-check';
import type { Page } from 'playwright-core';
import { previewHtml } from '../../authoring/preview/page';
import { FILTER_TYPES, WIDGET_TYPES } from '../../compiler/dashboards/widget-types';
import { HOSTILE } from '../support/audited';
import { openPage, withBrowser } from '../support/browser';
import { samples, withSamples } from '../support/needs';
import { estateOf, scratch } from '../support/project';

const SALES = `
tables:
  sales:
    columns:
      - {name: region, type: string}
      - {name: product, type: string}
      - {name: sold, type: date}
      - {name: seen, type: timestamp}
      - {name: amount, type: "decimal(10,2)"}
      - {name: tiny, type: "decimal(2,1)"}
      - {name: items, type: int}
      - {name: paid, type: boolean}
`;

const dashboardOf = (content: string) =>
  estateOf(`${SALES}dashboards:\n  d:\n    datasets: {sales: {table: sales}}\n    ${content}`).dashboards.get('d')!;
const onePage = (...widgets: string[]) => dashboardOf(`pages: [{widgets: [${widgets.join(', ')}]}]`);
const fromFile = (text: string | Buffer) =>
  estateOf('dashboards: {d: {file: d.lvdash.json}}', { 'd.lvdash.json': text }).dashboards.get('d')!;

type Dashboard = ReturnType<typeof dashboardOf>;

const html = (dashboard: Dashboard, asOf = '2026-03-31') => previewHtml(dashboard, 'prod', asOf);

function open(dashboard: Dashboard) {
  const file = join(scratch(), 'd.html');
  fs.writeFileSync(file, html(dashboard));
  return openPage(file);
}

const named = (page: Page, name: string) => page.locator(`[data-name="${name}"]`);
const texts = async (page: Page, name: string, selector = 'text') =>
  (await named(page, name).locator(selector).allTextContents()).map((text) => text.replaceAll('\u2060', ''));

/** The boxes of a chart's marks of one colour, less the legend's. */
async function marks(page: Page, name: string, color: string) {
  const paths = await named(page, name).locator(`path[fill="${color}"], path[stroke="${color}"]`).all();
  const boxes = await Promise.all(paths.map(async (path) => (await path.boundingBox())!));
  return boxes.filter(({ width, height }) => Math.max(width, height) > 12);
}

const TWO = 'colors: ["#aa0000", "#00aa00"]';
const EVERY_TYPE: Record<keyof typeof WIDGET_TYPES, [keys: string, shows: RegExp]> = {
  counter: ['value: sum(amount), target: sum(items), period: monthly(sold)', /[\d,.]+\|[\d,]+/],
  bar: ['x: region, y: sum(amount), color: product', /region E.*product C/],
  line: ['x: monthly(sold), y: [sum(amount), sum(items)]', /Mar 2026.*\|sum\(items\)/],
  area: ['x: weekly(sold), y: count(*), color: paid', /2026-03-30.*true/],
  histogram: ['x: "bin(amount, 7)", y: count(*)', /\|14\|21\|/],
  scatter: ['x: amount, y: items, color: region, size: tiny', /region C/],
  combo: ['x: yearly(sold), bars: sum(amount), lines: {field: avg(tiny), format: percent}', /\d%/],
  pie: ['value: sum(amount), color: region, labels: true', /\d%.*region C/],
  heatmap: ['x: region, y: product, color: sum(amount)', /product E/],
  'symbol-map': ['latitude: amount, longitude: items', /no base map/],
  pivot: ['rows: [region], columns: [quarterly(sold)], values: [sum(items)]', /Q1 2026.*region E/],
  table: ['columns: [region, sold]', /region A\|2026-03-31/],
  'classic-table': ['columns: [{field: amount, header: Sum, number_format: "$0,0.000"}]', /Sum\|\$\d+\.\d{3}\|/],
};
const ALL = Object.entries(EVERY_TYPE).map(([type, [keys]]) => `{type: ${type}, name: ${type}, ${keys}}`);

withBrowser('a preview', () => {
  test('draws every type of widget, and says of each that it is made up', async () => {
    const { page, faults } = await open(onePage(...ALL));
    for (const [type, [, shows]] of Object.entries(EVERY_TYPE)) {
      const shown = (await texts(page, type, 'text, th, td, small, .counter div:not(.target)')).join('|');
      expect(shown).toMatch(shows);
      expect(shown).toContain('made-up values');
    }
    expect(await page.locator('header').innerText()).toContain('all values are made up');
    expect(await page.locator('script, .placeholder').count()).toBe(0);
    expect(faults).toEqual([]);
  });

  test('stacks, groups and turns bars, and draws a combo as bars and a line', async () => {
    const two = `[sum(amount), sum(items)], ${TWO}`;
    const { page } = await open(
      onePage(
        `{type: bar, name: stacked, x: {field: region, sort: y-reversed}, y: ${two}}`,
        `{type: bar, name: grouped, layout: grouped, x: region, y: ${two}}`,
        `{type: bar, name: lying, layout: percent, y: region, x: ${two}}`,
        `{type: combo, name: combo, x: monthly(sold), bars: sum(amount), lines: sum(items), ${TWO}}`,
      ),
    );
    const both = (name: string) => Promise.all([marks(page, name, '#aa0000'), marks(page, name, '#00aa00')]);
    const [below, above] = await both('stacked');
    expect(above[0].x).toBeCloseTo(below[0].x, 0);
    expect(above[0].y + above[0].height).toBeCloseTo(below[0].y, 0);
    expect(above.map(({ y }) => y)).toEqual(above.map(({ y }) => y).sort((a, b) => a - b));
    const [left, right] = await both('grouped');
    expect(right[0].x).toBeGreaterThan(left[0].x + left[0].width);
    expect(left[0].height).not.toBe(left[1].height);
    const [first, second] = await both('lying');
    expect(second[0].x).toBeCloseTo(first[0].x + first[0].width, 0);
    expect(first[0].width + second[0].width).toBeCloseTo(first[4].width + second[4].width, 0);
    expect((await both('combo')).map(({ length }) => length)).toEqual([12, 1]);
  });

  test('keeps the places of both grids, and turns pages by mouse and keyboard', async () => {
    const text = (name: string, x: number, y: number, width: number) =>
      `{type: text, text: x, name: ${name}, position: {x: ${x}, y: ${y}}, width: ${width}, height: 2}`;
    const { page } = await open(
      dashboardOf(`pages:
      - {title: New, widgets: [${text('a', 0, 0, 3)}, ${text('b', 6, 3, 6)}]}
      - {title: Old, grid: 6, widgets: [${text('c', 3, 3, 3)}]}`),
    );
    const [a, b] = [await named(page, 'a').boundingBox(), await named(page, 'b').boundingBox()];
    expect(a).toMatchObject({ x: 20, width: 304, height: 112 });
    expect(b).toEqual({ x: 644, y: a!.y + 180, width: 616, height: 112 });
    expect(await named(page, 'c').isVisible()).toBe(false);
    await page.getByText('Old').click();
    expect(await named(page, 'c').boundingBox()).toEqual(b);
    expect(await named(page, 'b').isVisible()).toBe(false);
    await page.keyboard.press('ArrowLeft');
    expect(await named(page, 'b').isVisible()).toBe(true);
  });

  test('shows filters and parameters with their defaults', async () => {
    const dashboard = estateOf(`${SALES}dashboards:
  d:
    datasets:
      sales:
        sql: SELECT * FROM c.s.sales WHERE sold BETWEEN :days.min AND :days.max AND items > :least
        parameters:
          days: {type: date, default: {min: now-1M/M, max: now-1M/M}}
          least: {type: integer, default: 7}
    filters:
      - {type: date-range, parameter: days}
      - {type: multi-select, column: region, title: Where, default: [North, South]}
    pages:
      - filters:
          - {type: single-select, column: product}
          - {type: date-picker, column: sold, default: now-2d/d}
          - {type: range-slider, column: items, default: {min: 1, max: 9}}
        widgets: [{type: table}]`).dashboards.get('d')!;
    const { page } = await open(dashboard);
    expect(await page.locator('aside :is(h3, .control)').allInnerTexts()).toEqual([
      'days',
      '2026-02-01 – 2026-02-28',
      'Where',
      'North, South',
    ]);
    expect(await page.locator('main .control').allInnerTexts()).toEqual(['All', '2026-03-29', '1 – 9']);
    expect(await page.locator('.control').count()).toBe(Object.keys(FILTER_TYPES).length);
    expect(await page.locator('footer li').allInnerTexts()).toEqual([':least in sales: 7']);
  });

  test('fits values to types and formats, and adds totals up', async () => {
    const formats = {
      '{currency: EUR, decimals: 2}': /^€\d+,\d{3}\.\d\d$/,
      '{percent: true, decimals: 1}': /^\d\d?\.\d%$/,
      '{compact: true, max_decimals: 0}': /^\d+K$/,
      '{separator: false, decimals: 0}': /^\d{4,}$/,
    };
    const { page } = await open(
      onePage(
        ...Object.keys(formats).map((format) => `{type: counter, value: sum(amount), format: ${format}}`),
        '{type: table, name: rows, columns: [tiny, items, paid, seen]}',
        '{type: pivot, name: sums, rows: [{field: region, total: true}], values: [sum(items)]}',
      ),
    );
    expect(await page.locator('.counter').allInnerTexts()).toEqual(Object.values(formats).map(expect.stringMatching));
    const rows = (await named(page, 'rows').locator('tr').allInnerTexts()).slice(1);
    expect(rows.length).toBeGreaterThan(5);
    for (const row of rows) expect(row).toMatch(/^\d(\.\d)?\t\d+\t(true|false)\t2026-03-\d\d \d\d:\d\d:\d\d$/);
    const [total, ...parts] = (await texts(page, 'sums', 'td')).map((text) => Number(text.replace(',', ''))).reverse();
    expect(parts.reduce((sum, part) => sum + part)).toBe(total);
  });

  test('renders Markdown, and fetches nothing that it names', async () => {
    const text = `## Head\n- **one**\n- \`<b>\`\n\n[in](https://example.com) [out](javascript:alert(1)) ![logo](a.png)
<span style="color:#ff0000;position:fixed" onclick="alert(1)">red</span>`;
    const { page, faults } = await open(onePage(`{type: text, name: t, text: ${JSON.stringify(text)}}`));
    expect(await texts(page, 't', 'h2, li strong, li code, a, .image')).toEqual([
      'Head',
      'one',
      '<b>',
      'in',
      'image: logo',
    ]);
    expect(await page.getByText('red', { exact: true }).evaluate((span) => span.outerHTML)).toBe(
      '<span style="color:#ff0000">red</span>',
    );
    expect(faults).toEqual([]);
  });

  test('says what it cannot draw', async () => {
    const specs = ['{widgetType: sankey}', '{widgetType: pie}', '{viz_spec: {viz_type: CHART}}'];
    const { page } = await open(onePage(...specs.map((spec) => `{type: raw, raw: {spec: ${spec}}}`)));
    expect(await page.locator('.placeholder').allInnerTexts()).toEqual([
      'Not drawn\nThe preview cannot draw the type "sankey".',
      'Not drawn\nThis pie widget lacks a field that it needs.',
      'Not drawn\nThe preview cannot draw the legacy type "chart".',
    ]);
  });

  test.each(['"><img src=x>', "'/><u>{b}&lt;", 'red;top:1em', '__proto__', 'constructor'])(
    'keeps %s as text',
    async (text) => {
      const channel = (fieldName: string, type: string) => ({
        fieldName,
        displayName: text,
        formatTemplate: text,
        style: { color: text, fontSize: text },
        scale: {
          type,
          mappings: [{ value: text, color: text }],
          colorRamp: { colors: { start: text, end: text } },
        },
      });
      const [label, amount] = [channel('a', 'categorical'), channel('b', 'quantitative')];
      const encodings = { x: label, y: amount, angle: amount, value: amount, columns: [label], cell: amount };
      const line = { y: { dataValue: '5' }, label: { value: text }, color: { value: text } };
      const types = ['bar', 'line', 'pie', 'scatter', 'heatmap', 'counter', 'table', 'pivot'];
      const layout = types.map((widgetType, index) => ({
        position: { x: text, y: index * 6, width: 6, height: 6 },
        widget: {
          name: widgetType,
          specExtensions: { widgetBackgroundColor: { light: text } },
          spec: {
            widgetType,
            frame: { showTitle: true, title: HOSTILE, showDescription: true, description: text, headerAlignment: text },
            mark: { colors: [text] },
            annotations: [{ type: 'horizontal-line', encodings: line }],
            encodings: { ...encodings, color: widgetType === 'heatmap' ? amount : channel('c', 'categorical') },
          },
        },
      }));
      const theme = { visualizationColors: [text], fontColor: { light: text } };
      const document = { pages: [{ displayName: text, layout }], uiSettings: { theme } };
      const { page, faults } = await open({ ...fromFile(JSON.stringify(document)), title: HOSTILE });
      expect(await page.locator('h1, h3').allTextContents()).toEqual([HOSTILE, ...types.map(() => HOSTILE)]);
      // Two axis names, a category, an annotation, and the legend's title and entry.
      expect((await texts(page, 'bar')).filter((shown) => shown === text)).toHaveLength(6);
      for (const type of types) expect(await texts(page, type, 'text, th, .counter')).toContain(text);
      expect(await page.locator('img, u, script').count()).toBe(0);
      const tainted = await page
        .locator('*')
        .evaluateAll(
          (all, given) =>
            all.flatMap((item) => [...item.attributes]).filter((a) => a.name !== 'title' && a.value.includes(given))
              .length,
          text,
        );
      expect(tainted).toBe(0);
      expect([Object.keys(Object.prototype), Object.keys(Object)]).toEqual([[], []]);
      expect(faults).toEqual([]);
    },
  );

  test('forbids scripts by policy', async () => {
    const { page } = await open(onePage('{type: table}'));
    await expect(page.addScriptTag({ content: 'document.title = "ran"' })).rejects.toThrow(/Content Security Policy/);
  });
});

test('a page depends on the date, and not on what was drawn before it', () => {
  const dashboard = onePage(...ALL);
  expect(html(dashboard)).toBe(html(dashboard));
  expect(html(dashboard, '2031-07-04')).toContain('Jul 2031');
  expect(html(dashboard, '2031-07-04')).not.toContain('2026');
});

test('a document with any value in any place is still drawn', () => {
  const marked = 'annotations: [{axis: x, at: "2026-01-05", type: DATE}], labels: true';
  const more = `{type: bar, x: sold, y: {field: sum(amount), min: 1, max: 9, format: {currency: EUR}}, ${marked}}`;
  const dashboard = onePage(...ALL, more, '{type: date-picker, column: sold, default: now/d}');
  const { layout } = JSON.parse(JSON.stringify(dashboard.document)).pages[0];
  const places = (value: unknown): [Record<string, unknown>, string][] =>
    typeof value !== 'object' || value === null
      ? []
      : Object.entries(value).flatMap(([key, inner]) => [[value as Record<string, unknown>, key], ...places(inner)]);
  const odd = fc.constantFrom<unknown>(null, -1, 0.5, 1e300, -1e300, '', 'x', '1e30', true, [], {}, [null]);
  fc.assert(
    fc.property(fc.constantFrom(...layout), fc.nat(), odd, (given, choice, value) => {
      const item = structuredClone(given);
      const all = places(item);
      const [owner, key] = all[choice % all.length];
      owner[key] = value;
      const page = html({ ...dashboard, document: { pages: [{ layout: [item] }] } });
      expect(page).toContain('</article>');
      expect(page).not.toMatch(/NaN|undefined|\[object/);
    }),
    { numRuns: 400 },
  );
});

withSamples('exported dashboards', () => {
  test('are drawn, but for types that have no keys in a spec', () => {
    for (const file of samples('dashboards')) {
      const page = html(fromFile(fs.readFileSync(file)));
      const reasons = [...page.matchAll(/Not drawn<\/strong><span>([^<]*)/g)].map(([, reason]) => reason);
      const unexpected = reasons.filter((reason) => !/legacy|forecast-line|sankey/.test(reason));
      expect([basename(file), unexpected, /NaN|undefined/.test(page)]).toEqual([basename(file), [], false]);
      expect(page).toContain('made-up values');
    }
  });
});
