import { isQuery, items, unwrap } from '../../formats/sql/ast';
import { parseSql } from '../../formats/sql/parser';
import { certainMistake, likelyMistake, type Mistake, preludeOf, startsQuery } from '../../formats/sql/syntax';
import { codeTokens, dottedNames, type Token, tokenize } from '../../formats/sql/tokens';
import { compare, count } from '../../model/common/text';
import { LIMITS } from '../../model/limits';
import { everything, merged, type QueryInfo, type Shape, type Sql, UNKNOWN } from '../../model/parts/lineage';
import { shapeOf } from '../../model/shapes';
import type { Context } from '../resolve/context';
import { callsByValue, groupsTested } from './groups';
import { Queries } from './query';
import { Scope } from './scope';
import { EstateWorld, type SqlOptions } from './world';

const MARK = /lakeform:\s*unchecked/i;

/** The declared tables and functions whose full names stand in the text. It needs no parser. */
export function mentions(
  tokens: readonly Token[],
  context: Context,
): { namespace: 'table' | 'function'; name: string; start: number }[] {
  return dottedNames(tokens).flatMap(({ name, start, isCall }) => {
    const namespace = isCall ? 'function' : 'table';
    return context.declared(namespace).has(name) ? [{ namespace, name, start }] : [];
  });
}

/** SQL that was not understood may pass on any column of any table that it names. */
function guess(tokens: readonly Token[], context: Context): QueryInfo {
  const named = mentions(tokens, context);
  const of = (namespace: string): string[] =>
    sorted(named.flatMap((mention) => (mention.namespace === namespace ? [mention.name] : [])));
  const rest = merged([UNKNOWN, ...of('table').map((name) => everything(shapeOf(context.estate, name)))]);
  return {
    checked: false,
    columns: [],
    rest,
    tables: of('table'),
    functions: of('function'),
    columnsRead: [...rest.sources],
    groups: sorted(groupsTested(tokens).groups),
    testsAnyGroup: true,
    paths: [],
    indexes: [],
    readsUnknown: true,
  };
}

function sorted(names: Iterable<string>): string[] {
  return [...new Set(names)].sort(compare);
}

/** Checks one piece of SQL against the estate, and fills in its `info`. */
export function checkSql(sql: Sql, options: SqlOptions, context: Context): QueryInfo {
  const report = ({ code, offset, message, hint }: Mistake): void =>
    context.problems.add(code, sql.at.within(offset), message, hint);
  if (sql.text.length > LIMITS.sqlLength) {
    report({
      code: 'limit-exceeded',
      offset: 0,
      message: `this SQL is longer than ${count(LIMITS.sqlLength)} characters`,
      hint: 'move part of it into a view',
    });
    return sql.info;
  }
  const prelude = options.allowsPrelude ? preludeOf(codeTokens(sql.text)) : undefined;
  const text = prelude ? ' '.repeat(prelude.end) + sql.text.slice(prelude.end) : sql.text;
  const all = tokenize(text);
  const tokens = all.filter((token) => token.kind !== 'comment');
  const mistake = findMistake(all, tokens, options);
  const isMarked = all.some((token) => token.kind === 'comment' && MARK.test(token.text));
  const result =
    mistake ??
    (prelude?.definesNames
      ? unread('statements before the query define names in it', 0)
      : analyse(sql, text, tokens, { ...options, isMarked }, context));
  if ('checked' in result) return (sql.info = result);
  if (mistake || !isMarked) report(result);
  return (sql.info = guess(codeTokens(sql.text), context));
}

function unread(reason: string, offset: number): Mistake {
  return { code: 'sql-not-checked', offset, message: `this SQL was not checked: ${reason}` };
}

function findMistake(all: Token[], tokens: Token[], { form }: SqlOptions): Mistake | undefined {
  const [first] = tokens;
  if (!first && !all.at(-1)?.unclosed) {
    return { code: 'sql-syntax', offset: 0, message: 'this SQL is empty', hint: 'write it, or remove the key' };
  }
  if (first && form === 'expression' && (startsQuery(tokens) || first.upper === 'WHERE')) {
    const hint = first.upper === 'WHERE' ? 'leave out WHERE' : 'put a subquery in brackets';
    return {
      code: 'sql-statement',
      offset: first.start,
      message: `an expression belongs here, and cannot start with ${first.upper}`,
      hint,
    };
  }
  return certainMistake(all, tokens, form === 'query');
}

function analyse(sql: Sql, body: string, tokens: Token[], options: SqlOptions, context: Context): QueryInfo | Mistake {
  const asQuery = options.form === 'query' || startsQuery(tokens);
  const parsed = parseSql(body, tokens, asQuery);
  if ('reason' in parsed) {
    const { offset } = parsed;
    return likelyMistake(tokens, offset) ?? unread(`the parser cannot read it (${parsed.reason})`, offset);
  }
  const [statement] = parsed.statements;
  if (parsed.statements.length !== 1 || !isQuery(statement)) {
    return unread('the parser does not take it for one query', 0);
  }
  const [kind, inner] = asQuery ? ['', {}] : unwrap(items(unwrap(statement)[1].expressions)[0]);
  if (kind === 'tuple' || unwrap(inner.this)[0] === 'alias' || kind === 'alias') {
    const last = tokens.at(-1)?.start ?? 0;
    return (
      likelyMistake(tokens, last) ?? {
        code: 'sql-statement',
        offset: 0,
        message: 'exactly one expression belongs here, with no alias',
        hint: 'remove what follows it',
      }
    );
  }
  const world = new EstateWorld(sql, tokens, options, context);
  const scope = new Scope();
  for (const { shape, ...names } of options.given ?? []) scope.relations.push({ ...shape, ...names });
  let shape: Shape;
  try {
    shape = new Queries(world).query(statement, scope);
  } catch (error) {
    if (error instanceof RangeError) return unread('it is nested too deeply', 0);
    throw error;
  }
  const { tables, functions, columnsRead, paths, indexes, unknown } = world;
  const { columns, rest } = withMissed(shape, tokens, world, context);
  const { groups, testsAnyGroup } = groupsTested(tokens);
  const callsAny = callsByValue(tokens);
  return {
    checked: true,
    columns,
    rest,
    tables: sorted(tables),
    functions: sorted(functions),
    columnsRead: sorted(columnsRead),
    groups: sorted(groups),
    testsAnyGroup: testsAnyGroup || callsAny,
    paths: sorted(paths),
    indexes: sorted(indexes),
    readsUnknown: unknown || callsAny,
  };
}

/** A declared name in a place that the resolver passes over, such as `TABLE(t)`, may flow into any column. */
function withMissed(shape: Shape, tokens: readonly Token[], world: EstateWorld, context: Context): Shape {
  const missed = mentions(tokens, context).flatMap(({ namespace, name }) => {
    const found = namespace === 'table' ? world.tables : world.functions;
    if (found.has(name)) return [];
    found.add(name);
    const source =
      namespace === 'table' ? shapeOf(context.estate, name) : context.estate.functions.get(name)?.sql?.info;
    return [{ ...everything(source ?? { columns: [] }), opaque: true, computed: true }];
  });
  if (missed.length === 0) return shape;
  world.read(merged(missed));
  return {
    columns: shape.columns.map((column) => ({ ...column, ...merged([column, ...missed]) })),
    rest: shape.rest && merged([shape.rest, ...missed]),
  };
}
