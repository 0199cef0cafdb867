import type { z } from 'zod';
import { GLOBAL_FILTERS } from '../../formats/lakeview/filters';
import { type JsonObject, listOf, objectsOf, patched } from '../../model/common/json';
import type { Dashboard } from '../../model/kinds/dashboard';
import type { Origin } from '../../model/source/origin';
import { resolveDataset } from '../dashboards/dataset';
import { checkExportedDashboard } from '../dashboards/exported';
import { type PageEntry, resolvePages } from '../dashboards/page';
import { contentKeys, type WidgetSpec } from '../dashboards/spec';
import { checkTitles, workspaceObject, workspaceObjectKeys } from '../parts/workspace-object';
import type { Context } from '../resolve/context';
import type { Entry } from '../resolve/entry';
import { defineKind } from '../resolve/kind';
import { flag, keysOf, optional, struct, text } from '../schema/builders';
import { readDocument } from '../source/json-document';

export const dashboardSchema = struct({
  ...workspaceObjectKeys,
  description: optional(text, 'What it is for. Databricks does not store it.'),
  embed_credentials: optional(
    flag,
    'true: viewers see what the publisher may see, with no grants of their own. Default: false.',
  ),
  file: optional(text, 'An exported .lvdash.json, in place of datasets and pages.'),
  ...contentKeys,
});

type DashboardEntry = Entry<z.output<typeof dashboardSchema>>;
type Content = Pick<Dashboard, 'datasets' | 'document'>;

function authored(entry: DashboardEntry, context: Context): Content {
  const { spec, at, scope, mended } = entry;
  if (!spec.pages) context.missing(entry, 'pages is missing', 'add pages, or file');
  const resolved = [...(spec.datasets ?? [])].map(([name, given]) =>
    resolveDataset(name, given, { at: at.get('datasets', name), scope }, mended, context),
  );
  const datasets = resolved.map(({ dataset }) => dataset);
  const placed = (specs: WidgetSpec[] | undefined, list: Origin): PageEntry['widgets'] =>
    (specs ?? []).map((item, index) => ({ spec: item, at: list.get(index) }));
  const pages = (spec.pages ?? []).map((page, index): PageEntry => {
    const where = at.get('pages', index);
    return {
      spec: page,
      at: where,
      widgets: [...placed(page.filters, where.get('filters')), ...placed(page.widgets, where.get('widgets'))],
    };
  });
  if (spec.filters?.length) {
    const panel = pages.find((page) => page.spec.global) ?? {
      spec: { global: true },
      at: at.get('filters'),
      widgets: [],
    };
    panel.widgets.push(...placed(spec.filters, at.get('filters')));
    if (!pages.includes(panel)) pages.push(panel);
  }
  const document = {
    datasets: resolved.map(({ json }) => json),
    pages: resolvePages(pages, {
      datasets: new Map(datasets.map((dataset) => [dataset.name, dataset])),
      mended,
      context,
    }),
    uiSettings: spec.settings && context.json(at.get('settings')),
  };
  return { datasets, document: patched(document, spec.raw && context.json(at.get('raw'))) };
}

function exported(path: string, { spec, at }: DashboardEntry, context: Context): Content | undefined {
  context.forbid(spec, at, keysOf(contentKeys), 'beside file');
  const read = readDocument(path, at.get('file'), context);
  return read && { document: read.document, datasets: checkExportedDashboard(read.root, context) };
}

function checkLimits(document: JsonObject, at: Origin, { problems }: Context): void {
  const pages = objectsOf(document.pages);
  const sizes = [
    ['pages', pages.filter(({ pageType }) => pageType !== GLOBAL_FILTERS).length, 15],
    ['datasets', listOf(document.datasets).length, 100],
    ['widgets on one page', Math.max(0, ...pages.map(({ layout }) => listOf(layout).length)), 100],
  ] as const;
  for (const [what, size, most] of sizes) {
    if (size > most) {
      problems.add('service-limit', at, `this dashboard has ${size} ${what}, and Databricks takes ${most}`);
    }
  }
}

export const dashboards = defineKind({
  key: 'dashboards',
  label: 'dashboard',
  description: 'AI/BI dashboards, written here or exported from the editor.',
  namespace: 'dashboard',
  schema: dashboardSchema,
  resolve(entry, context) {
    const { spec, at } = entry;
    const common = workspaceObject(entry, context);
    const content = spec.file === undefined ? authored(entry, context) : exported(spec.file, entry, context);
    if (!content) return;
    checkLimits(content.document, at, context);
    context.estate.dashboards.set(entry.name, {
      kind: 'dashboard',
      ...common,
      ...content,
      embedCredentials: spec.embed_credentials ?? false,
    });
  },
  finish: (context) => checkTitles(context.estate.dashboards.values(), context),
});
