import { stringify } from 'yaml';
import type { JsonObject } from '../../model/common/json';
import type { MetricView } from '../../model/kinds/view';
import type { Context } from '../resolve/context';
import type { Entry } from '../resolve/entry';
import { MetricChecker } from './checker';
import { readDefinition } from './definition';
import { documentOf } from './document';
import { mentionsOf, readModel } from './model';
import type { MetricSpec } from './spec';

export { metricKeys, type MetricSpec } from './spec';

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
  return stringify(document, { compat: 'yaml-1.1', lineWidth: 0, aliasDuplicateObjects: false });
}
