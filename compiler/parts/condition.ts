import { codeTokens, identifierOf, type Token } from '../../formats/sql/tokens';
import { lookup, quoted, suggest } from '../../model/common/text';
import type { Condition, Operand } from '../../model/kinds/alert';

/** The `when` of an alert: `[aggregation(]column[)] operator value-or-column`. */

export const OPERATORS: Record<string, string> = {
  '=': 'EQUAL',
  '==': 'EQUAL',
  '!=': 'NOT_EQUAL',
  '<>': 'NOT_EQUAL',
  '>': 'GREATER_THAN',
  '>=': 'GREATER_THAN_OR_EQUAL',
  '<': 'LESS_THAN',
  '<=': 'LESS_THAN_OR_EQUAL',
  'IS NULL': 'IS_NULL',
  'IS NOT NULL': 'IS_NOT_NULL',
};
const AGGREGATIONS = ['sum', 'count', 'count_distinct', 'avg', 'median', 'min', 'max', 'stddev', 'first'];
const ESCAPES: Record<string, string> = { n: '\n', t: '\t', r: '\r' };

export class BadCondition extends Error {
  constructor(
    message: string,
    readonly offset: number,
    readonly hint?: string,
  ) {
    super(message);
  }
}

export function parseCondition(text: string): Condition {
  const tokens = codeTokens(text);
  const fail = (expected: string, hint?: string): never => {
    const [found] = tokens;
    throw new BadCondition(
      `${expected} was expected ${found ? `in place of ${quoted(found.text)}` : 'at the end'}`,
      found?.start ?? text.length,
      hint,
    );
  };
  const takes = (upper: string): boolean => tokens[0]?.upper === upper && tokens.shift() !== undefined;

  function column(): Operand {
    const name = tokens[0]?.unclosed ? undefined : identifierOf(tokens[0]);
    if (name === undefined) return fail('a column', 'name a column of the query; put one with spaces in backticks');
    return { column: name, offset: (tokens.shift() as Token).start };
  }

  function operand(): Operand {
    if (tokens[1]?.text !== '(') return column();
    let name = tokens[0]?.text.toLowerCase() ?? '';
    if (!AGGREGATIONS.includes(name)) fail('an aggregation', suggest(name, AGGREGATIONS));
    tokens.splice(0, 2);
    if (name === 'count' && takes('DISTINCT')) name = 'count_distinct';
    const inner = column();
    if (!takes(')')) fail(')');
    return { ...inner, aggregation: name === 'first' ? undefined : name.toUpperCase() };
  }

  function threshold(): Condition['threshold'] {
    const sign = takes('-') ? -1 : 1;
    const [token] = tokens;
    if (token?.kind === 'number' && Number.isFinite(Number(token.text))) {
      return { value: sign * Number(tokens.shift()?.text) || 0 };
    }
    if (sign < 0 || !token || token.upper === 'NULL' || token.unclosed) {
      return fail('a value or column', 'to test for NULL, write: is null');
    }
    if (token.upper === 'TRUE' || token.upper === 'FALSE') return { value: tokens.shift()?.upper === 'TRUE' };
    if (token.kind !== 'string' || /^r/i.test(token.text)) return operand();
    tokens.shift();
    return { value: token.text.slice(1, -1).replace(/\\(.)/gs, (_, escaped: string) => ESCAPES[escaped] ?? escaped) };
  }

  const source = operand();
  const nullTest = lookup(OPERATORS, tokens.map(({ upper }) => upper).join(' '));
  if (nullTest?.startsWith('IS')) return { source, operator: nullTest };
  const operator =
    lookup(OPERATORS, tokens[0]?.text ?? '') ?? fail('an operator', 'use >, >=, <, <=, =, !=, is null or is not null');
  tokens.shift();
  const condition = { source, operator, threshold: threshold() };
  if (tokens.length > 0) fail('the end', 'an alert makes one comparison: work out anything more in its sql');
  return condition;
}
