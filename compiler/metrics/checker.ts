import { compare, didYouMean, quoted, suggest, unique } from '../../model/common/text';
import { relationOf } from '../../model/estate';
import { LIMITS } from '../../model/limits';
import {
  columnNames,
  columnOf,
  everything,
  type Lineage,
  merged,
  NOTHING,
  type OutputColumn,
  type QueryInfo,
  type Shape,
  type Sql,
  UNKNOWN,
} from '../../model/parts/lineage';
import { shapeOf } from '../../model/shapes';
import type { Origin } from '../../model/source/origin';
import type { Context } from '../resolve/context';
import { checkSql } from '../sql/check';
import { checkExists, type SqlOptions } from '../sql/world';
import { type ColumnModel, isWildcard, type JoinModel, type Model, type Source } from './model';
import { type Reference, referencesIn, withoutReferences } from './references';

type Relation = NonNullable<SqlOptions['given']>[number];

/** SQL itself has at most catalog, schema and table before a column; joins nest deeper. */
const DEEPEST_QUALIFIER = 3;

const lower = (name: string | undefined): string => name?.toLowerCase() ?? '';

/** Checks the SQL of one metric view against what it reads, and works out its columns. */
export class MetricChecker {
  private readonly infos: QueryInfo[] = [];
  private readonly tables: string[] = [];
  private readonly read: string[] = [];
  private readonly joins: Relation[] = [];
  private readonly dimensions: Shape = { columns: [] };
  private readonly measures: Shape = { columns: [] };
  private readonly parameters: Relation;
  private readonly source: Relation;

  constructor(
    private readonly model: Model,
    private readonly context: Context,
  ) {
    const columns = model.parameters.map(({ name, type }) => ({ ...NOTHING, name, type }));
    this.parameters = { qualifier: [], label: 'the parameters', shape: { columns } };
    this.source = this.relation(model.source, ['source']);
  }

  check(): QueryInfo {
    const { model, dimensions, measures } = this;
    for (const parameter of model.parameters) if (parameter.default) this.expression(parameter.default, []);
    for (const join of model.joins) this.join(join, []);
    this.joins.sort((a, b) => a.qualifier.length - b.qualifier.length);
    for (const dimension of model.dimensions) this.column(dimension, dimensions);
    if (model.filter) this.expression(model.filter, this.visible());
    for (const measure of model.measures) {
      this.column(measure, measures);
      for (const [index, { order }] of (measure.window ?? []).entries()) {
        this.own('dimension', order, measure.at.get('window', index, 'order'));
      }
    }
    this.materialization();
    const all = (
      key: 'tables' | 'functions' | 'columnsRead' | 'groups' | 'paths' | 'indexes',
      more: string[] = [],
    ): string[] => unique([...more, ...this.infos.flatMap((info) => info[key])]).sort(compare);
    return {
      checked: this.infos.every(({ checked }) => checked),
      columns: [...dimensions.columns, ...measures.columns],
      rest: dimensions.rest || measures.rest ? merged([dimensions.rest, measures.rest]) : undefined,
      tables: all('tables', this.tables),
      functions: all('functions'),
      columnsRead: all('columnsRead', this.read),
      groups: all('groups'),
      testsAnyGroup: this.infos.some(({ testsAnyGroup }) => testsAnyGroup),
      paths: all('paths'),
      indexes: all('indexes'),
      readsUnknown: this.infos.some(({ readsUnknown }) => readsUnknown),
    };
  }

  private relation(source: Source | undefined, qualifier: string[]): Relation {
    const label = qualifier.join('.');
    if (!source) return { qualifier, label, shape: { columns: [], rest: UNKNOWN } };
    if ('query' in source) {
      const given = this.model.parameters.length > 0 ? [this.parameters] : [];
      return { qualifier, label, shape: this.sql(source.query, { form: 'query', given }) };
    }
    checkExists('table', source.table, source.at, this.context);
    this.tables.push(source.table);
    return { qualifier, label: source.table, shape: shapeOf(this.context.estate, source.table) };
  }

  /** @param outer the joins that hold this one, nearest first */
  private join(join: JoinModel, outer: Relation[]): void {
    const [parent] = outer;
    const relation = this.relation(join.source, [...(parent?.qualifier ?? []), lower(join.spec.name)]);
    if (join.on) this.expression(join.on, unique([relation, ...outer, this.source, this.parameters, ...this.joins]));
    for (const [index, name] of (join.spec.using ?? []).entries()) {
      for (const side of [parent ?? this.source, relation]) {
        this.columnOf(side, unquoted(name), join.at.get('using', index));
      }
    }
    this.joins.push(relation);
    for (const nested of join.joins) this.join(nested, [relation, ...outer]);
  }

  private visible(): Relation[] {
    const columns = [...this.dimensions.columns, ...this.measures.columns];
    const own = { qualifier: [], label: 'the dimensions and measures above', shape: { columns } };
    return [this.source, this.parameters, own, ...this.joins];
  }

  private column({ name, sql }: ColumnModel, into: Shape): void {
    if (name === undefined) this.star(sql, into);
    else into.columns.push({ ...this.expression(sql, this.visible()), name });
  }

  /** `source.*` or `customer.* EXCEPT (id)`. */
  private star(sql: Sql, into: Shape): void {
    const star = sql.text.indexOf('*');
    // Anything else has been reported for its missing name.
    if (!isWildcard(sql.text)) return;
    const references = referencesIn(sql.text);
    const path = references.find(({ start }) => start < star)?.parts ?? [];
    const relations = [this.source, ...this.joins];
    const relation = relations.find((other) => isCalled(other, path));
    if (!relation) {
      // A struct, or a mistake that this reports.
      const value = this.expression({ ...sql, text: sql.text.slice(0, sql.text.lastIndexOf('.', star)) }, relations);
      into.rest = merged([into.rest, value, UNKNOWN]);
      return;
    }
    const omitted = references.flatMap(({ start, parts }) => (start > star ? parts.slice(-1) : []));
    for (const { name, start } of omitted) this.columnOf(relation, name, sql.at.within(start));
    const { rest } = relation.shape;
    const columns = relation.shape.columns.filter(
      (column) => !omitted.some(({ name }) => lower(name) === lower(column.name)),
    );
    this.read.push(...everything({ columns, rest }).sources);
    into.columns.push(...columns);
    if (rest) into.rest = merged([into.rest, rest, UNKNOWN]);
  }

  /**
   * Unlike in a query, a bare name means the first relation that has it. So later ones hide that column, and what names
   * it in full is resolved here and taken out of the text, as are measures and the columns of deep joins.
   */
  private expression(sql: Sql, relations: Relation[]): OutputColumn {
    const references = referencesIn(sql.text.slice(0, LIMITS.sqlLength));
    const bare = new Set<string>();
    const targets = references.map((reference) => {
      const target = targetOf(reference, relations);
      if (!target && !reference.isMeasure) bare.add(lower(reference.parts[0]?.name));
      return { reference, target };
    });
    const resolved = new Map<Reference, Lineage>();
    for (const { reference, target } of targets) {
      if (reference.isMeasure && !target) resolved.set(reference, this.measure(reference, sql));
      else if (target && (reference.isMeasure || target.isDeep || bare.has(lower(target.name)))) {
        resolved.set(reference, this.columnOf(target.relation, target.name, sql.at.within(target.start)));
      }
    }
    const taken = new Set<string>();
    const given = relations
      .filter(({ qualifier, shape }) => qualifier.length > 0 || shape.columns.length > 0)
      .map((relation) => {
        const columns = relation.shape.columns.filter(({ name }) => !taken.has(lower(name)));
        for (const { name } of columns) if (bare.has(lower(name))) taken.add(lower(name));
        return { ...relation, shape: { columns, rest: relation.shape.rest } };
      });
    const text = withoutReferences(sql.text, [...resolved.keys()]);
    const info = this.sql({ ...sql, text }, { form: 'expression', given });
    // What the parser cannot read may pass on any column in sight.
    const guessed = info.checked ? [] : relations.map(({ shape }) => everything(shape));
    this.read.push(...merged(guessed).sources);
    return {
      ...merged([everything(info), ...resolved.values(), ...guessed]),
      type: resolved.size > 0 ? undefined : info.columns[0]?.type,
    };
  }

  private sql(sql: Sql, options: SqlOptions): QueryInfo {
    const parameters = this.model.parameters.map(({ name }) => name);
    const info = checkSql(sql, { ...options, parameters }, this.context);
    this.infos.push(info);
    return info;
  }

  private columnOf({ label, shape }: Relation, name: string, at: Origin): Lineage {
    const column = columnOf(shape, name);
    if (column) this.read.push(...column.sources);
    else {
      const hint = didYouMean(name, columnNames(shape));
      this.context.problems.add('unknown-column', at, `${label} has no column ${quoted(name)}`, hint);
    }
    return column ?? UNKNOWN;
  }

  private measure({ parts }: Reference, sql: Sql): Lineage {
    const { model, context } = this;
    const name = parts.map((part) => part.name).join('.');
    const at = sql.at.within(parts[0]?.start ?? 0);
    const earlier = columnOf(this.measures, name);
    if (earlier) return earlier;
    const hint = didYouMean(name, columnNames(this.measures));
    const table = model.source && 'table' in model.source ? model.source.table : undefined;
    // The source may be a metric view, with measures of its own.
    const mayHaveMeasures = table !== undefined && relationOf(context.estate, table)?.kind !== 'table';
    const inherited = mayHaveMeasures ? columnOf(this.source.shape, name) : undefined;
    if (inherited) {
      if (inherited.opaque && hint) {
        context.problems.add('suspect-name', at, `${quoted(name)} is no measure above`, hint);
      }
      this.read.push(...inherited.sources);
      return inherited;
    }
    const isLater = model.measures.some((measure) => lower(measure.name) === lower(name));
    context.problems.add(
      'unknown-column',
      at,
      `there is no measure ${quoted(name)} above this`,
      isLater ? 'a measure can use only those above it' : (hint ?? 'declare it under measures'),
    );
    return UNKNOWN;
  }

  private own(what: 'dimension' | 'measure', written: string, at: Origin): void {
    const shape = what === 'dimension' ? this.dimensions : this.measures;
    const name = unquoted(written);
    if (columnOf(shape, name)) return;
    const hint = suggest(name, columnNames(shape));
    this.context.problems.add('unknown-column', at, `there is no ${what} ${quoted(name)}`, hint);
  }

  private materialization(): void {
    for (const [index, view] of (this.model.materialization?.materialized_views ?? []).entries()) {
      const at = this.model.at.get('materialization', 'materialized_views', index);
      for (const key of ['dimensions', 'fields', 'measures'] as const) {
        for (const [place, name] of (view[key] ?? []).entries()) {
          this.own(key === 'measures' ? 'measure' : 'dimension', name, at.get(key, place));
        }
      }
    }
  }
}

function unquoted(name: string): string {
  return name.replace(/^`(.*)`$/s, '$1');
}

function isCalled({ qualifier }: Relation, path: Reference['parts']): boolean {
  return path.every(({ name }, index) => qualifier.at(index - path.length) === lower(name));
}

/** The relation that the longest start of a path names, and the column that follows. */
function targetOf(
  { parts }: Reference,
  relations: Relation[],
): { relation: Relation; name: string; start: number; isDeep: boolean } | undefined {
  for (let length = parts.length - 1; length > 0; length--) {
    const relation = relations.find((other) => isCalled(other, parts.slice(0, length)));
    const column = parts[length];
    if (relation && column) return { relation, ...column, isDeep: length > DEEPEST_QUALIFIER };
  }
  return undefined;
}
