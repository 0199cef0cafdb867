import { identifierOf, type Token } from '../../formats/sql/tokens';
import type { QueryInfo } from '../../model/parts/lineage';

const GROUP_TEST = /^(is_account_group_member|is_member)$/i;

/** Undefined for a string with an escape, which is not worked out. */
function plainString(token: Token | undefined): string | undefined {
  return token?.kind === 'string' ? /^['"]([^\\]*)['"]$/.exec(token.text)?.[1] : undefined;
}

/** The groups whose members a piece of SQL tells from others. It needs no parser, so no clause is missed. */
export function groupsTested(tokens: readonly Token[]): Pick<QueryInfo, 'groups' | 'testsAnyGroup'> {
  const tested = tokens.flatMap((token, index) =>
    tokens[index + 1]?.text === '(' && GROUP_TEST.test(identifierOf(token) ?? '')
      ? [tokens[index + 3]?.text === ')' ? plainString(tokens[index + 2]) : undefined]
      : [],
  );
  return { groups: tested.filter((name) => name !== undefined), testsAnyGroup: tested.includes(undefined) };
}

/** Whether it calls a function by a name that it works out, as in `IDENTIFIER(:f)(x)`. */
export function callsByValue(tokens: readonly Token[]): boolean {
  const opened: boolean[] = [];
  return tokens.some(({ text }, index) => {
    if (text === '(') opened.push(tokens[index - 1]?.upper === 'IDENTIFIER');
    return text === ')' && opened.pop() === true && tokens[index + 1]?.text === '(';
  });
}
