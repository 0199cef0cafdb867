import type { EChartsOption, MarkLineComponentOption, XAXisComponentOption, YAXisComponentOption } from 'echarts';
import { getPath, objectsOf, textOf } from '../../model/common/json';
import { colorOf } from './colors';
import type { Field, Scene } from './fields';
import { numberFormat, numberOf, SHARE } from './numbers';
import { type Key, LINE, shortened, SOFT } from './svg';
import { parseTime, PERIODS, timeText } from './time';

/** Axes, and the lines that mark a value on one. */

export type Side = 'x' | 'y';
export type Axis = XAXisComponentOption & YAXisComponentOption;

export interface Annotation {
  side: Side;
  at: number | string;
  label: string;
  color: string;
}

export function annotationsOf({ spec, theme, now }: Scene): Annotation[] {
  return objectsOf(spec.annotations).flatMap(({ type, encodings }) => {
    const side = type === 'vertical-line' ? 'x' : 'y';
    const given = getPath(encodings, `${side}.dataValue`);
    const at = numberOf(given) ?? parseTime(textOf(given) ?? '', now) ?? textOf(given);
    const color = colorOf(getPath(encodings, 'color.value'), theme) ?? SOFT;
    return at === undefined ? [] : { side, at, label: textOf(getPath(encodings, 'label.value')) ?? '', color };
  });
}

export function markedOn(scene: Scene, side: Side): number[] {
  return annotationsOf(scene).flatMap((line) => (line.side === side && typeof line.at === 'number' ? line.at : []));
}

export function markLine(scene: Scene): MarkLineComponentOption {
  return {
    symbol: 'none',
    data: annotationsOf(scene).map(({ side, at, label, color }) => ({
      ...(side === 'x' ? { xAxis: at } : { yAxis: at }),
      lineStyle: { color, width: 1.5 },
      label: {
        position: 'insideEndTop',
        fontSize: 10,
        color: SOFT,
        backgroundColor: '#ffffffd9',
        padding: 2,
        formatter: () => shortened(label, 36),
      },
    })),
  };
}

function common(scene: Scene, side: Side, fields: readonly Field[]) {
  const setting = (path: string): unknown => getPath(fields[0]?.channel, path);
  const title = textOf(setting('axis.title')) ?? fields.map((field) => field.title).join(', ');
  const most = Math.max(6, Math.floor((side === 'x' ? scene.width * 0.7 : scene.height * 0.8) / 6));
  return {
    name: setting('axis.hideTitle') === true ? '' : shortened(title, most),
    nameLocation: 'middle',
    nameGap: side === 'x' ? 24 : 12,
    nameTextStyle: { fontSize: 11, color: SOFT },
    inverse: setting('scale.reverse') === true,
    axisLine: { lineStyle: { color: '#b9c0cb' } },
    axisTick: { show: false },
    axisLabel: { show: setting('axis.hideLabels') !== true, fontSize: 11, color: SOFT, hideOverlap: true },
  } as const;
}

/** An axis grows to take in its annotations. */
function reach(marked: readonly number[]): { dataMin?: number; dataMax?: number } {
  return marked.length === 0 ? {} : { dataMin: Math.min(...marked), dataMax: Math.max(...marked) };
}

export function amountAxis(scene: Scene, side: Side, fields: readonly Field[], isShare = false): Axis {
  const base = common(scene, side, fields);
  const channel = fields[0]?.channel ?? {};
  const { text } = numberFormat(isShare ? SHARE : channel, true);
  return {
    ...base,
    type: 'value',
    ...reach(markedOn(scene, side)),
    min: isShare ? 0 : numberOf(getPath(channel, 'scale.domain.min')),
    max: isShare ? 1 : numberOf(getPath(channel, 'scale.domain.max')),
    splitNumber: Math.max(2, Math.round(side === 'x' ? scene.width / 130 : scene.height / 70)),
    interval: isShare ? 0.25 : undefined,
    axisLine: { show: false },
    splitLine: { lineStyle: { color: LINE } },
    axisLabel: { ...base.axisLabel, formatter: (value: number) => text(value) },
  };
}

export function timeAxis(scene: Scene, side: Side, field: Field, stops: readonly number[]): Axis {
  const base = common(scene, side, [field]);
  const pattern = field.timePattern || (field.period ?? PERIODS.DAY).pattern;
  const fitting = side === 'x' ? (scene.width * 0.65) / (pattern.length * 6 + 20) : scene.height / 30;
  const every = Math.ceil(stops.length / Math.max(2, Math.floor(fitting)));
  return {
    ...base,
    type: 'time',
    ...reach(markedOn(scene, side)),
    boundaryGap: ['2%', '2%'],
    axisLabel: {
      ...base.axisLabel,
      customValues: stops.filter((_, index) => (stops.length - 1 - index) % every === 0),
      formatter: (time: number) => shortened(timeText(time, pattern)),
    },
  };
}

export function categoryAxis(scene: Scene, side: Side, field: Field, labels: readonly string[]): Axis {
  const base = common(scene, side, [field]);
  const room = side === 'y' ? scene.width / 4 : (scene.width * 0.6) / labels.length;
  return {
    ...base,
    type: 'category',
    data: labels.map((label) => shortened(label)),
    // The first category is at the top.
    inverse: base.inverse !== (side === 'y'),
    axisLabel: {
      ...base.axisLabel,
      ...(field.kind === 'text' && { interval: 0, hideOverlap: false, width: Math.max(30, room), overflow: 'break' }),
    },
  };
}

export function plot({ option, margins }: Key): EChartsOption {
  return { ...option, grid: { ...margins, outerBoundsMode: 'same', outerBoundsContain: 'all' } };
}
