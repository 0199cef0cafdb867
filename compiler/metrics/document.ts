import { type Json, type JsonObject, objectOf } from '../../model/common/json';
import { isRecord, put } from '../../model/common/text';
import type { Origin } from '../../model/source/origin';
import type { Context } from '../resolve/context';
import { valueOf } from '../source/values';
import type { Written } from './definition';
import type { JoinModel, Model, Source } from './model';

const DEFAULT_VERSION = '1.1';

/** The definition in the words of Databricks, with every source named in full. */
export function documentOf({ spec, at, extras }: Written, model: Model, context: Context): JsonObject {
  const { version = DEFAULT_VERSION, comment, ...rest } = spec;
  const isNumber = String(Number(version)) === version && isPlain(at.get('version'));
  const document = objectOf(
    JSON.parse(
      JSON.stringify({
        version: isNumber ? Number(version) : version,
        comment,
        ...rest,
        source: sourceText(model.source) ?? spec.source,
        filter: model.filter?.text,
        parameters: spec.parameters?.map(commented),
        joins: spec.joins && joinsOf(model.joins),
        dimensions: spec.dimensions?.map(commented),
        fields: spec.fields?.map(commented),
        measures: spec.measures?.map(commented),
      }),
    ),
  );
  const clusterings = (spec.materialization?.materialized_views ?? []).flatMap((view, index) => {
    const path = ['materialization', 'materialized_views', index, 'cluster_by'];
    const node = view.cluster_by && at.get(...path).node;
    return node ? [{ path, value: valueOf(node, at.variables, context.budget, true).value }] : [];
  });
  for (const { path, value } of [...clusterings, ...extras]) {
    const outer = path
      .slice(0, -1)
      .reduce<Json | undefined>(
        (inner, step) => (Array.isArray(inner) ? inner[Number(step)] : objectOf(inner)[step]),
        document,
      );
    put(objectOf(outer), String(path.at(-1)), value);
  }
  refuseDelimiter(document, at, context);
  return document;
}

function isPlain({ node }: Origin): boolean {
  return node?.kind !== 'scalar' || (node.style !== 'single' && node.style !== 'double');
}

function commented(item: object): object {
  return Object.fromEntries(
    Object.entries(item).map(([key, value]: [string, unknown]) => [key === 'description' ? 'comment' : key, value]),
  );
}

function joinsOf(joins: JoinModel[]): object[] {
  return joins.map(({ spec, source, on, joins: nested }) => ({
    ...spec,
    source: sourceText(source) ?? spec.source,
    on: on?.text,
    joins: spec.joins && joinsOf(nested),
  }));
}

function sourceText(source: Source | undefined): string | undefined {
  if (!source || 'query' in source) return source?.query.text;
  return source.table
    .split('.')
    .map((part) => (/^[a-z_]\w*$/.test(part) ? part : `\`${part}\``))
    .join('.');
}

function refuseDelimiter(value: Json | undefined, at: Origin, context: Context): void {
  const refuse = (place: Origin): void =>
    context.problems.add(
      'unsupported-text',
      place,
      'this text holds $$, which would end the definition of the metric view',
      "reword it; in SQL, write '$' || '$'",
    );
  if (typeof value === 'string' && value.includes('$$')) refuse(at.within(value.indexOf('$$')));
  if (!Array.isArray(value) && !isRecord(value)) return;
  for (const [key, item] of Object.entries(value)) {
    const place = at.get(key === 'comment' && !at.get(key).node ? 'description' : key);
    if (key.includes('$$')) refuse(place.key);
    refuseDelimiter(item, place, context);
  }
}
