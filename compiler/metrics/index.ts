import { stringify } from 'yaml';
import type { Context } from '../context';
import type { Entry } from '../kind';
import type { Origin } from '../source/origin';
import type { JsonObject } from '../source/values';
import { type QueryInfo, unknownInfo } from '../sql/lineage';
import type { MetricSpec } from './spec';

export { metricKeys, type MetricSpec } from './spec';

export interface MetricView {
  document: JsonObject;
  at: Origin;
  mentions: string[];
  check(): QueryInfo;
}

export function readMetricView(entry: Entry<MetricSpec>, context: Context): MetricView | undefined {
  const document = context.json(entry.at);
  return document && { document, at: entry.at, mentions: [], check: unknownInfo };
}

export function metricYaml(document: JsonObject): string {
  return stringify(document, { compat: 'yaml-1.1', lineWidth: 0 });
}
