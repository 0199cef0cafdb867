import { tokenize } from '../../formats/sql/tokens';
import type { Sql } from '../../model/parts/lineage';
import type { Problems } from '../../model/problems';

const ESCAPES: Record<string, string> = { '\t': '\\t', '\n': '\\n', '\r': '\\r' };

/**
 * A view's query as the provider and the server will store it, so that a second plan is empty. The provider drops
 * blank lines and expands tabs even inside strings, so there they become escapes, which mean the same.
 */
export function settledViewText({ text, at }: Sql, problems: Problems): string {
  const tokens = tokenize(text);
  const code = tokens.filter((token) => token.kind !== 'comment');
  let from = code[0]?.start ?? 0;
  let result = '';
  for (const token of code) {
    const changed = /\t|\r|\n\n/.exec(token.text);
    if (!changed) continue;
    if (token.kind === 'string' && !/^r/i.test(token.text)) {
      result +=
        text.slice(from, token.start) +
        token.text.replace(
          /\\[^\t\r\n]|\\?([\t\r\n])/g,
          (all, space: string | undefined) => ESCAPES[space ?? ''] ?? all,
        );
      from = token.end;
    } else {
      const message = 'the Databricks provider would change this tab or blank line inside a name or raw string';
      problems.add('unsupported-text', at.within(token.start), message, 'use an ordinary string with \\t or \\n');
    }
  }
  result += text.slice(from, code.at(-1)?.end);
  return result.replace(/[\r\n]+/g, '\n').replaceAll('\t', '    ');
}
