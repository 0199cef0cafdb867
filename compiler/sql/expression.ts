import {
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
import { resultType, takesUnit } from '../../formats/sql/builtins';
import type { Code } from '../../model/codes';
import { didYouMean, isRecord, quoted } from '../../model/common/text';
import {
  columnNames,
  columnOf,
  everything,
  type Lineage,
  merged,
  NOTHING,
  type Shape,
  UNKNOWN,
  type Value,
} from '../../model/parts/lineage';
import { type Failure, fieldOf, Scope } from './scope';

export type Named = 'table' | 'path' | 'index';

/** What lies outside one piece of SQL. */
export interface World {
  table(parts: Identifier[], ctes: string[]): Shape;
  /** What a function that is not built in gives, apart from its arguments. Undefined for a built-in one. */
  call(parts: Identifier[], argumentCount: number, wantsTable: boolean): Shape | undefined;
  /** What a built-in table function reads, by the string that it is given. */
  named(what: Named, written: string): Shape;
  parameter(name: string): void;
  group(name: string): void;
  read(value: Lineage): void;
  readsUnknown(): void;
  report(code: Code, at: Identifier, message: string, hint?: string): void;
}

/** Built-in table functions whose rows come from their arguments alone. */
const SELF_CONTAINED = /^((pos|variant_)?explode|inline|stack|json_tuple|range|unnest|ai_forecast)(_outer)?$/;

/** Built-in table functions that read what a string names. It is their first argument, or has this name. */
const READERS = new Map<string, { what: Named; argument: string }>([
  ['table_changes', { what: 'table', argument: 'table_str' }],
  ['read_files', { what: 'path', argument: 'path' }],
  ['cloud_files', { what: 'path', argument: 'path' }],
  ['vector_search', { what: 'index', argument: 'index' }],
]);

/** These give back the value that they are given. */
const TRANSPARENT = /^(paren|annotated|alias|cast|try_cast)$/;

function literalArgument(given: unknown[], name: string): string | undefined {
  const named = given.map(unwrap).find(([, fields]) => identifier(fields.name)?.name.toLowerCase() === name);
  return stringLiteral(given[0]) ?? stringLiteral(named?.[1].value);
}

/** Resolves the names in an expression, and works out its lineage and, where it is plain, its type. */
export class Expressions {
  constructor(
    private readonly world: World,
    private readonly query: (node: unknown, scope: Scope) => Shape,
  ) {}

  value(node: unknown, scope: Scope): Value {
    if (Array.isArray(node)) return merged(node.map((item) => this.value(item, scope)));
    if (!isRecord(node)) return NOTHING;
    const expanded = this.star(node, scope);
    if (expanded) return everything(expanded);
    const path = namePath(node);
    if (path) return this.checked(scope.resolve(path)) ?? UNKNOWN;
    if (isQuery(node)) {
      const shape = this.query(node, scope);
      return { ...everything(shape), computed: true, type: shape.columns[0]?.type };
    }
    const [kind, fields] = unwrap(node);
    switch (kind) {
      case '':
        return this.value(Object.values(node), scope);
      case 'dot':
        return this.checked(fieldOf(this.value(fields.this, scope), identifiers(fields.field))) ?? UNKNOWN;
      case 'lambda':
        return this.lambda(fields, scope);
      case 'parameter':
        if (fields.style === 'Colon') this.world.parameter(string(fields.name).replaceAll('`', ''));
        return NOTHING;
      case 'function':
      case 'aggregate_function':
      case 'method_call':
        return this.call(kind, fields, scope);
      case 'exists':
        this.value(fields.this, scope);
        return { ...NOTHING, type: 'boolean' };
      default: {
        // A clause with one field, such as `{this: node}`, looks like a node whose fields are that node.
        const inner = unwrap(fields)[0] === '' ? Object.values(fields) : [fields];
        const parts = inner.flatMap((part) => (typeof part === 'object' ? [this.value(part, scope)] : []));
        const { sources, opaque, computed } = merged(parts);
        return {
          sources,
          opaque,
          computed: TRANSPARENT.test(kind) ? computed : true,
          type: resultType(kind, fields, parts),
        };
      }
    }
  }

  /** The columns that `*`, `t.*` or `* EXCEPT (a)` stands for. Undefined for any other node. */
  star(node: unknown, scope: Scope): Shape | undefined {
    const [kind, fields] = unwrap(node);
    const path = kind === 'star' ? [] : namePath(node);
    if (!path || (kind !== 'star' && path.pop()?.name !== '*')) return undefined;
    const table = kind === 'star' ? identifier(fields.table) : undefined;
    const qualifier = table ? table.name.split('.').map((name) => ({ name, start: table.start })) : path;
    const expanded = scope.expand(qualifier);
    if ('message' in expanded) {
      this.checked(expanded);
      return { columns: [], rest: UNKNOWN };
    }
    let { columns } = expanded;
    for (const at of identifiers(fields.except)) {
      const parts = at.name.split('.');
      const isQualified = parts.length > 1 && scope.relationsCalled([{ name: parts[0] ?? '' }]).length > 0;
      const own = isQualified ? scope.relationsCalled([{ name: parts.shift() ?? '' }])[0] : undefined;
      const column = columnOf(own ?? expanded, at.name) ?? columnOf(own ?? expanded, parts[0] ?? '');
      if (!column) {
        this.world.report(
          'unknown-column',
          at,
          `there is no column ${quoted(at.name)} to leave out`,
          didYouMean(at.name, columnNames(expanded)),
        );
      }
      // Leaving out one field keeps the struct, with a type that is no longer known.
      const isField = parts.length > 1 && column?.name?.toLowerCase() !== at.name.toLowerCase();
      columns = columns.flatMap((other) =>
        other !== column ? [other] : isField ? [{ ...other, type: undefined }] : [],
      );
    }
    const shape = { columns, rest: expanded.rest };
    this.world.read(everything(shape));
    return shape;
  }

  /** The columns of a function in FROM or LATERAL VIEW. */
  tableFunction(node: unknown, scope: Scope): Shape {
    const [kind, fields] = unwrap(node);
    const name = (kind === 'function' ? string(fields.name) : kind).toLowerCase();
    const isSelfContained = SELF_CONTAINED.test(name);
    const declared = kind === 'function' || kind === 'method_call' ? this.callee(kind, fields, true) : undefined;
    // Arguments of other built-in ones may name tables and options, which are no columns.
    const lenient = new Scope(scope);
    if (!declared && (!isSelfContained || name === 'ai_forecast')) {
      lenient.relations.push({ columns: [], rest: UNKNOWN, qualifier: [], label: name });
    }
    const input =
      kind === 'function' || kind === 'method_call' ? this.value(fields.args, lenient) : this.value(node, lenient);
    const reader = declared ? undefined : READERS.get(name);
    const written = reader && literalArgument(items(fields.args), reader.argument);
    if (reader && written !== undefined) return this.world.named(reader.what, written);
    if (!declared && !isSelfContained) this.world.readsUnknown();
    if (!declared) return { columns: [], rest: isSelfContained ? merged([input]) : merged([input, UNKNOWN]) };
    return {
      columns: declared.columns.map((column) => ({ ...column, ...merged([column, input]) })),
      rest: declared.rest && merged([declared.rest, input]),
    };
  }

  private checked(result: Value | Failure): Value | undefined {
    if ('message' in result) {
      this.world.report('unknown-column', result.at, result.message, result.hint);
      return undefined;
    }
    this.world.read(result);
    return result;
  }

  private lambda(fields: Body, outer: Scope): Value {
    const scope = new Scope(outer);
    // The array that feeds the parameters is an argument of the same call, so its lineage is counted there.
    scope.aliases.push(...identifiers(fields.parameters).map(({ name }) => ({ ...NOTHING, name })));
    return merged([this.value(fields.body, scope)]);
  }

  private callee(kind: string, fields: Body, wantsTable: boolean): Shape | undefined {
    const parts =
      kind === 'method_call'
        ? [...(namePath(fields.this) ?? []), ...identifiers(fields.method)]
        : string(fields.name)
            .split('.')
            .map((name) => ({ name: name.replaceAll('`', '') }));
    return this.world.call(parts, items(fields.args).length, wantsTable);
  }

  private call(kind: string, fields: Body, scope: Scope): Value {
    const name = string(fields.name).toLowerCase();
    const given = items(fields.args);
    const group = name === 'is_account_group_member' ? stringLiteral(given[0]) : undefined;
    if (group !== undefined) this.world.group(group);
    const values = given
      .slice(given.length === 3 && takesUnit(name, namePath(given[0])) ? 1 : 0)
      .map((argument) => this.value(argument, scope));
    const clauses = Object.entries(fields).filter(
      ([key, part]) => key !== 'args' && !(key === 'this' && namePath(part)),
    );
    const others = this.value(clauses, scope);
    // IDENTIFIER(:name) may stand for any column.
    if (name === 'identifier') {
      return { ...merged([...scope.chain().map(({ star }) => everything(star)), UNKNOWN]), computed: true };
    }
    const declared = this.callee(kind, fields, false);
    const type = declared ? declared.columns[0]?.type : resultType(name, {}, values);
    return { ...merged([...values, others, declared && everything(declared)]), computed: true, type };
  }
}
