export interface Token {
  kind: 'word' | 'name' | 'string' | 'number' | 'symbol' | 'comment';
  text: string;
  /** A word in upper case; any other token as it is. */
  upper: string;
  start: number;
  end: number;
  /** A string, backticked name or comment that the text ends inside. */
  unclosed?: boolean;
}

const WORD = /[\p{L}\p{M}\p{N}_]+/uy;
const NUMBER = /(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?[A-Za-z]{0,2}(?![\p{L}\p{N}_])/uy;
const SYMBOL = /::|->|=>|<=>|<=|>=|<>|!=|==|\|\||\|>|[^]/uy;

function matchEnd(pattern: RegExp, text: string, start: number): number | undefined {
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : undefined;
}

function quoteEnd(text: string, opening: number, escapes: boolean): number {
  const quote = text.charAt(opening);
  for (let at = opening + 1; at < text.length; at++) {
    if (escapes && text[at] === '\\') at++;
    else if (text[at] === quote && quote === '`' && text[at + 1] === '`') at++;
    else if (text[at] === quote) return at + 1;
  }
  return -1;
}

function commentEnd(text: string, start: number): number {
  const mark = /\/\*|\*\//g;
  mark.lastIndex = start;
  let depth = 0;
  for (let found = mark.exec(text); found; found = mark.exec(text)) {
    depth += found[0] === '/*' ? 1 : -1;
    if (depth === 0) return mark.lastIndex;
  }
  return -1;
}

function scan(text: string, start: number): [Token['kind'], number] {
  const [first, pair] = [text.charAt(start), text.slice(start, start + 2)];
  // A backslash at the end of its line carries a comment on to the next.
  if (pair === '--') return ['comment', matchEnd(/(?:\\\n|[^\r\n])*/y, text, start) ?? text.length];
  if (pair === '/*') return ['comment', commentEnd(text, start)];
  if (first === '`') return ['name', quoteEnd(text, start, false)];
  if (first === "'" || first === '"') return ['string', quoteEnd(text, start, true)];
  if (/^[rR]['"]/.test(pair)) return ['string', quoteEnd(text, start + 1, false)];
  const followsName = first === '.' && /[\w`)\]]/.test(text.charAt(start - 1));
  const number = followsName ? undefined : matchEnd(NUMBER, text, start);
  if (number) return ['number', number];
  const word = matchEnd(WORD, text, start);
  return word ? ['word', word] : ['symbol', matchEnd(SYMBOL, text, start) ?? start + 1];
}

/** Splits Databricks SQL. It never fails, so it also serves SQL that the parser cannot read. */
export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  for (let start = 0; start < text.length;) {
    if (/\s/.test(text.charAt(start))) {
      start++;
      continue;
    }
    const [kind, found] = scan(text, start);
    const end = found < 0 ? text.length : found;
    const piece = text.slice(start, end);
    tokens.push({
      kind,
      text: piece,
      upper: kind === 'word' ? piece.toUpperCase() : piece,
      start,
      end,
      unclosed: found < 0,
    });
    start = end;
  }
  return tokens;
}

export function codeTokens(text: string): Token[] {
  return tokenize(text).filter((token) => token.kind !== 'comment');
}

export function identifierOf(token: Token | undefined): string | undefined {
  if (token?.kind === 'name') return token.text.slice(1, -1).replaceAll('``', '`');
  return token?.kind === 'word' ? token.text : undefined;
}

/** Every run of names joined by dots, in lower case. */
export function dottedNames(tokens: readonly Token[]): { name: string; start: number; isCall: boolean }[] {
  const names = [];
  for (let index = 0; index < tokens.length; index++) {
    const { start } = tokens[index] as Token;
    const parts = [identifierOf(tokens[index])];
    if (parts[0] === undefined) continue;
    while (tokens[index + 1]?.text === '.' && identifierOf(tokens[index + 2]) !== undefined) {
      parts.push(identifierOf(tokens[(index += 2)]));
    }
    names.push({ name: parts.join('.').toLowerCase(), start, isCall: tokens[index + 1]?.text === '(' });
  }
  return names;
}

/** Whether the colon at this index starts `:name`, and not a JSON path or a struct field's type. */
export function isParameter(tokens: readonly Token[], index: number): boolean {
  const [before, colon, name] = [tokens[index - 1], tokens[index], tokens[index + 1]];
  const continues = before?.end === colon?.start && (before?.kind !== 'symbol' || /[)\]]/.test(before.text));
  return colon?.text === ':' && name?.start === colon.end && /^(word|name)$/.test(name.kind) && !continues;
}
