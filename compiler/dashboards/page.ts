import { GLOBAL_FILTERS } from '../../formats/lakeview/filters';
import { type Box, layOut, overlaps } from '../../formats/lakeview/layout';
import { type JsonObject, patched } from '../../model/common/json';
import { unique } from '../../model/common/text';
import type { Origin } from '../../model/source/origin';
import { resolveFilter } from './filter';
import { isData, isFilter, type PageSpec, type WidgetSpec } from './spec';
import { datasetOf, resolveDataWidget, type Surroundings } from './widget';
import { freeName, rawWidget, textWidget } from './widget-json';
import { WIDGET_TYPES } from './widget-types';

export interface PageEntry {
  spec: Omit<PageSpec, 'filters' | 'widgets'>;
  at: Origin;
  widgets: { spec: WidgetSpec; at: Origin }[];
}

function slug(title: string | undefined, otherwise: string): string {
  const words = title
    ?.normalize('NFD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .match(/[a-z0-9]+/g);
  return words?.join('_').slice(0, 50) ?? otherwise;
}

function naturalSize(spec: WidgetSpec): Box['natural'] {
  if (isData(spec)) return WIDGET_TYPES[spec.type];
  if (spec.type === 'text') {
    return { width: 12, height: Math.min(12, 1 + Math.ceil(spec.text.trim().split('\n').length / 2)) };
  }
  return spec.type === 'raw' ? { width: 6, height: 6 } : { width: 3, height: 1 };
}

/** Writes the pages. Names come from titles, not from places in a list, so adding a widget renames no other. */
export function resolvePages(pages: readonly PageEntry[], surroundings: Surroundings): JsonObject[] {
  const { context } = surroundings;
  const given = (items: readonly { spec: { name?: string } }[]): Set<string> =>
    new Set(items.flatMap(({ spec }) => spec.name ?? []));
  const [pageNames, widgetNames] = [given(pages), given(pages.flatMap(({ widgets }) => widgets))];
  context.distinct(
    'page',
    pages.filter(({ spec }) => spec.name),
    ({ spec, at }) => ({ name: spec.name ?? '', at: at.get('name') }),
  );
  const rawOf = (spec: { raw?: unknown }, at: Origin): JsonObject | undefined =>
    spec.raw ? context.json(at.get('raw')) : undefined;

  return pages.map(({ spec: page, at: pageAt, widgets }, index) => {
    const grid = page.grid ?? 12;
    const title = page.title ?? (page.global ? 'Global filters' : `Page ${index + 1}`);
    const shown = unique(widgets.flatMap(({ spec }) => (isData(spec) ? (datasetOf(spec, surroundings) ?? []) : [])));
    const reach =
      page.global || widgets.some(({ spec }) => spec.type === 'raw') ? [...surroundings.datasets.values()] : shown;
    const positions = layOut(
      widgets.map(({ spec }) => ({ ...spec, natural: naturalSize(spec) })),
      grid,
    );
    const layout = widgets.map(({ spec, at }, place) => {
      const position = positions[place] as (typeof positions)[number];
      const heading = 'title' in spec ? spec.title : isFilter(spec) ? (spec.column ?? spec.parameter) : undefined;
      const name = spec.name ?? freeName(`${isFilter(spec) ? 'filter_' : ''}${slug(heading, spec.type)}`, widgetNames);
      const label = heading ?? name;
      if (!page.global && position.x + position.width > grid) {
        context.problems.add(
          'invalid-widget',
          at.get('position'),
          `this widget reaches past the ${grid} columns of its page`,
          'make it narrower, or move it left',
        );
      }
      if (!page.global && spec.position && positions.slice(0, place).some((other) => overlaps(other, position))) {
        context.problems.add('widget-overlap', at.get('position'), `${label} overlaps an earlier widget`);
      }
      const widget = isData(spec)
        ? resolveDataWidget(spec, label, at, surroundings)
        : isFilter(spec)
          ? resolveFilter(spec, label, at, reach, surroundings)
          : spec.type === 'text'
            ? textWidget(spec)
            : rawWidget(spec);
      return { widget: patched({ name, ...widget }, rawOf(spec, at)), position: { ...position } };
    });
    const json = {
      name: page.name ?? freeName(slug(title, 'page'), pageNames),
      displayName: title,
      pageType: page.global ? GLOBAL_FILTERS : 'PAGE_TYPE_CANVAS',
      layoutVersion: grid === 12 ? 'GRID_V1' : undefined,
      layout,
    };
    return patched(json, rawOf(page, pageAt));
  });
}
