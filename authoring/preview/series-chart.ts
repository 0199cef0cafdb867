import type { BarSeriesOption, EChartsOption, LineSeriesOption } from 'echarts';
import { getPath, textOf } from '../../model/common/json';
import { unique } from '../../model/common/text';
import { amountAxis, categoryAxis, markedOn, markLine, plot, type Side, timeAxis } from './axes';
import { type Field, fieldOf, fieldsOf, type Scene, type Value, valueText } from './fields';
import { numberFormat, SHARE } from './numbers';
import { legend, ramp, seriesColor, showsLabels, SOFT } from './svg';
import { amount, members, timeline, trend } from './values';

/** Charts of amounts along an axis: bar, line, area, histogram and combo. */

export type SeriesType = 'bar' | 'line' | 'area' | 'histogram' | 'combo';

interface Series {
  name: string;
  field: Field;
  mark: 'bar' | 'line' | 'area';
  /** 1 for the secondary axis. */
  axis: number;
  amounts: number[];
}

const scaleOf = (field: Field | undefined): unknown => getPath(field?.channel, 'scale.type');
const OTHER = { x: 'y', y: 'x' } as const;

/** The side of the categories or times. It is y for a chart that lies on its side. */
function baseSide(scene: Scene): Side {
  const [x, y] = [fieldsOf(scene, scene.encodings.x)[0], fieldsOf(scene, scene.encodings.y)[0]];
  return scaleOf(x) === 'quantitative' && (y ? scaleOf(y) !== 'quantitative' : !scene.encodings.y) ? 'y' : 'x';
}

/** Stands for a base axis that has no field, on which everything is one bar. */
const WHOLE = { fieldName: '' };

function stopsOf(scene: Scene, side: Side, base: Field): Value[] {
  if (base.name === WHOLE.fieldName) return [''];
  if (scaleOf(base) === 'temporal') {
    return timeline(
      base,
      scene.now,
      showsLabels(scene) ? 10 : Infinity,
      Math.max(0, Math.min(scene.now, ...markedOn(scene, side))),
    );
  }
  if (base.kind === 'number') return members(base, scene.now, 12);
  const isNarrow = side === 'x' && scene.width < 420;
  return members(base, scene.now, isNarrow ? 3 : 5);
}

/** The places of the stops, in the order that the channel asks for. */
function orderOf(base: Field, side: Side, totals: readonly number[]): number[] {
  const by = textOf(getPath(base.channel, 'scale.sort.by')) ?? '';
  const places = [...totals.keys()];
  if (by.startsWith(side === 'x' ? 'y' : 'x')) places.sort((a, b) => (totals[a] ?? 0) - (totals[b] ?? 0));
  return by.endsWith('-reversed') ? places.reverse() : places;
}

function madeUp(
  scene: Scene,
  type: SeriesType,
  base: Field,
  length: number,
  axes: Field[][],
  split: Field | undefined,
): Series[] {
  const fields = axes.flat();
  const groups = split ? members(split, scene.now, 3).map((value) => valueText(split, value)) : [''];
  const levelAt = (field: Field, group: number, stop: number): number | undefined => {
    const progress = stop / Math.max(1, length - 1);
    if (base.binWidth) return Math.exp(-(((progress - 0.35) / 0.25) ** 2));
    return base.kind === 'text' ? undefined : trend(field, group, progress);
  };
  return axes.flatMap((onAxis, axis) =>
    onAxis.flatMap((field) =>
      groups.map((group, index): Series => ({
        name: !split ? field.title : fields.length > 1 ? `${group}, ${field.title}` : group,
        field,
        mark: type === 'line' || type === 'area' ? type : type === 'combo' && axis === 1 ? 'line' : 'bar',
        axis,
        amounts: Array.from({ length }, (_, stop) =>
          amount(field, {
            key: [base.name, group, stop],
            parts: length * groups.length,
            level: levelAt(field, index, stop),
            stacked: isStacked(scene, type) ? onAxis.length * groups.length : 1,
          }),
        ),
      })),
    ),
  );
}

function isStacked({ spec }: Scene, type: SeriesType): boolean {
  return type !== 'line' && !['group', 'layer'].includes(textOf(getPath(spec, 'mark.layout')) ?? '');
}

/** One place along the base axis. */
interface Stop {
  /** Its index in each series' amounts. */
  index: number;
  label: string;
  /** Its time, or its rank among the categories. */
  at: number;
  /** The amount that colours it. */
  shade: number;
  color?: string;
}

function totalAt(series: readonly Series[], stop: number): number {
  return series.reduce((total, { amounts }) => total + (amounts[stop] ?? 0), 0);
}

function isShare({ spec }: Scene, series: Series | undefined): boolean {
  return getPath(spec, 'mark.layout') === 'percent-stack' && series?.mark !== 'line';
}

function drawn(
  scene: Scene,
  type: SeriesType,
  side: Side,
  stops: readonly Stop[],
  all: readonly Series[],
): (BarSeriesOption | LineSeriesOption)[] {
  const isLayered = getPath(scene.spec, 'mark.layout') === 'layer';
  return all.map((series, rank) => {
    const { name, field, mark, axis, amounts } = series;
    const peers = all.filter((other) => other.axis === axis);
    const stack = mark !== 'line' && isStacked(scene, type) ? `axis ${axis}` : undefined;
    const asShare = isShare(scene, series);
    const shown = stops.map(({ index }) => (amounts[index] ?? 0) / ((asShare && totalAt(peers, index)) || 1));
    const { text } = numberFormat(asShare ? SHARE : field.channel, true);
    const isInside = stack !== undefined && mark === 'bar' && peers.length > 1;
    const shared = {
      name,
      stack,
      color: seriesColor(scene, name, rank),
      [`${OTHER[side]}AxisIndex`]: axis,
      encode: { [side]: 0, [OTHER[side]]: 1 },
      data: stops.map(({ at, shade, color }, place) => ({
        value: [at, shown[place] ?? 0, shade],
        itemStyle: color === undefined ? undefined : { color },
      })),
      label: {
        show: showsLabels(scene),
        position: isInside ? 'inside' : side === 'x' ? 'top' : 'right',
        fontSize: 10,
        color: isInside ? undefined : SOFT,
        formatter: ({ dataIndex }: { dataIndex: number }) => text(shown[dataIndex] ?? 0),
      },
      labelLayout: { hideOverlap: true },
      markLine: rank === 0 ? markLine(scene) : undefined,
    } as const;
    if (mark !== 'bar') {
      const areaStyle = mark === 'area' ? { opacity: 0.55 } : undefined;
      return { ...shared, type: 'line', symbol: 'circle', symbolSize: 3, showSymbol: showsLabels(scene), areaStyle };
    }
    return {
      ...shared,
      type: 'bar',
      barCategoryGap: type === 'histogram' ? '3%' : '25%',
      barGap: isLayered ? '-100%' : '8%',
      itemStyle: { opacity: isLayered ? 0.7 : 1 },
    };
  });
}

export function seriesChart(scene: Scene, type: SeriesType): EChartsOption | undefined {
  const side = baseSide(scene);
  const across = OTHER[side];
  const [base = type === 'bar' ? fieldOf(scene, WHOLE) : undefined] = fieldsOf(scene, scene.encodings[side]);
  const amountsAt = (path: string): Field[] => fieldsOf(scene, getPath(scene.encodings, across + path), 'number');
  const axes = [[...amountsAt(''), ...amountsAt('.primary')], amountsAt('.secondary')];
  if (!base || axes.flat().length === 0) return undefined;

  const isTime = scaleOf(base) === 'temporal';
  const color = fieldOf(scene, scene.encodings.color);
  const shade = scaleOf(color) === 'quantitative' ? color : undefined;
  // A chart that is coloured by its own categories has one bar for each.
  const isSelfColored = color?.name === base.name && !shade && !isTime;
  const split = shade || color?.name === base.name ? undefined : color;
  const values = stopsOf(scene, side, isSelfColored ? color : base);
  const series = madeUp(scene, type, base, values.length, axes, split);
  const totals = values.map((_, index) => totalAt(series, index));
  const stops = orderOf(base, side, isTime ? values.map(Number) : totals).map((index, rank): Stop => {
    const label = valueText(base, values[index] ?? '');
    return {
      index,
      label,
      at: isTime ? Number(values[index]) : rank,
      shade: shade ? amount(shade, { key: [base.name, '', index], parts: values.length }) : 0,
      color: isSelfColored ? seriesColor(scene, label, index) : undefined,
    };
  });
  const [labels, shades] = [stops.map(({ label }) => label), stops.map((stop) => stop.shade)];
  const names = split || series.length > 1 ? unique(series.map(({ name }) => name)) : [];
  return {
    ...plot(shade ? ramp(scene, shade, shades, 2) : legend(scene, names, split)),
    [`${side}Axis`]: isTime ? timeAxis(scene, side, base, values.map(Number)) : categoryAxis(scene, side, base, labels),
    [`${across}Axis`]: axes.map((fields, axis) => {
      const first = series.find((item) => item.axis === axis);
      return {
        ...amountAxis(scene, across, fields, isShare(scene, first)),
        show: first !== undefined,
        ...(axis === 1 && { splitLine: { show: false } }),
      };
    }),
    series: drawn(scene, type, side, stops, series),
  };
}
