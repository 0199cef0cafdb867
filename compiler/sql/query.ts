import {
  body,
  type Body,
  identifier,
  type Identifier,
  identifiers,
  isQuery,
  items,
  namePath,
  string,
  stringLiteral,
  unwrap,
} from '../../formats/sql/ast';
import { didYouMean, plural, quoted } from '../../model/common/text';
import {
  columnNames,
  columnOf,
  everything,
  merged,
  type OutputColumn,
  type Shape,
  UNKNOWN,
} from '../../model/parts/lineage';
import { Expressions, type World } from './expression';
import { type Relation, renamed, Scope } from './scope';

const OPEN: Shape = { columns: [], rest: UNKNOWN };
/** In a select list these give columns with names of their own. */
const GENERATORS = /^(explode|posexplode|inline|stack|json_tuple|variant_explode)(_outer)?$/;
const READ_FIRST = new Set(['expressions', 'from', 'joins', 'lateral_views', 'with', 'where_clause', 'hint']);

/** Works out the columns of a query, and resolves every name in it. What it cannot see into stays open. */
export class Queries {
  readonly expressions: Expressions;

  constructor(private readonly world: World) {
    this.expressions = new Expressions(world, (node, scope) => this.query(node, scope));
  }

  query(node: unknown, outer: Scope): Shape {
    const [kind, fields] = unwrap(node);
    const scope = this.withCtes(body(fields.with), outer);
    switch (kind) {
      case 'select':
        return this.select(fields, scope);
      case 'union':
      case 'intersect':
      case 'except':
        return this.combined(kind, fields, scope);
      case 'subquery':
      case 'paren':
      case 'annotated':
        return this.query(fields.this, scope);
      case 'values': {
        const rows = items(fields.expressions).map((row) =>
          items(body(row).expressions).map((cell) => this.expressions.value(cell, scope)),
        );
        const columns = (rows[0] ?? []).map(({ type }, index) => ({
          ...merged(rows.map((row) => row[index])),
          type,
          name: `col${index + 1}`,
        }));
        // A row may name its own cells, as in VALUES (1 AS a).
        return JSON.stringify(items(fields.expressions)[0] ?? '').includes('"alias"')
          ? { columns: [], rest: everything({ columns }) }
          : { columns };
      }
      default:
        return this.relation(node, new Scope(scope));
    }
  }

  private withCtes({ ctes, recursive }: Body, outer: Scope): Scope {
    if (!ctes) return outer;
    const scope = new Scope(outer);
    for (const cte of items(ctes).map(body)) {
      const name = identifier(cte.alias)?.name.toLowerCase() ?? '';
      if (recursive) scope.ctes.set(name, OPEN);
      const shape = renamed(this.query(cte.this, scope), identifiers(cte.columns));
      // Recursion can move a value from any column to any other.
      const mixes = recursive && shape.columns.some((column) => column.opaque);
      scope.ctes.set(
        name,
        mixes ? { ...shape, columns: shape.columns.map((column) => ({ ...column, ...everything(shape) })) } : shape,
      );
    }
    return scope;
  }

  private combined(kind: string, fields: Body, scope: Scope): Shape {
    const [left, right] = [this.query(fields.left, scope), this.query(fields.right, scope)];
    const isClosed = !left.rest && !right.rest && !fields.by_name;
    if (isClosed && left.columns.length !== right.columns.length) {
      const sizes = `${plural(left.columns.length, 'column')} on its left and ${right.columns.length} on its right`;
      this.world.report(
        'sql-mismatch',
        { name: kind },
        `this ${kind.toUpperCase()} has ${sizes}`,
        'select as many columns on each side',
      );
    }
    const added = (index: number): OutputColumn | undefined =>
      kind === 'except' ? undefined : isClosed ? right.columns[index] : everything(right);
    // Columns are matched by their places, so those with unknown names may come out under any name.
    const others = right.rest?.sources.length ? { ...everything(right), computed: true } : everything(right);
    const shape = {
      columns: left.columns.map((column, index) => ({ ...column, ...merged([column, added(index)]) })),
      rest: left.rest || fields.by_name ? merged([left.rest, others]) : undefined,
    };
    const ordering = new Scope(scope);
    ordering.relations.push({ ...shape, rest: UNKNOWN, qualifier: [], label: 'the result' });
    this.expressions.value(fields.order_by, ordering);
    return shape;
  }

  private select(fields: Body, outer: Scope): Shape {
    const scope = new Scope(outer);
    for (const source of items(body(fields.from).expressions)) this.join({ this: source }, scope);
    // The parser keeps joins and lateral views apart, though either may use the other's columns.
    const views = items(fields.lateral_views).map(body);
    const pending = new Scope(outer);
    if (views.length > 0) pending.relations.push({ ...OPEN, qualifier: [], label: 'a lateral view' });
    for (const join of items(fields.joins)) this.join(body(join), scope, views.length > 0 ? pending : undefined);
    for (const view of views) this.join({ this: { lateral_view: view } }, scope);
    this.expressions.value(fields.where_clause, scope);
    const result: Shape = { columns: [] };
    for (const item of items(fields.expressions)) {
      const { columns, rest } = this.selected(item, scope);
      result.columns.push(...columns);
      if (rest) result.rest = merged([result.rest, rest, UNKNOWN]);
    }
    scope.aliases.push(...result.columns);
    if (result.rest) scope.relations.push({ columns: [], rest: result.rest, qualifier: [], label: 'the select list' });
    for (const [clause, node] of Object.entries(fields)) {
      if (!READ_FIRST.has(clause)) this.expressions.value(node, scope);
    }
    return result;
  }

  private selected(item: unknown, scope: Scope): Shape {
    const [kind, fields] = unwrap(item);
    if (kind === 'annotated') return this.selected(fields.this, scope);
    const expanded = this.expressions.star(item, scope);
    if (expanded) return expanded;
    const value = this.expressions.value(kind === 'alias' ? fields.this : item, scope);
    const aliases = kind === 'alias' ? identifiers(fields.alias, fields.column_aliases) : [];
    if (aliases.length > 0) {
      const columns = aliases.map(({ name }) => ({ ...value, name }));
      scope.aliases.push(...columns);
      return { columns };
    }
    if (GENERATORS.test((kind === 'function' ? string(fields.name) : kind).toLowerCase())) {
      return { columns: [], rest: value };
    }
    return { columns: [{ ...value, name: impliedName(item) }] };
  }

  /** Adds one item of a FROM clause to the scope. `fallback` holds names that its condition may use as well. */
  private join(join: Body, scope: Scope, fallback?: Scope): void {
    const [kind, fields] = unwrap(join.this);
    if (kind === 'joined_table' && !fields.alias) {
      const [before, relations] = [scope.star, scope.relations.length];
      scope.star = { columns: [] };
      for (const inner of [{ this: fields.left }, ...items(fields.joins)]) this.join(body(inner), scope, fallback);
      return this.finishJoin(join, scope, before, scope.star, relations, fallback);
    }
    const relation = this.relation(join.this, fallback ? withParent(scope, fallback) : scope);
    scope.relations.push(relation);
    this.finishJoin(join, scope, scope.star, relation, scope.relations.length - 1, fallback);
  }

  private finishJoin(join: Body, scope: Scope, left: Shape, right: Shape, firstRight: number, fallback?: Scope): void {
    const kind = string(join.kind);
    const shared = kind.startsWith('Natural')
      ? columnNames(left).flatMap((name): Identifier[] => (columnOf(right, name) ? [{ name }] : []))
      : identifiers(join.using);
    const keys = shared.map((at): OutputColumn => {
      const sides = [left, right].map((side, index) => {
        const column = columnOf(side, at.name);
        const message = `the ${index === 0 ? 'left' : 'right'} side of this join has no column ${quoted(at.name)}`;
        if (!column) this.world.report('unknown-column', at, message, didYouMean(at.name, columnNames(side)));
        return column;
      });
      const key = { ...merged(sides), name: at.name, type: sides[0]?.type };
      this.world.read(key);
      scope.joined.set(at.name.toLowerCase(), key);
      return key;
    });
    this.expressions.value(join.on, fallback ? withParent(scope, fallback) : scope);
    if (/Semi|Anti/.test(kind)) {
      scope.relations.length = firstRight;
      scope.star = left;
      return;
    }
    const others = [...left.columns, ...right.columns].filter(
      ({ name }) => !keys.some((key) => key.name?.toLowerCase() === name?.toLowerCase()),
    );
    scope.star = {
      columns: [...keys, ...others],
      rest: left.rest || right.rest ? merged([left.rest, right.rest]) : undefined,
    };
  }

  private relation(node: unknown, scope: Scope): Relation {
    const [kind, fields] = unwrap(node);
    const alias = identifier(fields.alias ?? fields.table_alias);
    const source = this.source(kind, fields, node, scope);
    const shape = renamed(source, identifiers(fields.column_aliases ?? fields.alias_columns));
    const label = source.label ?? alias?.name ?? 'a subquery';
    return {
      columns: shape.columns,
      rest: shape.rest,
      label,
      qualifier: alias ? [alias.name.toLowerCase()] : (source.qualifier ?? []),
    };
  }

  private source(kind: string, fields: Body, node: unknown, scope: Scope): Shape & Partial<Relation> {
    if (kind === 'table' && !fields.identifier_func) {
      return this.table(identifiers(fields.catalog, fields.schema, fields.name), scope);
    }
    if (isQuery(node)) {
      // Only a lateral subquery sees the tables to its left.
      return this.query(node, fields.lateral ? scope : (scope.parent ?? scope));
    }
    if (['alias', 'paren', 'table_sample', 'annotated'].includes(kind)) return this.relation(fields.this, scope);
    if (kind === 'pivot' || kind === 'unpivot' || kind === 'joined_table') {
      const inner = new Scope(scope);
      for (const join of [{ this: fields.this ?? fields.left }, ...items(fields.joins)]) this.join(body(join), inner);
      if (kind === 'joined_table') return inner.star;
      // The parser may attach a pivot to the last table of a join, so its names may be any table's.
      inner.relations.push({ ...OPEN, qualifier: [], label: 'the pivot' });
      const used = this.expressions.value([fields.expressions, fields.columns], inner);
      return { columns: [], rest: merged([everything(inner.star), used, UNKNOWN]) };
    }
    if (kind === 'function' && string(fields.name).toUpperCase() === 'IDENTIFIER') {
      const name = stringLiteral(items(fields.args)[0]);
      if (name) {
        return this.table(
          (name.match(/(`[^`]*`|[^.`])+/g) ?? []).map((part) => ({ name: part.replaceAll('`', '').trim() })),
          scope,
        );
      }
    }
    return this.expressions.tableFunction(kind === 'lateral_view' || kind === 'lateral' ? fields.this : node, scope);
  }

  private table(parts: Identifier[], scope: Scope): Relation {
    const qualifier = parts.map(({ name }) => name.toLowerCase());
    const cte = parts.length === 1 ? scope.cte(qualifier.join()) : undefined;
    return { ...(cte ?? this.world.table(parts, scope.cteNames())), qualifier, label: qualifier.join('.') };
  }
}

function withParent(scope: Scope, parent: Scope): Scope {
  const copy = new Scope(parent);
  copy.relations.push(...scope.relations);
  for (const [name, column] of scope.joined) copy.joined.set(name, column);
  copy.star = scope.star;
  return copy;
}

/** The name that the engine gives a select item with no alias, where that is certain. */
function impliedName(node: unknown): string | undefined {
  const [kind, fields] = unwrap(node);
  if (kind === 'dot') return identifier(fields.field)?.name;
  if (kind === 'j_s_o_n_extract') return /\w+$/.exec(stringLiteral(fields.expression) ?? '')?.[0];
  if (['paren', 'cast', 'try_cast', 'annotated'].includes(kind)) return impliedName(fields.this);
  return namePath(node)?.at(-1)?.name ?? stringLiteral(node);
}
