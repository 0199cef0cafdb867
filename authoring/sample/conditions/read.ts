import { body, type Body, items, namePath, string, unwrap } from '../../../formats/sql/ast';
import { parseSql } from '../../../formats/sql/parser';
import { codeTokens } from '../../../formats/sql/tokens';
import { canonicalType, structFields } from '../../../formats/sql/types';
import { isRecord, lookup, quoted } from '../../../model/common/text';
import { columnNamed } from '../../../model/names';
import { baseOf, fit, lengthOf, parseValue, UNITS, type Value } from '../types';
import { arithmetic, OPERATIONS } from './arithmetic';
import { cast } from './cast';
import { between, comparison, inList, type Operator, OPERATORS } from './compare';
import { call, choice } from './functions';
import { all, is, isNull, not, some } from './logic';
import { constant, Fails, present, steer, type Term, Unreadable } from './term';

/** From the parser's tree to terms. What it does not know in full it refuses. */

export interface Scope {
  table: string;
  columns: readonly { name: string; type: string }[];
  now: number;
}

/** The fields of a call that hold its arguments, in their order, and those that change nothing. */
const ARGUMENTS =
  'this left condition right expression pattern true_value false_value start length decimals expressions args'.split(
    ' ',
  );
const HARMLESS = /^(name|span|original_name|no_parens|\w*comments|inferred_type)$/;
const CLOCKS: Record<string, string> = {
  current_date: 'date',
  curdate: 'date',
  current_timestamp: 'timestamp',
  now: 'timestamp',
};
const ESCAPES: Record<string, string> = {
  0: '\0',
  b: '\b',
  n: '\n',
  r: '\r',
  t: '\t',
  Z: '\x1a',
  '%': '\\%',
  _: '\\_',
};
const HELD = '\uE000';

function unescaped(token: string): string {
  if (/^r/i.test(token)) return token.slice(2, -1);
  return token
    .slice(1, -1)
    .replace(/\\(u[\da-fA-F]{4}|.)/gs, (_, code: string) =>
      code.length > 1 ? String.fromCharCode(parseInt(code.slice(1), 16)) : (lookup(ESCAPES, code) ?? code),
    );
}

function columnTerm(index: number, type: string): Term {
  const width = baseOf(type) === 'char' ? lengthOf(type) : 0;
  return {
    type,
    columns: [index],
    value({ [index]: value = null }) {
      return width > 0 && typeof value === 'string' ? value.padEnd(Math.min(width, 10_000)) : value;
    },
    aim: (wanted, draft) => draft.set(index, wanted),
  };
}

function fieldTerm(struct: Term, name: string): Term {
  const fields = structFields(struct.type) ?? [];
  const field = columnNamed(fields, name);
  if (!field) throw new Unreadable(`the field ${quoted(name)}`);
  const index = fields.indexOf(field);
  return {
    type: field.type,
    columns: struct.columns,
    value: (row) => (struct.value(row) as Value[] | null)?.[index] ?? null,
    aim(wanted, draft) {
      const [values, fitted] = [present(struct, draft) as Value[] | null, fit(wanted, field.type)];
      if (values && fitted !== undefined) steer(struct, values.with(index, fitted), draft);
    },
  };
}

function numberTerm(text: string): Term {
  const value = parseValue(text, 'double') ?? null;
  if (/e/i.test(text)) return constant('double', value);
  const scale = text.split('.')[1]?.length;
  return constant(scale ? `decimal(38,${scale})` : fit(value, 'int') === undefined ? 'bigint' : 'int', value);
}

class Reader {
  /** The parser reads escapes otherwise than Databricks does, so such strings are held back from it. */
  private readonly held: string[] = [];

  constructor(private readonly scope: Scope) {}

  parse(sql: string): unknown {
    const tokens = codeTokens(sql);
    let text = sql;
    for (const [index, { kind, start, end, text: token }] of [...tokens.entries()].reverse()) {
      if (kind !== 'string') continue;
      if (tokens[index + 1]?.kind === 'string') throw new Unreadable('two strings in a row');
      if (/^r|[^ -[\]-~]/i.test(token)) {
        text = `${text.slice(0, start)}'${HELD}${this.held.push(unescaped(token)) - 1}'${text.slice(end)}`;
      }
    }
    const parsed = parseSql(text, codeTokens(text), false);
    if ('reason' in parsed) throw new Unreadable('SQL that the parser cannot read');
    return items(unwrap(parsed.statements[0])[1].expressions)[0];
  }

  term(node: unknown): Term {
    if (isRecord(node) && Object.keys(node).length === 0) return constant('void', null);
    const path = namePath(node);
    if (path) return this.named(path.map(({ name }) => name));
    const [kind, fields] = unwrap(node);
    const term = this.compound(kind, fields);
    return fields.not ? not(term) : term;
  }

  private named(path: string[]): Term {
    const { columns, table, now } = this.scope;
    const start = path.findIndex((name) => columnNamed(columns, name));
    const column = columnNamed(columns, path[start] ?? '');
    const qualifier = path.slice(0, start).join('.').toLowerCase();
    if (column && `.${table}`.endsWith(qualifier && `.${qualifier}`)) {
      return path.slice(start + 1).reduce(fieldTerm, columnTerm(columns.indexOf(column), column.type));
    }
    const clock = lookup(CLOCKS, path.join('.').toLowerCase());
    if (!clock) throw new Unreadable(`${quoted(path.join('.'))}, which is no column`);
    return constant(clock, now);
  }

  private compound(kind: string, fields: Body): Term {
    const at = (key: string): Term => this.term(fields[key]);
    const sides = (): [Term, Term] => [at('left'), at('right')];
    if (Object.hasOwn(OPERATORS, kind)) return comparison(kind as Operator, ...sides());
    if (Object.hasOwn(OPERATIONS, kind)) return arithmetic(kind as keyof typeof OPERATIONS, ...sides());
    switch (kind) {
      case 'paren':
      case 'annotated':
        return at('this');
      case 'literal':
        return this.literal(fields);
      case 'boolean':
        return constant('boolean', fields.value === true);
      case 'interval':
        return this.interval(fields);
      case 'and':
        return all(sides());
      case 'or':
        return some(sides());
      case 'not':
        return not(at('this'));
      case 'is_null':
        return isNull(at('this'));
      case 'is_true':
      case 'is_false':
        return is(at('this'), kind === 'is_true');
      case 'null_safe_eq':
      case 'null_safe_neq': {
        const same = some([is(comparison('eq', ...sides()), true), all(sides().map(isNull))]);
        return kind === 'null_safe_eq' ? same : not(same);
      }
      case 'between':
        return between(at('this'), at('low'), at('high'));
      case 'in':
        if (!fields.expressions) throw new Unreadable('a subquery');
        return inList(
          at('this'),
          items(fields.expressions).map((item) => this.term(item)),
        );
      case 'case':
        return this.cases(fields);
      case 'cast':
      case 'try_cast':
        return this.cast(at('this'), body(fields.to), kind === 'try_cast');
      default:
        return this.call(kind === 'function' ? string(fields.name) : kind.replace('j_s_o_n', 'json'), fields);
    }
  }

  private literal({ literal_type: kind, value }: Body): Term {
    const written = string(value);
    if (kind === 'number') return numberTerm(written);
    const text = constant('string', written.startsWith(HELD) ? (this.held[Number(written.slice(1))] ?? '') : written);
    if (kind === 'date' || kind === 'timestamp') return cast(text, kind);
    if (kind !== 'string') throw new Unreadable(`a literal of kind ${string(kind)}`);
    return text;
  }

  private interval(fields: Body): Term {
    const written = `${string(unwrap(fields.this)[1].value)} ${string(body(fields.unit).unit)}`;
    const [, count, word = ''] = /^(-?\d+) +([a-z]+?)s? ?$/.exec(written.toLowerCase()) ?? [];
    const [unit, times] = word === 'week' ? ['day', 7] : [word, 1];
    const size = lookup(UNITS, unit);
    if (!size) throw new Unreadable('this form of interval');
    return constant(`interval ${unit}`, Number(count) * times * size);
  }

  private cases({ operand, whens, else_: otherwise = {} }: Body): Term {
    const branches = items(whens).map((pair): [Term, Term] => {
      const [when, then] = items(pair).map((node) => this.term(node)) as [Term, Term];
      return [operand ? comparison('eq', this.term(operand), when) : when, then];
    });
    return choice([...branches, [constant('boolean', true), this.term(otherwise)]]);
  }

  private cast(term: Term, { data_type: kind, name, precision, scale = 0 }: Body, isTry: boolean): Term {
    // The parser makes a cast of `1.5BD`.
    if (kind === 'decimal' && !precision && term.columns.length === 0) return term;
    const word = kind === 'custom' ? string(name) : string(kind).replace('_', '');
    const size = typeof precision === 'number' && kind === 'decimal' ? `(${precision},${Number(scale)})` : '';
    const result = canonicalType(/^(text|varchar)$/.test(word) ? 'string' : word + size);
    if (!('type' in result)) throw new Unreadable(`a cast to ${word}`);
    return cast(term, result.type, isTry);
  }

  private call(name: string, fields: Body): Term {
    const nodes = ARGUMENTS.flatMap((key) => fields[key] ?? []);
    const clock = lookup(CLOCKS, name.toLowerCase());
    if (clock && nodes.length === 0) return constant(clock, this.scope.now);
    return call(name, nodes.length, () => {
      const isPlain = ([key, value]: [string, unknown]): boolean =>
        ARGUMENTS.includes(key) || HARMLESS.test(key) || (key === 'position' && value === 'Both');
      if (!Object.entries(fields).every(isPlain)) throw new Unreadable(`this form of ${name}`);
      return nodes.map((node) => this.term(node));
    });
  }
}

function conjuncts(node: unknown): unknown[] {
  const [kind, fields] = unwrap(node);
  if (kind === 'paren') return conjuncts(fields.this);
  return kind === 'and' ? [fields.left, fields.right].flatMap(conjuncts) : [node];
}

/** Of `a AND b` it keeps the part that it can read. `unread` says what the rest uses. */
export function readCondition(sql: string, scope: Scope): { term?: Term; unread?: string } {
  const reader = new Reader(scope);
  let unread: string | undefined;
  const trying = <T>(read: () => T[]): T[] => {
    try {
      return read();
    } catch (error) {
      if (error instanceof Unreadable) unread ??= error.message;
      else if (error instanceof Fails) unread ??= 'a constant that cannot be worked out';
      else throw error;
      return [];
    }
  };
  const terms = trying(() => conjuncts(reader.parse(sql))).flatMap((node) =>
    trying(() => [cast(reader.term(node), 'boolean')]),
  );
  return { term: terms.length > 0 ? all(terms) : undefined, unread };
}
