import { isParameter, type Token } from './tokens';

/** Valid SQL that the parser refuses or misreads, spelled in a way that it takes. */

export interface Edit {
  start: number;
  /** How many characters it replaces. */
  length: number;
  text: string;
}

const CLAUSE = /^(SELECT|FROM|JOIN|WHERE|HAVING|QUALIFY|ON|UNION|EXCEPT|INTERSECT|MINUS|\()$/;

function editsOf(tokens: readonly Token[]): Edit[] {
  const edits: Edit[] = [];
  const blank = (from: Token, to = from): number =>
    edits.push({ start: from.start, length: to.end - from.start, text: ' ' });
  const wrap = (from: Token, to: Token, opening: string): number =>
    edits.push({ start: from.start, length: 0, text: opening }, { start: to.end, length: 0, text: ')' });
  const open: { index: number; clause: string }[] = [];
  let clause = '(';
  for (const [index, token] of tokens.entries()) {
    const [before, next, after] = [tokens[index - 1], tokens[index + 1], tokens[index + 2]];
    // :range.min
    if (token.text === '.' && next && /^(MIN|MAX)$/.test(next.upper) && isParameter(tokens, index - 2)) {
      blank(token, next);
    }
    // map[:key] is taken for a slice.
    if (before?.text === '[' && next && isParameter(tokens, index)) wrap(token, next, '(');
    if (token.upper === 'TABLE' && next?.text === '(' && /^(SELECT|WITH)$/.test(after?.upper ?? '')) blank(token);
    const isStream = token.upper === 'STREAM' && /^(FROM|JOIN)$/.test(before?.upper ?? '');
    if (isStream && (next?.text === '(' || after?.text === '.' || after?.text === '(')) blank(token);
    if (token.text === '(') open.push({ index, clause });
    const opener = token.text === ')' ? open.pop() : undefined;
    clause = opener?.clause ?? (CLAUSE.test(token.upper) ? token.upper : clause);
    // In `WHERE a < (SELECT ...) UNION ...` the union is taken for part of the subquery.
    const isSubquery =
      opener &&
      /^(SELECT|WITH)$/.test(tokens[opener.index + 1]?.upper ?? '') &&
      !/^(IN|EXISTS|ANY|ALL|SOME)$/.test(tokens[opener.index - 1]?.upper ?? '');
    if (
      isSubquery &&
      /^(SELECT|WHERE|HAVING|QUALIFY|ON)$/.test(clause) &&
      /^(UNION|EXCEPT|INTERSECT|MINUS|ORDER|LIMIT)$/.test(next?.upper ?? '')
    ) {
      wrap(tokens[opener.index] as Token, token, ' coalesce(');
    }
  }
  return edits;
}

/** The text for the parser, and the way from its offsets back. An expression becomes the one item of a select. */
export function respelled(
  sql: string,
  tokens: readonly Token[],
  isQuery: boolean,
): { text: string; original: (offset: number) => number } {
  const inner = editsOf(tokens).sort((a, b) => a.start - b.start);
  const edits = isQuery
    ? inner
    : [{ start: 0, length: 0, text: 'SELECT (' }, ...inner, { start: sql.length, length: 0, text: '\n)' }];
  const growth: { from: number; by: number }[] = [];
  let [text, copied] = ['', 0];
  for (const edit of edits) {
    text += sql.slice(copied, edit.start) + edit.text;
    copied = edit.start + edit.length;
    growth.push({ from: text.length, by: text.length - copied });
  }
  return {
    // The parser counts code points, so a character outside the basic plane becomes two plain ones.
    text: (text + sql.slice(copied)).replace(/[\uD800-\uDFFF]/g, '\uFFFD'),
    original: (offset) => Math.min(sql.length, offset - (growth.findLast(({ from }) => from <= offset)?.by ?? 0)),
  };
}
