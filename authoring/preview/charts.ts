import type { EChartsOption } from 'echarts';
import { getPath } from '../../model/common/json';
import { amountAxis, type Axis, categoryAxis, markLine, plot, type Side, timeAxis } from './axes';
import { type Field, fieldOf, fieldsOf, type Scene, valueText } from './fields';
import { numberFormat } from './numbers';
import { legend, ramp, seriesColor, showsLabels, SOFT } from './svg';
import { amount, members, timeline, times } from './values';

/** Pie, heatmap, scatter and map. Each gives undefined when a field that it needs is missing. */

function labelsOf(scene: Scene, field: Field, wanted: number): string[] {
  return members(field, scene.now, wanted).map((value) => valueText(field, value));
}

export function pie(scene: Scene): EChartsOption | undefined {
  const [angle, color] = [fieldOf(scene, scene.encodings.angle, 'number'), fieldOf(scene, scene.encodings.color)];
  if (!angle) return undefined;
  const names = color ? labelsOf(scene, color, 3) : [angle.title];
  const { option, margins } = legend(scene, names, color);
  const [wide, high] = [scene.width - margins.left - margins.right, scene.height - margins.top - margins.bottom];
  const radius = Math.max(8, (showsLabels(scene) ? Math.min(wide - 80, high - 40) : Math.min(wide, high) - 12) / 2);
  return {
    ...option,
    series: {
      type: 'pie',
      ...margins,
      radius: [radius * 0.55, radius],
      itemStyle: { borderColor: '#fff', borderWidth: 1 },
      label: {
        show: showsLabels(scene),
        fontSize: 11,
        color: SOFT,
        overflow: 'none',
        formatter: ({ percent = 0 }) => `${Math.round(percent)}%`,
      },
      labelLine: { length: 5, length2: 5 },
      data: names.map((name, index) => ({
        name,
        value: amount(angle, { key: [index, color?.name ?? ''], parts: names.length, level: 1 - index / names.length }),
        itemStyle: { color: seriesColor(scene, name, index) },
      })),
    },
  };
}

export function heatmap(scene: Scene): EChartsOption | undefined {
  const [x, y] = [fieldOf(scene, scene.encodings.x), fieldOf(scene, scene.encodings.y)];
  const color = fieldOf(scene, scene.encodings.color, 'number');
  if (!x || !y || !color) return undefined;
  const [columns, rows] = [labelsOf(scene, x, x.kind === 'text' || scene.width < 480 ? 4 : 8), labelsOf(scene, y, 5)];
  const parts = columns.length * rows.length;
  const data = columns.flatMap((_, column) =>
    rows.map((_, row) => [column, row, amount(color, { key: [column, row], parts })] as [number, number, number]),
  );
  const amounts = data.map(([, , value]) => value);
  const { text } = numberFormat(color.channel, true);
  return {
    ...plot(ramp(scene, color, amounts, 2)),
    xAxis: categoryAxis(scene, 'x', x, columns),
    yAxis: categoryAxis(scene, 'y', y, rows),
    series: {
      type: 'heatmap',
      data,
      itemStyle: { borderColor: '#fff', borderWidth: 1 },
      label: { show: showsLabels(scene), fontSize: 10, formatter: ({ dataIndex }) => text(amounts[dataIndex] ?? 0) },
    },
  };
}

const POINTS = 36;

/** An axis of any scale, and where a point lies on it. */
function spread(scene: Scene, side: Side, field: Field): { axis: Axis; at: (point: number) => number } {
  if (field.kind === 'time') {
    const days = timeline(field, scene.now);
    return { axis: timeAxis(scene, side, field, days), at: (point) => days[point % days.length] ?? 0 };
  }
  if (field.kind === 'number' && getPath(field.channel, 'scale.type') !== 'categorical') {
    const axis = { ...amountAxis(scene, side, [field]), scale: true } as Axis;
    return { axis, at: (point) => amount(field, { key: [point], parts: POINTS }) };
  }
  const labels = labelsOf(scene, field, 5);
  return { axis: categoryAxis(scene, side, field, labels), at: (point) => point % labels.length };
}

function points(scene: Scene, x: Field | undefined, ys: Field[]): EChartsOption | undefined {
  if (!x || !ys[0]) return undefined;
  const [color, size] = [fieldOf(scene, scene.encodings.color), fieldOf(scene, scene.encodings.size, 'number')];
  const shade = getPath(color?.channel, 'scale.type') === 'quantitative' ? color : undefined;
  const groups = color && !shade ? labelsOf(scene, color, 3) : [''];
  const [shades = [], sizes = []] = [shade, size].map((field) =>
    times(POINTS, (point) => (field ? amount(field, { key: [point], parts: POINTS }) : 0)),
  );
  const [least, most] = [Math.min(...sizes), Math.max(...sizes)];
  const across = spread(scene, 'x', x);
  const series = ys.flatMap((y) => {
    const { at } = spread(scene, 'y', y);
    return groups.map((group, index) => ({
      name: [group, ys.length > 1 && y.title].filter(Boolean).join(', '),
      data: times(POINTS, (point) => ({
        value: [across.at(point), at(point), shades[point] ?? 0],
        symbolSize: size ? 6 + (18 * ((sizes[point] ?? 0) - least)) / (most - least || 1) : 8,
      })).filter((_, point) => point % groups.length === index),
    }));
  });
  const names = series.flatMap(({ name }) => name || []);
  return {
    ...plot(shade ? ramp(scene, shade, shades, 2) : legend(scene, names, color)),
    xAxis: across.axis,
    yAxis: ys.length > 1 ? amountAxis(scene, 'y', ys) : spread(scene, 'y', ys[0]).axis,
    series: series.map((item, index) => ({
      ...item,
      type: 'scatter',
      color: seriesColor(scene, item.name, index),
      markLine: index === 0 ? markLine(scene) : undefined,
    })),
  };
}

export function scatter(scene: Scene): EChartsOption | undefined {
  const { x, y } = scene.encodings;
  return points(scene, fieldsOf(scene, x, 'number')[0], fieldsOf(scene, y, 'number'));
}

/** Points by longitude and latitude. The tiles of a map would need the network. */
export function symbolMap(scene: Scene): EChartsOption | undefined {
  const [longitude = [], latitude = []] = ['longitude', 'latitude'].map((words) =>
    fieldsOf(scene, getPath(scene.encodings, `coordinates.${words}`)).map((field): Field => ({
      ...field,
      words,
      kind: 'number',
    })),
  );
  return points(scene, longitude[0], latitude);
}
