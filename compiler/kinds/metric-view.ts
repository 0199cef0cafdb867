import type { View } from '../../model/kinds/view';
import { unknownInfo } from '../../model/parts/lineage';
import { metricKeys, metricYaml, readMetricView } from '../metrics';
import { securable, securableKeys, tagsKey } from '../parts/securable';
import { defineKind } from '../resolve/kind';
import { struct } from '../schema/builders';

export const metricViewSchema = struct({ ...metricKeys, ...securableKeys, tags: tagsKey });

export const metricViews = defineKind({
  key: 'metric_views',
  label: 'metric view',
  description: "Metric views, in Databricks' own words or from a file.",
  namespace: 'table',
  schema: metricViewSchema,
  resolve(entry, context) {
    const { spec, at } = entry;
    const isOnlyNamed = spec.managed === false && spec.file === undefined && spec.source === undefined;
    const metric = isOnlyNamed ? undefined : readMetricView(entry, context);
    if (spec.managed !== false) context.requireWarehouse(at);
    const sql = metric && { text: metricYaml(metric.document), at: metric.at, info: unknownInfo() };
    const view: View = securable(entry, context, {
      kind: 'view',
      isMetric: true,
      metric,
      sql,
      properties: new Map<string, string>(),
    });
    context.estate.views.set(view.name, view);
  },
});
