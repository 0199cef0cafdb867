import { isIdentifier, spells, type Token, tokenize } from '../support/workspace/sql/tokenizer';

/** The SQL that the judge understands. Anything else throws, so that no guess passes for a verdict. */

export type Shown = 'clear' | 'hash' | 'last4' | 'redacted';
export type Literal = string | number | boolean | null;

/** What a column holds in the row at hand. */
export interface Datum {
  column: string;
  shown: Shown;
  isText: boolean;
}

const LONG = Symbol('the length of a value that has more than four characters');
export type Value = Literal | Datum | typeof LONG;

/** The values that a column can have. `other` stands for all that no SQL names. */
export const VALUES: Literal[] = ['EU', 'US', 1, 2, 'other', null];

/** Thrown where Databricks would fail the query. */
export const QUERY_FAILS = Symbol('the query fails');

export interface Scope {
  /** A parameter or column, by its lower-case name. */
  named(name: string): Value;
  call(fullName: string, args: Value[]): Value;
  valueOf(column: string): Literal;
  isMember(group: string): boolean;
  user: string;
  /** Only the conditions of a policy have it. */
  tag?(key: string): string | undefined;
}

export type Expression = (scope: Scope) => Value;

export interface Query {
  /** Without a list, it is `*`. */
  columns?: { name: string; value: Expression }[];
  from?: string;
  where?: Expression;
  /** Every column that it names. */
  names: string[];
}

export const isDatum = (value: unknown): value is Datum => typeof value === 'object' && value !== null;

function unknown(what: string): never {
  throw new Error(`The judge cannot interpret ${what}`);
}

export function truth(value: Value): boolean | null {
  return value === null || typeof value === 'boolean' ? value : unknown('a condition that is not boolean');
}

function literal(value: Value, scope: Scope): Literal {
  if (value === LONG) return unknown('this use of length()');
  if (!isDatum(value)) return value;
  return value.shown === 'clear' ? scope.valueOf(value.column) : `${value.shown} of a value`;
}

function equal(left: Value, right: Value, scope: Scope) {
  const other = isDatum(left) ? right : isDatum(right) ? left : null;
  if (other === 'other' || !VALUES.includes(other as Literal)) {
    unknown(`a comparison of a column with ${JSON.stringify(other)}: its rows hold ${JSON.stringify(VALUES)}`);
  }
  const [a, b] = [literal(left, scope), literal(right, scope)];
  return a === null || b === null ? null : a === b;
}

const not = (value: boolean | null) => (value === null ? null : !value);

/** AND, which `false` decides, or OR, which `true` decides. */
const logic =
  (decides: boolean, parts: Expression[]): Expression =>
  (scope) => {
    let result: boolean | null = !decides;
    for (const part of parts) {
      const value = truth(part(scope));
      if (value === decides) return decides;
      if (value === null) result = null;
    }
    return result;
  };

const masked = (shown: Shown, value: Value): Value =>
  !isDatum(value) ? value : value.shown === 'clear' ? { ...value, shown } : unknown('a mask over a mask');

const text = (value: Value) => (typeof value === 'string' ? value : unknown('an argument that is not a text'));
const tag = (scope: Scope, key: Value) => (scope.tag ?? unknown('a test for a tag outside a policy'))(text(key));

const BUILT_INS: Record<string, (args: Value[], scope: Scope) => Value> = {
  is_account_group_member: ([group], scope) => scope.isMember(text(group)),
  session_user: (_, scope) => scope.user,
  current_user: (_, scope) => scope.user,
  lower: ([value]) => text(value).toLowerCase(),
  sha2: ([value]) => masked('hash', value),
  right: ([value, count]) => (count === 4 ? masked('last4', value) : unknown('right() of other than 4')),
  length: ([value]) => (isDatum(value) ? LONG : value === null ? null : text(value).length),
  concat(args) {
    const [datum, second] = args.filter(isDatum);
    if (second || args.includes(LONG)) unknown('concat() of two columns');
    return args.includes(null) ? null : (datum ?? args.join(''));
  },
  hastag: ([key], scope) => tag(scope, key) !== undefined,
  hastagvalue: ([key, value], scope) => tag(scope, key) === value,
  raise_error() {
    throw QUERY_FAILS;
  },
};
Object.assign(BUILT_INS, { has_tag: BUILT_INS.hastag, has_tag_value: BUILT_INS.hastagvalue });

const CONSTANTS = { TRUE: true, FALSE: false, NULL: null };

class Reader {
  private readonly tokens: Token[];
  private at = 0;
  private readonly names: string[] = [];

  constructor(private readonly sql: string) {
    this.tokens = tokenize(sql);
  }

  private stuck(): never {
    return unknown(`"${this.sql}" at "${this.sql.slice(this.tokens[this.at]?.start ?? Infinity)}"`);
  }

  private accept(words: string) {
    const parts = words.split(' ');
    const fits = parts.every((part, index) => spells(this.tokens[this.at + index], part));
    if (fits) this.at += parts.length;
    return fits;
  }

  private expect(words: string) {
    if (!this.accept(words)) this.stuck();
  }

  private list<T>(separator: string, read: () => T) {
    const items = [read()];
    while (this.accept(separator)) items.push(read());
    return items;
  }

  private closed<T>(value: T) {
    this.expect(')');
    return value;
  }

  private name() {
    const part = () => (isIdentifier(this.tokens[this.at]) ? this.tokens[this.at++].value : this.stuck());
    return this.list('.', part).join('.').toLowerCase();
  }

  private arguments() {
    return this.accept(')') ? [] : this.closed(this.list(',', () => this.expression()));
  }

  private choice(): Expression {
    const arms: Expression[][] = [];
    while (this.accept('WHEN')) {
      const when = this.expression();
      this.expect('THEN');
      arms.push([when, this.expression()]);
    }
    const otherwise = this.accept('ELSE') ? this.expression() : () => null;
    this.expect('END');
    return (scope) => (arms.find(([when]) => truth(when(scope)))?.[1] ?? otherwise)(scope);
  }

  private cast(): Expression {
    const inner = this.expression();
    this.expect('AS');
    this.name();
    if (this.accept('(')) this.arguments();
    return this.closed((scope: Scope) => (inner(scope) === null ? null : unknown('a cast of anything but NULL')));
  }

  private call(name: string): Expression {
    const args = this.arguments();
    if (name === 'if') return (scope) => args[truth(args[0](scope)) ? 1 : 2](scope);
    const run = name.includes('.')
      ? (values: Value[], scope: Scope) => scope.call(name, values)
      : (BUILT_INS[name] ?? unknown(`the function ${name}`));
    return (scope) =>
      run(
        args.map((argument) => argument(scope)),
        scope,
      );
  }

  private term(): Expression {
    const { kind, value } = this.tokens[this.at] ?? this.stuck();
    if (kind === 'string' || kind === 'number') {
      this.at++;
      return () => (kind === 'number' ? Number(value) : value);
    }
    for (const [word, constant] of Object.entries(CONSTANTS)) if (this.accept(word)) return () => constant;
    if (this.accept('(')) return this.closed(this.expression());
    if (this.accept('CASE')) return this.choice();
    if (this.accept('CAST (')) return this.cast();
    const name = this.name();
    if (this.accept('(')) return this.call(name);
    if (name.includes('.')) this.stuck();
    this.names.push(name);
    return (scope) => scope.named(name);
  }

  private comparison(): Expression {
    if (this.accept('NOT')) return this.negated(this.comparison());
    const left = this.term();
    const equalTo = (right: Expression) => (scope: Scope) => equal(left(scope), right(scope), scope);
    const isNull = (scope: Scope) => literal(left(scope), scope) === null;
    if (this.accept('=')) return equalTo(this.term());
    if (this.accept('< >') || this.accept('! =')) return this.negated(equalTo(this.term()));
    if (this.accept('IN (')) return logic(true, this.arguments().map(equalTo));
    if (this.accept('NOT IN (')) return this.negated(logic(true, this.arguments().map(equalTo)));
    if (this.accept('IS NULL')) return isNull;
    if (this.accept('IS NOT NULL')) return this.negated(isNull);
    if (!this.accept('< =')) return left;
    const right = this.term();
    return (scope) => {
      const value = left(scope);
      return value === null ? null : value === LONG && right(scope) === 4 ? false : unknown('this use of <=');
    };
  }

  private negated(inner: Expression): Expression {
    return (scope) => not(truth(inner(scope)));
  }

  expression(): Expression {
    const joined = (decides: boolean, parts: Expression[]) => (parts.length > 1 ? logic(decides, parts) : parts[0]);
    const all = () => this.list('AND', () => this.comparison());
    return joined(
      true,
      this.list('OR', () => joined(false, all())),
    );
  }

  query(): Query {
    this.expect('SELECT');
    const column = () => {
      const value = this.expression();
      return { value, name: this.accept('AS') ? this.name() : this.tokens[this.at - 1].value.toLowerCase() };
    };
    const columns = this.accept('*') ? undefined : this.list(',', column);
    const from = this.accept('FROM') ? this.name() : undefined;
    if (from && from.split('.').length !== 3) this.stuck();
    return { columns, from, where: this.accept('WHERE') ? this.expression() : undefined, names: this.names };
  }

  whole<T>(value: T) {
    return this.at < this.tokens.length ? this.stuck() : value;
  }
}

function remembered<T>(read: (sql: string) => T) {
  const known = new Map<string, T>();
  return (sql: string) => known.get(sql) ?? (known.set(sql, read(sql)).get(sql) as T);
}

const raises = (sql: string) =>
  tokenize(sql).some((token, index, all) => spells(token, 'RAISE_ERROR') && spells(all[index + 1], '('));

const failing = () => {
  throw QUERY_FAILS;
};

/** An error in one arm of a CASE leaves the other arms readable. */
export const expressionOf = remembered((sql): Expression => {
  const reader = new Reader(sql);
  try {
    return reader.whole(reader.expression());
  } catch (error) {
    if (raises(sql)) return failing;
    throw error;
  }
});

export const queryOf = remembered((sql): Query => {
  const reader = new Reader(sql);
  return raises(sql) ? { columns: [], where: failing, names: [] } : reader.whole(reader.query());
});
