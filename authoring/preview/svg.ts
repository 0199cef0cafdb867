import { createHash } from 'node:crypto';
import { type EChartsOption, format, init, type LegendComponentOption, type VisualMapComponentOption } from 'echarts';
import { getPath, listOf, objectsOf, textOf } from '../../model/common/json';
import { colorOf, nth, rampOf } from './colors';
import type { Field, Scene } from './fields';
import { Markup } from './html';
import { clamp, numberFormat } from './numbers';

/** What all charts share: colours, legends, and the way to SVG. */

export const SOFT = '#5a6475';
export const LINE = '#e0e4ea';

/** ECharts caches the widths of texts in a plain object, and for `__proto__` and its kin writes to the built-in ones. */
const INHERITED = new RegExp(Object.getOwnPropertyNames(Object.prototype).join('|'), 'g');

/** A user's text for ECharts to draw. A long one keeps its end, since that is where the names of series differ. */
export function shortened(text: string, most = 60): string {
  const characters = [...text.replace(/\s+/g, ' ')];
  const kept = characters.length > most ? [...characters.slice(0, most - 4), '…', ...characters.slice(-3)] : characters;
  // The word joiner is invisible.
  return kept.join('').replace(INHERITED, (word) => `${word.charAt(0)}\u2060${word.slice(1)}`);
}

export function showsLabels({ encodings }: Scene): boolean {
  return getPath(encodings, 'label.show') === true;
}

export function seriesColor({ spec, encodings, theme }: Scene, name: string, index: number): string {
  const mapped = objectsOf(getPath(encodings, 'color.scale.mappings')).find(
    ({ value }) => typeof value !== 'object' && String(value) === name,
  );
  const listed = listOf(getPath(spec, 'mark.colors'))[index];
  return colorOf(mapped?.color, theme) ?? colorOf(listed, theme) ?? nth(theme.palette, index);
}

/** The room around a plot. */
export interface Margins {
  left: number;
  right: number;
  top: number;
  bottom: number;
}

/** A key to a chart's colours, and the room that it leaves. */
export interface Key {
  option: EChartsOption;
  margins: Margins;
}

export const NO_KEY: Key = { option: {}, margins: { left: 2, right: 10, top: 10, bottom: 2 } };

const CHARACTER = 6.2;

const widthOf = (text: string): number => format.getTextRect(text, '11px Arial').width;

function rowsOf(widths: readonly number[], room: number): number {
  let [rows, used] = [1, 0];
  for (const width of widths) [rows, used] = used > 0 && used + width > room ? [rows + 1, width] : [rows, used + width];
  return rows;
}

export function legend(scene: Scene, names: readonly string[], color?: Field): Key {
  const setting = (key: string): unknown => getPath(scene.encodings, `color.legend.${key}`);
  if (setting('hide') === true || names.length === 0) return NO_KEY;
  const usual = scene.width < 420 ? 'bottom' : 'right';
  const side = (['left', 'right', 'top', 'bottom'] as const).find((item) => item === setting('position')) ?? usual;
  const isUpright = side === 'left' || side === 'right';
  const most = clamp(Math.floor(scene.width / (isUpright ? 4 : 2.4) / CHARACTER), 10, 30);
  const title = setting('hideTitle') === true ? '' : shortened(textOf(setting('title')) ?? color?.title ?? '', most);
  const widths = [title, ...names].map((name) => widthOf(shortened(name, most)) + 24);
  const titleRoom = title && !isUpright ? (widths[0] ?? 0) - 12 : 0;
  const rows = rowsOf(widths.slice(1), scene.width - titleRoom);
  const room = isUpright ? Math.max(...widths) + 10 : rows * 19 + 8;
  const left = side === 'right' ? scene.width - room + 12 : 0;
  const top = side === 'bottom' ? scene.height - room + 10 : 4;
  const box: LegendComponentOption = {
    data: [...names],
    formatter: (name) => shortened(name, most),
    orient: isUpright ? 'vertical' : 'horizontal',
    left: left + titleRoom,
    top: top + (title && isUpright ? 18 : 0),
    padding: 0,
    icon: 'roundRect',
    itemWidth: 10,
    itemHeight: 10,
    itemGap: 7,
    textStyle: { fontSize: 11, color: SOFT },
  };
  const heading = { text: title, left, top, padding: 0, textStyle: { fontSize: 11, color: SOFT } };
  return { option: { legend: box, title: heading }, margins: { ...NO_KEY.margins, [side]: room } };
}

/** Colours marks by an amount, which is at `dimension` in their data. */
export function ramp(scene: Scene, color: Field, amounts: readonly number[], dimension: number): Key {
  const show = getPath(color.channel, 'legend.hide') !== true;
  const [min, max] = [Math.min(...amounts), Math.max(...amounts)];
  const { text } = numberFormat(color.channel, true);
  const isBelow = ['bottom', 'top'].includes(textOf(getPath(color.channel, 'legend.position')) ?? '');
  const visualMap: VisualMapComponentOption = {
    show,
    min,
    max,
    dimension,
    text: [text(max), text(min)],
    inRange: { color: rampOf(color.channel, scene.theme) },
    itemWidth: 10,
    itemHeight: Math.min(100, scene.height / 2),
    padding: 0,
    textStyle: { fontSize: 11, color: SOFT },
    ...(isBelow ? { orient: 'horizontal', left: 'center', bottom: 0 } : { right: 0, top: 8 }),
  };
  const room = isBelow ? { bottom: 24 } : { right: Math.max(widthOf(text(min)), widthOf(text(max))) + 18 };
  return { option: { visualMap }, margins: { ...NO_KEY.margins, ...(show && room) } };
}

const INSTANCE = /\bzr\d+-/g;

function inTags(svg: string, pattern: RegExp, replacement: string): string {
  return svg.replace(/<[^>]*>/g, (tag) => tag.replace(pattern, replacement));
}

/** ECharts escapes the text that it draws. */
export function svgOf({ width, height }: Pick<Scene, 'width' | 'height'>, option: EChartsOption): Markup {
  const chart = init(null, null, { renderer: 'svg', ssr: true, width, height, locale: 'EN' });
  try {
    // Without a browser ECharts measures text as Arial.
    chart.setOption({ animation: false, useUTC: true, textStyle: { fontFamily: 'Arial, sans-serif' }, ...option });
    const svg = chart.renderToSVGString().replace(/<style[^>]*>[^]*?<\/style>/, '');
    const bare = inTags(svg, / (class|ecmeta_\w+)="[^"]*"/g, '');
    // Its ids count the charts that the process has drawn, and a page must not depend on the pages before it.
    const id = createHash('sha256')
      .update(inTags(bare, INSTANCE, ''))
      .digest('hex')
      .slice(0, 10);
    return new Markup(inTags(bare, INSTANCE, `c${id}-`));
  } finally {
    chart.dispose();
  }
}
