import type { EChartsOption } from 'echarts';
import { FILTER_TYPES, type WIDGET_TYPES } from '../../compiler';
import { fromLines, getPath, type JsonObject, objectOf, objectsOf, textOf } from '../../model/common/json';
import { lookup } from '../../model/common/text';
import { heatmap, pie, scatter, symbolMap } from './charts';
import { colorOf } from './colors';
import { counter } from './counter';
import type { Board, Scene } from './fields';
import { filter, filterName } from './filters';
import { alignmentOf, markup, type Markup, style } from './html';
import { markdown } from './markdown';
import { seriesChart, type SeriesType } from './series-chart';
import { svgOf } from './svg';
import { pivot, table } from './tables';

/** One widget in its frame. */

/** In pixels. A widget with no corner follows the one before it. */
export interface Box {
  left?: number;
  top?: number;
  width: number;
  height: number;
}

/** Undefined when the widget lacks a field that it needs. */
type Draw = (scene: Scene) => Markup | undefined;

function chart(optionOf: (scene: Scene) => EChartsOption | undefined): Draw {
  return (scene) => {
    const option = optionOf(scene);
    return option && svgOf(scene, option);
  };
}

const series = (type: SeriesType): Draw => chart((scene) => seriesChart(scene, type));

const DRAWINGS: Record<Exclude<keyof typeof WIDGET_TYPES, 'classic-table'>, Draw> = {
  counter,
  table,
  pivot,
  bar: series('bar'),
  line: series('line'),
  area: series('area'),
  histogram: series('histogram'),
  combo: series('combo'),
  pie: chart(pie),
  heatmap: chart(heatmap),
  scatter: chart(scatter),
  'symbol-map': chart(symbolMap),
};

/** The room that the style sheet gives to a frame's edges and to each line of its heading. */
const [SIDES, ENDS, HEADING] = [22, 22, 19];

function placeholder(reason: string): Markup {
  return markup`<div class="placeholder"><strong>Not drawn</strong><span>${reason}</span></div>`;
}

function content(widget: JsonObject, type: string, scene: Scene): { body: Markup; note?: string } {
  const text = getPath(widget, 'multilineTextboxSpec.lines') ?? widget.textbox_spec;
  if (text !== undefined) return { body: markdown(fromLines(text)) };
  if (isFilter(type)) return { body: filter(scene) };
  const draw = lookup<Draw>(DRAWINGS, type);
  const body = draw?.(scene);
  if (body) return { body, note: type === 'symbol-map' ? 'made-up values, no base map' : 'made-up values' };
  if (draw) return { body: placeholder(`This ${type} widget lacks a field that it needs.`) };
  const legacy = textOf(getPath(scene.spec, 'viz_spec.viz_type'))?.toLowerCase();
  const what = legacy ? `the legacy type "${legacy}"` : type ? `the type "${type}"` : 'a widget that has no type';
  return { body: placeholder(`The preview cannot draw ${what}.`) };
}

function isFilter(type: string): boolean {
  return type.startsWith('filter-') || Object.values(FILTER_TYPES).includes(type);
}

export function widgetHtml(widget: JsonObject, box: Box, board: Board): Markup {
  const spec = objectOf(widget.spec);
  const [frame, encodings, type] = [objectOf(spec.frame), objectOf(spec.encodings), textOf(spec.widgetType) ?? ''];
  const title =
    (frame.showTitle === true && textOf(frame.title)) ||
    (isFilter(type) ? filterName({ encodings }) : textOf(getPath(spec, 'viz_spec.display_name')));
  const description = frame.showDescription === true && textOf(frame.description);
  const { body, note } = content(widget, type, {
    ...board,
    spec,
    encodings,
    queries: objectsOf(widget.queries),
    width: Math.max(40, box.width - SIDES),
    height: Math.max(20, box.height - ENDS - HEADING * [title, description].filter(Boolean).length),
  });
  const color = (key: string): string | undefined => colorOf(getPath(widget, `specExtensions.${key}`), board.theme);
  const look = style({
    ...Object.fromEntries(Object.entries(box).map(([side, pixels]) => [side, `${pixels}px`])),
    background: color('widgetBackgroundColor'),
    'border-color': color('widgetBorderColor'),
  });
  const align = style({ 'text-align': alignmentOf(frame.headerAlignment) ?? board.theme.alignment });
  const kind = isFilter(type) ? 'filter' : widget.spec === undefined ? 'text' : 'data';
  return markup`<article class="${kind}" data-name="${textOf(widget.name)}"${look}>${[
    title && markup`<h3${align} title="${title}">${title}</h3>`,
    description && markup`<p${align} title="${description}">${description}</p>`,
    markup`<div class="body">${body}</div>`,
    note && markup`<small class="made-up">${note}</small>`,
  ]}</article>\n`;
}
