import { getPath, textOf } from '../../model/common/json';
import { plainColor } from './colors';
import { type Field, fieldsOf, type Scene, valueText } from './fields';
import { alignmentOf, type Content, markup, type Markup, style } from './html';
import { clamp, numberOf } from './numbers';
import { amount, cell, members, times } from './values';

/** Tables and pivots. */

const ROW_HEIGHT = 27;

function aligned({ kind, channel }: Field): Markup {
  const side = alignmentOf(channel.alignContent ?? channel.contentAlignment);
  return style({ 'text-align': side ?? (kind === 'number' && 'right') });
}

function tableCell(field: Field, text: string): Markup {
  const { displayAs, linkTextTemplate } = field.channel;
  const color = plainColor(getPath(field.channel, 'cellFormat.default.foregroundColor'));
  const shown: Content =
    displayAs === 'image'
      ? markup`<span class="image">image</span>`
      : displayAs === 'link'
        ? markup`<u>${(textOf(linkTextTemplate) || '{{ @ }}').replace(/\{\{[^{}]*\}\}/g, () => text)}</u>`
        : text;
  return markup`<td${aligned(field)}><span${style({ color })}>${shown}</span></td>`;
}

export function table(scene: Scene): Markup | undefined {
  const { spec, encodings, height, now } = scene;
  const rank = ({ channel }: Field): number => numberOf(channel.order) ?? 0;
  const columns = fieldsOf(scene, encodings.columns)
    .filter(({ channel }) => channel.visible !== false)
    .sort((a, b) => rank(a) - rank(b));
  if (columns.length === 0) return undefined;
  const length = clamp(Math.min(Math.floor(height / ROW_HEIGHT) - 1, numberOf(spec.itemsPerPage) ?? 25), 1, 25);
  const isNumbered = spec.withRowNumber === true;
  const head = columns.map((field) => markup`<th${aligned(field)}>${field.title}</th>`);
  const rows = times(length, (row) => {
    const cells = columns.map((field) => tableCell(field, valueText(field, cell(field, now, row, length))));
    return markup`<tr>${isNumbered && markup`<td>${row + 1}</td>`}${cells}</tr>`;
  });
  return markup`<table><tr>${isNumbered && markup`<th>#</th>`}${head}</tr>${rows}</table>`;
}

/** Every combination of the fields' values. Past the third field each has one, to keep the table small. */
function combinations(scene: Scene, fields: readonly Field[]): string[][] {
  return fields.reduce<string[][]>(
    (outer, field, depth) => {
      const wanted = fields.length === 1 ? 5 : ([3, 2, 2][depth] ?? 1);
      const values = members(field, scene.now, wanted).slice(0, wanted);
      return outer.flatMap((path) => values.map((value) => [...path, valueText(field, value)]));
    },
    [[]],
  );
}

/** A heading is left out where it repeats the one before. */
function heading(paths: readonly string[][], index: number, depth: number): string | undefined {
  const path = paths[index] ?? [];
  return path.slice(0, depth + 1).every((part, level) => part === paths[index - 1]?.[level]) ? '' : path[depth];
}

export function pivot(scene: Scene): Markup | undefined {
  const [down, across] = [fieldsOf(scene, scene.encodings.rows), fieldsOf(scene, scene.encodings.columns)];
  const values = fieldsOf(scene, scene.encodings.cell, 'number');
  if (values.length === 0) return undefined;
  const [rows, columns] = [combinations(scene, down), combinations(scene, across)];
  const hasTotal = (fields: Field[]): boolean => fields.some(({ channel }) => channel.displayTotal === true);
  // Each line of the table covers one path, and a total covers them all.
  const rowSets = [...rows.map((path) => [path]), ...(hasTotal(down) ? [rows] : [])];
  const columnSets = [...columns.map((path) => [path]), ...(hasTotal(across) ? [columns] : [])];
  const figure = (field: Field, inRows: string[][], inColumns: string[][]): Markup => {
    const parts = rows.length * columns.length;
    const all = inRows.flatMap((row) => inColumns.map((column) => amount(field, { key: [...row, ...column], parts })));
    const total = all.reduce((sum, value) => sum + value);
    return markup`<td class="amount">${field.format.text(field.isTotal ? total : total / all.length)}</td>`;
  };
  const labelAt = (paths: string[][], index: number, depth: number): string | undefined =>
    index < paths.length ? heading(paths, index, depth) : depth === 0 ? 'Total' : '';
  const corner = Math.max(1, down.length);
  const head = across.map((field, depth) => {
    const cells = columnSets.map(
      (_, index) => markup`<th class="amount" colspan="${values.length}">${labelAt(columns, index, depth)}</th>`,
    );
    return markup`<tr><th colspan="${corner}">${field.title}</th>${cells}</tr>`;
  });
  const titles = [
    times(corner, (depth) => markup`<th>${down[depth]?.title}</th>`),
    columnSets.map(() => values.map(({ title }) => markup`<th class="amount">${title}</th>`)),
  ];
  const body = rowSets.map((inRows, index) => {
    const labels = times(corner, (depth) => markup`<th>${labelAt(rows, index, depth)}</th>`);
    const cells = columnSets.map((inColumns) => values.map((field) => figure(field, inRows, inColumns)));
    return markup`<tr>${labels}${cells}</tr>`;
  });
  return markup`<table class="pivot">${head}<tr>${titles}</tr>${body}</table>`;
}
