import type * as yaml from 'yaml';
import type { Context } from '../context';
import type { Entry } from '../kind';
import type { Origin } from '../source/origin';
import type { JsonObject } from '../source/values';
import type { QueryInfo } from '../sql/lineage';
import { MetricChecker } from './checker';
import { readDefinition } from './definition';
import { documentOf } from './document';
import { mentionsOf, readModel } from './model';
import type { MetricSpec } from './spec';

export { metricKeys, type MetricSpec } from './spec';

export interface MetricView {
  /** What stands between the `$$` of the statement. */
  document: JsonObject;
  at: Origin;
  /** The full names of the tables, views and functions that it reads. */
  mentions: string[];
  /** Checks its SQL, once the columns of what it reads are known. */
  check(): QueryInfo;
}

export function readMetricView(entry: Entry<MetricSpec>, context: Context): MetricView | undefined {
  const written = readDefinition(entry, context);
  const model = written && readModel(written, context);
  if (!written || !model) return undefined;
  return {
    document: documentOf(written, model, context),
    at: written.at,
    mentions: mentionsOf(model),
    check: () => new MetricChecker(model, context).check(),
  };
}

/** Quotes what a YAML 1.1 reader would take for something else, such as the key `on`. */
export function metricYaml(document: JsonObject): string {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- most runs do not need its 70 files
  const { stringify } = require('yaml') as typeof yaml;
  return stringify(document, { compat: 'yaml-1.1', lineWidth: 0, aliasDuplicateObjects: false });
}
