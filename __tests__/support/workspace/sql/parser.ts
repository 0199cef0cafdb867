import { sqlError } from '../errors';
import { spells, type Token, tokenize } from './tokenizer';

/** A cursor over one statement. A phrase is keywords and symbols with spaces between them. */
export class Parser {
  private readonly tokens: Token[];
  private index = 0;

  constructor(private readonly sql: string) {
    this.tokens = tokenize(sql);
    while (spells(this.tokens.at(-1), ';')) this.tokens.pop();
  }

  peek(): Token | undefined {
    return this.tokens[this.index];
  }

  at(phrase: string): boolean {
    return phrase.split(' ').every((word, offset) => spells(this.tokens[this.index + offset], word));
  }

  atNestedName(): boolean {
    return spells(this.tokens[this.index + 1], '.');
  }

  accept(phrase: string): boolean {
    const present = this.at(phrase);
    if (present) this.index += phrase.split(' ').length;
    return present;
  }

  expect(phrase: string): void {
    if (!this.accept(phrase)) throw this.unexpected(phrase);
  }

  end(): void {
    if (this.peek()) throw this.unexpected('the end of the statement');
  }

  unexpected(expected: string): Error {
    const token = this.peek();
    const near = token ? `'${this.sql.slice(token.start, token.end)}'` : 'end of input';
    return sqlError('PARSE_SYNTAX_ERROR', `Syntax error at or near ${near}: expected ${expected}.`);
  }

  /** Consumes the first phrase of the table that comes next, and returns its entry. */
  choose<T>(table: Record<string, T>): T {
    const entry = Object.entries(table).find(([phrase]) => this.accept(phrase));
    if (!entry) throw this.unexpected(Object.keys(table).join(' or '));
    return entry[1];
  }

  /** Reads clauses that may come in any order, each at most once. */
  clauses(table: Record<string, () => unknown>): void {
    const entries = Object.entries(table);
    const entry = entries.find(([phrase]) => this.accept(phrase));
    if (!entry) return;
    entry[1]();
    this.clauses(Object.fromEntries(entries.filter((other) => other !== entry)));
  }

  take(kind: Token['kind']): string {
    const token = this.peek();
    if (token?.kind !== kind) throw this.unexpected(`a ${kind}`);
    this.index++;
    return token.value;
  }

  identifier(): string {
    return this.take(this.peek()?.kind === 'quoted' ? 'quoted' : 'word');
  }

  /** There is no current catalog or schema, so a name must have all its parts. */
  nameParts(count: number): string[] {
    const parts = this.separated(() => this.identifier(), '.');
    if (parts.length !== count) throw sqlError('INVALID_NAME', `'${parts.join('.')}' must have ${count} part(s).`);
    return parts;
  }

  fullName(count = 3): string {
    return this.nameParts(count).join('.').toLowerCase();
  }

  /** Adjacent literals are joined, which is why `'a''b'` is `ab`. */
  string(): string {
    let text = this.take('string');
    while (this.peek()?.kind === 'string') text += this.take('string');
    return text;
  }

  separated<T>(item: () => T, separator = ','): T[] {
    const items = [item()];
    while (this.accept(separator)) items.push(item());
    return items;
  }

  bracketed<T>(item: () => T): T[] {
    this.expect('(');
    const items = this.separated(item);
    this.expect(')');
    return items;
  }

  maybeBracketed<T>(item: () => T): T[] {
    return this.at('(') ? this.bracketed(item) : this.separated(item);
  }

  identifiers(): string[] {
    return this.bracketed(() => this.identifier());
  }

  /** The text of an expression or query, from its first token to its last. It ends at a stop outside brackets. */
  source(...stops: string[]): string {
    const first = this.index;
    let depth = 0;
    for (; this.peek() && !this.at(';'); this.index++) {
      if (depth === 0 && [')', ...stops].some((stop) => this.at(stop))) break;
      depth += Number(this.at('(')) - Number(this.at(')'));
    }
    if (depth > 0 || this.index === first) throw this.unexpected(depth > 0 ? ')' : 'an expression');
    return this.sql.slice(this.tokens[first]?.start, this.tokens[this.index - 1]?.end);
  }
}
