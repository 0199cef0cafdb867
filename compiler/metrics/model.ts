import { startsQuery } from '../../formats/sql/syntax';
import { codeTokens, dottedNames } from '../../formats/sql/tokens';
import { compare, quoted, suggest, unique } from '../../model/common/text';
import { LIMITS } from '../../model/limits';
import type { Sql } from '../../model/parts/lineage';
import type { Origin } from '../../model/source/origin';
import type { Context } from '../resolve/context';
import { inlineSql } from '../sql/source';
import type { Written } from './definition';
import type { Column, Definition, Join } from './spec';

export type Source = { table: string; at: Origin } | { query: Sql };

export interface JoinModel {
  spec: Join;
  at: Origin;
  /** Undefined when its name is faulty. */
  source?: Source;
  on?: Sql;
  joins: JoinModel[];
}

export interface ColumnModel extends Column {
  at: Origin;
  sql: Sql;
}

/** The parts of a metric view, each with its position. */
export interface Model {
  at: Origin;
  source?: Source;
  filter?: Sql;
  parameters: { name: string; type?: string; default?: Sql }[];
  joins: JoinModel[];
  dimensions: ColumnModel[];
  measures: ColumnModel[];
  materialization: Definition['materialization'];
}

const RANGES = ['current', 'cumulative', 'all', 'trailing', 'leading'];

export function isWildcard(expression: string): boolean {
  return /(^|\.)\s*\*(\s+except\s*\([^]*\))?\s*$/i.test(expression);
}

export function readModel(written: Written, context: Context): Model | undefined {
  const { spec, at, scope } = written;
  if (spec.source === undefined) {
    context.missing(written, 'source is missing', 'name the table or view to measure');
    return undefined;
  }
  const columns = (key: 'dimensions' | 'fields' | 'measures'): ColumnModel[] =>
    (spec[key] ?? []).map((column, index) => readColumn(column, at.get(key, index), written, context));
  const dimensions = columns(context.oneOf(spec, at, ['dimensions', 'fields']) ?? 'dimensions');
  const measures = columns('measures');
  if (dimensions.length + measures.length === 0) {
    context.missing(written, 'a metric view needs a dimension or a measure', 'add dimensions or measures');
  }
  const named = (what: string, items: { name?: string; at: Origin }[]): unknown =>
    context.distinct(
      what,
      items.flatMap(({ name, at: item }) => (name === undefined ? [] : [{ name, at: item.get('name') }])),
      (item) => item,
    );
  const parameters = (spec.parameters ?? []).map((parameter, index) => {
    const place = at.get('parameters', index);
    context.oneOf(parameter, place, ['comment', 'description']);
    return {
      name: parameter.name,
      at: place,
      type: context.type(parameter.data_type, place.get('data_type')),
      default: optionalSql(parameter.default, place.get('default')),
    };
  });
  named('dimension or measure', [...dimensions, ...measures]);
  named('parameter', parameters);
  return {
    at,
    source: readSource(spec.source, at.get('source'), scope, context),
    filter: optionalSql(spec.filter, at.get('filter')),
    parameters,
    joins: readJoins(spec.joins, at.get('joins'), written, context),
    dimensions,
    measures,
    materialization: spec.materialization,
  };
}

function optionalSql(text: string | undefined, at: Origin): Sql | undefined {
  return text === undefined ? undefined : inlineSql(text, at);
}

function readSource(text: string, at: Origin, scope: readonly string[], context: Context): Source | undefined {
  const tokens = codeTokens(text);
  if (tokens[0]?.text === '(' || (startsQuery(tokens) && /\s|\*/.test(text.trim()))) {
    return { query: inlineSql(text, at) };
  }
  const table = context.name('table', text.trim().replace(/`([^`.]+)`/g, '$1'), at, scope);
  return table === undefined ? undefined : { table, at };
}

function readJoins(joins: Join[] = [], list: Origin, written: Written, context: Context): JoinModel[] {
  const models = joins.map((spec, index) => {
    const at = list.get(index);
    if (!context.oneOf(spec, at, ['on', 'using'])) {
      context.missing({ at, mended: written.mended }, `join ${quoted(spec.name)} has no condition`, 'add on or using');
    }
    if (spec.name.toLowerCase() === 'source') {
      context.problems.add('invalid-name', at.get('name'), 'source is the name of the base table', 'rename the join');
    }
    return {
      spec,
      at,
      source: readSource(spec.source, at.get('source'), written.scope, context),
      on: optionalSql(spec.on, at.get('on')),
      joins: readJoins(spec.joins, at.get('joins'), written, context),
    };
  });
  context.distinct('join', models, ({ spec, at }) => ({ name: spec.name, at: at.get('name') }));
  return models;
}

function readColumn(column: Column, at: Origin, { mended }: Written, context: Context): ColumnModel {
  context.oneOf(column, at, ['comment', 'description']);
  if (column.name === undefined && !isWildcard(column.expr)) context.missing({ at, mended }, 'name is missing');
  if (column.format?.type === 'currency' && column.format.currency_code === undefined) {
    context.missing({ at: at.get('format'), mended }, 'currency_code is missing', 'add one, such as USD');
  }
  for (const [index, { range }] of (column.window ?? []).entries()) {
    const [word = '', length] = range.trim().toLowerCase().split(/\s+/);
    const lacksLength = /^(trailing|leading)$/.test(word) && length === undefined;
    if (RANGES.includes(word) && !lacksLength) continue;
    const hint = lacksLength ? `give it a length: ${word} 7 day` : suggest(word, RANGES);
    context.problems.add('invalid-value', at.get('window', index, 'range'), `range cannot be ${quoted(range)}`, hint);
  }
  return { ...column, at, sql: inlineSql(column.expr, at.get('expr')) };
}

function allJoins(joins: JoinModel[]): JoinModel[] {
  return joins.flatMap((join) => [join, ...allJoins(join.joins)]);
}

/** Needs no parser and no declarations, so a path such as `source.address.city` may be among them. */
export function mentionsOf(model: Model): string[] {
  const joins = allJoins(model.joins);
  const sources = [model, ...joins].flatMap(({ source }) => source ?? []);
  const queries = sources.flatMap((source) => ('query' in source ? [source.query] : []));
  const expressions = [
    model.filter,
    ...model.parameters.map((parameter) => parameter.default),
    ...joins.map(({ on }) => on),
    ...[...model.dimensions, ...model.measures].map(({ sql }) => sql),
  ];
  const names = [...queries, ...expressions].flatMap((sql) => {
    const tokens = codeTokens(sql?.text.slice(0, LIMITS.sqlLength) ?? '');
    const readsTables = tokens.some(({ upper }) => upper === 'SELECT') || queries.some((query) => query === sql);
    return dottedNames(tokens).filter(({ name, isCall }) => name.split('.').length === 3 && (isCall || readsTables));
  });
  const tables = sources.flatMap((source) => ('table' in source ? [source.table] : []));
  return unique([...tables, ...names.map(({ name }) => name)]).sort(compare);
}
