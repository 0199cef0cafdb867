import type { Code } from '../../model/codes';
import { closest, quoted } from '../../model/common/text';
import type { Token } from './tokens';

/** Mistakes that are certain from the tokens alone. Whatever else the parser refuses may still be valid SQL. */

export interface Mistake {
  code: Code;
  offset: number;
  message: string;
  hint?: string;
}

const words = (list: string): Set<string> => new Set(list.split(' '));

const QUERY_STARTS = words('SELECT WITH VALUES FROM TABLE (');
const WRITES = words('INSERT UPDATE DELETE MERGE');
const STATEMENTS = words(
  'INSERT UPDATE DELETE MERGE CREATE DROP ALTER TRUNCATE GRANT REVOKE DENY COPY OPTIMIZE VACUUM RESTORE REFRESH ' +
    'REPLACE SET RESET USE CALL BEGIN DECLARE EXECUTE ANALYZE CACHE UNCACHE COMMENT MSCK UNDROP SHOW DESCRIBE DESC EXPLAIN',
);
/** Something must follow these. */
const INCOMPLETE = words(
  'SELECT FROM WHERE AND OR NOT ON JOIN BY HAVING QUALIFY UNION WHEN THEN ELSE AS IN BETWEEN LIKE , = == <> != < <= >= + - / || . ::',
);
const CLAUSES = words('FROM WHERE HAVING QUALIFY UNION AND OR THEN');
const KEYWORDS =
  'SELECT FROM WHERE GROUP ORDER HAVING QUALIFY LIMIT JOIN INNER LEFT RIGHT OUTER CROSS UNION DISTINCT BETWEEN WHEN THEN ELSE PARTITION'.split(
    ' ',
  );
const CLOSERS: Record<string, string> = { '(': ')', '[': ']', '{': '}' };

const syntax = (token: Token, message: string, hint?: string): Mistake => ({
  code: 'sql-syntax',
  offset: token.start,
  message,
  hint,
});

function unclosed(tokens: readonly Token[]): Mistake | undefined {
  const last = tokens.at(-1);
  if (last?.unclosed) return syntax(last, `this ${last.kind} is never closed`);
  const open: Token[] = [];
  for (const token of tokens) {
    if (token.kind !== 'symbol') continue;
    if (token.text in CLOSERS) open.push(token);
    if (!/[)\]}]/.test(token.text)) continue;
    const opener = open.pop();
    if (!opener) {
      return syntax(token, `this ${token.text} closes nothing`, 'remove it, or add the bracket that it closes');
    }
    if (CLOSERS[opener.text] !== token.text) return syntax(opener, `this ${opener.text} is closed by ${token.text}`);
  }
  const left = open.pop();
  return left && syntax(left, `this ${left.text} is never closed`, `add the missing ${CLOSERS[left.text]}`);
}

export function startsQuery(tokens: readonly Token[]): boolean {
  return QUERY_STARTS.has(tokens[0]?.upper ?? '') && tokens[0]?.text !== '(';
}

const SESSION_STATEMENT = /^(SET|USE|DECLARE|CREATE( OR REPLACE)? TEMP(ORARY)? (VIEW|FUNCTION)) /;

/** The statements before a query that change its session and nothing else. */
export function preludeOf(tokens: readonly Token[]): { end: number; definesNames: boolean } | undefined {
  let prelude: { end: number; definesNames: boolean } | undefined;
  let start = 0;
  for (const [index, token] of tokens.entries()) {
    if (token.text !== ';') continue;
    const opening = `${tokens
      .slice(start, start + 5)
      .map(({ upper }) => upper)
      .join(' ')} `;
    if (!SESSION_STATEMENT.test(opening) || opening.startsWith('SET TAG ')) break;
    prelude = { end: token.end, definesNames: prelude?.definesNames === true || !/^SET (?!VAR)/.test(opening) };
    start = index + 1;
  }
  return prelude;
}

function notOneStatement(tokens: readonly Token[], wantsQuery: boolean): Mistake | undefined {
  const statement = (token: Token, message: string, hint?: string): Mistake => ({
    code: 'sql-statement',
    offset: token.start,
    message,
    hint,
  });
  const first = tokens.find((token) => token.text !== '(');
  if (!first) return undefined;
  const semicolon = tokens.findIndex((token) => token.text === ';');
  if (semicolon >= 0) {
    return statement(
      tokens[semicolon + 1] ?? first,
      'only one statement belongs here, and this is a second',
      'remove it',
    );
  }
  const second = tokens[tokens.indexOf(first) + 1];
  const looksLikeStatement =
    wantsQuery || (second?.kind === 'word' && /^(TABLE|INTO|FROM|VIEW|SCHEMA|CATALOG|FUNCTION)$/.test(second.upper));
  if (STATEMENTS.has(first.upper) && looksLikeStatement) {
    return statement(first, `only a read-only query or expression belongs here, not ${first.upper}`);
  }
  if (wantsQuery && !QUERY_STARTS.has(first.upper)) {
    const meant = closest(first.upper, ['SELECT', 'WITH'], 2);
    return syntax(
      first,
      `a query cannot start with ${quoted(first.text)}`,
      meant ? `did you mean ${meant}?` : 'start it with SELECT or WITH',
    );
  }
  const write = tokens.find((token, index) => {
    const next = tokens[index + 1];
    const opensWrite = /^(INTO|OVERWRITE)$/.test(next?.upper ?? '');
    const followsWith = first.upper === 'WITH' && tokens[index - 1]?.text === ')' && !selectsBefore(tokens, index);
    return WRITES.has(token.upper) && (opensWrite || followsWith);
  });
  return write && statement(write, `only a read-only query belongs here, not ${write.upper}`);
}

/** Whether the main query of a WITH has begun by this token, or it stands inside brackets. */
function selectsBefore(tokens: readonly Token[], end: number): boolean {
  let depth = 0;
  for (const { upper } of tokens.slice(0, end)) {
    depth += upper === '(' ? 1 : upper === ')' ? -1 : 0;
    if (depth === 0 && (upper === 'SELECT' || upper === 'FROM')) return true;
  }
  return depth > 0;
}

function strayComma(tokens: readonly Token[]): Mistake | undefined {
  const comma = tokens.find((token, index) => {
    const [next, after] = [tokens[index + 1], tokens[index + 2]];
    if (token.text !== ',') return false;
    // Spark lets a column be called `from`, so the word counts as a clause only when a name follows it.
    const isClause =
      /^(FROM|WHERE|HAVING)$/.test(next?.upper ?? '') &&
      (after?.kind !== 'symbol' || after.text === '(') &&
      !/^(AS|FROM)$/.test(after?.upper ?? '');
    return (
      !next ||
      next.text === ',' ||
      next.text === ')' ||
      isClause ||
      (/^(GROUP|ORDER)$/.test(next.upper) && after?.upper === 'BY')
    );
  });
  return comma && syntax(comma, 'nothing follows this comma', 'remove it');
}

/** Checked on all SQL, whether or not the parser reads it. `tokens` has the comments, `code` does not. */
export function certainMistake(
  tokens: readonly Token[],
  code: readonly Token[],
  wantsQuery: boolean,
): Mistake | undefined {
  return unclosed(tokens) ?? notOneStatement(code, wantsQuery) ?? strayComma(code);
}

/** Looks for a plain cause around the place where the parser gave up. */
export function likelyMistake(tokens: readonly Token[], offset: number): Mistake | undefined {
  const found = tokens.findIndex((token) => token.end > offset);
  const stop = found < 0 ? tokens.length - 1 : found;
  const isBare = (index: number): boolean =>
    tokens[index - 1]?.text !== '.' && tokens[index + 1]?.text !== '.' && tokens[index - 1]?.upper !== 'AS';
  for (let index = stop; index >= Math.max(0, stop - 2); index--) {
    const [token, next] = [tokens[index] as Token, tokens[index + 1]];
    const ends = !next || next.text === ')' || (CLAUSES.has(next.upper) && token.text !== '.');
    if (INCOMPLETE.has(token.upper) && ends && (token.kind === 'symbol' || isBare(index))) {
      return syntax(token, `something is missing after ${token.upper}`, 'complete it, or remove it');
    }
    if (token.kind !== 'word' || !isBare(index)) continue;
    const followsOperand =
      !INCOMPLETE.has(tokens[index - 1]?.upper ?? ',') || index === 0 || tokens[index - 1]?.text === '(';
    if (/^(GROUP|ORDER)$/.test(token.upper) && next?.kind !== 'symbol' && next?.upper !== 'BY' && followsOperand) {
      return syntax(token, `BY is missing after ${token.upper}`, `write ${token.upper} BY`);
    }
    const meant =
      token.upper.length > 2 && !KEYWORDS.includes(token.upper) ? closest(token.upper, KEYWORDS, 1) : undefined;
    const precedesOperand =
      next !== undefined &&
      (next.kind !== 'symbol' || next.text === '*') &&
      !KEYWORDS.slice(1).includes(next.upper) &&
      !/^(ON|AS)$/.test(next.upper);
    if (meant && followsOperand && (precedesOperand || next?.upper === 'JOIN') && token.upper !== 'THE') {
      return syntax(token, `${quoted(token.text)} is not a SQL keyword`, `did you mean ${meant}?`);
    }
  }
  const cases = tokens.filter(
    (token, index) => token.upper === 'CASE' && isBare(index) && tokens[index + 1]?.text !== ',',
  );
  const lastCase = cases.at(-1);
  if (lastCase && cases.length > tokens.filter((token) => token.upper === 'END').length) {
    return syntax(lastCase, 'a CASE has no END', 'add END');
  }
  return missingComma(tokens, stop);
}

/** `a AS b c`: an alias, and then another name with no comma between. */
function missingComma(tokens: readonly Token[], stop: number): Mistake | undefined {
  const [keyword, alias, token] = [tokens[stop - 2], tokens[stop - 1], tokens[stop]];
  const clause = tokens.slice(0, stop).findLast(({ upper }) => /^(SELECT|FROM|CAST|TRY_CAST|\|>)$/.test(upper));
  const isName = token?.kind === 'word' || token?.kind === 'name';
  if (keyword?.upper !== 'AS' || !alias || !isName || clause?.upper !== 'SELECT' || KEYWORDS.includes(token.upper)) {
    return undefined;
  }
  return syntax(token, `a comma is missing before ${quoted(token.text)}`, `add one after ${alias.text}`);
}
