import { sqlError } from '../errors';

export interface Token {
  kind: 'word' | 'quoted' | 'string' | 'number' | 'symbol';
  /** Without quotes, and with escapes decoded. */
  value: string;
  start: number;
  end: number;
}

const ESCAPES: Record<string, string> = {
  n: '\n',
  r: '\r',
  t: '\t',
  b: '\b',
  0: '\0',
  Z: '\x1a',
  '%': '\\%',
  _: '\\_',
};

const decode = (text: string) =>
  text.replace(/\\(u[0-9a-fA-F]{4}|.)/gs, (_, escape: string) =>
    escape.length > 1 ? String.fromCharCode(parseInt(escape.slice(1), 16)) : (ESCAPES[escape] ?? escape),
  );

/** Tried in order. A rule without a kind is skipped text. */
const RULES: [RegExp, Token['kind']?, ((text: string) => string)?][] = [
  [/\s+|--[^\r\n]*|\/\*.*?\*\//sy],
  [/\$\$.*?\$\$/sy, 'string', (text) => text.slice(2, -2)],
  [/r'[^']*'|r"[^"]*"/iy, 'string', (text) => text.slice(2, -1)],
  [/'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"/sy, 'string', (text) => decode(text.slice(1, -1))],
  [/`(?:[^`]|``)*`/y, 'quoted', (text) => text.slice(1, -1).replaceAll('``', '`')],
  [/\d+(?:\.\d+)?(?!\w)/y, 'number'],
  [/\w+/y, 'word'],
  [/(?!\/\*)[^'"`]/y, 'symbol'],
];

export function tokenize(sql: string): Token[] {
  const tokens: Token[] = [];
  for (let start = 0; start < sql.length;) {
    const rule = RULES.find(([pattern]) => {
      pattern.lastIndex = start;
      return pattern.test(sql);
    });
    if (!rule) throw sqlError('PARSE_SYNTAX_ERROR', `Unclosed quote or comment: ${sql.slice(start, start + 40)}`);
    const [{ lastIndex: end }, kind, value = String] = rule;
    if (kind) tokens.push({ kind, value: value(sql.slice(start, end)), start, end });
    start = end;
  }
  return tokens;
}

/** Whether a token is this keyword (in upper case) or symbol. */
export const spells = (token: Token | undefined, text: string) =>
  (token?.kind === 'word' || token?.kind === 'symbol') && token.value.toUpperCase() === text;

export const isIdentifier = (token: Token | undefined) => token?.kind === 'word' || token?.kind === 'quoted';
