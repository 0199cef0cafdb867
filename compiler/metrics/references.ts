import type { Identifier } from '../../formats/sql/ast';
import { codeTokens, identifierOf } from '../../formats/sql/tokens';

/** A run of names joined by dots, or the whole of `MEASURE(name)`. */
export interface Reference {
  parts: Required<Identifier>[];
  start: number;
  end: number;
  isMeasure: boolean;
}

const MEASURE_CALLS = ['MEASURE', 'AGG'];

export function referencesIn(text: string): Reference[] {
  const tokens = codeTokens(text);
  const references: Reference[] = [];
  for (let index = 0; index < tokens.length; index++) {
    const first = index;
    const parts: Reference['parts'] = [];
    for (; ; index += 2) {
      const name = identifierOf(tokens[index]);
      if (name !== undefined) parts.push({ name, start: tokens[index]?.start ?? 0 });
      if (name === undefined || tokens[index + 1]?.text !== '.' || !identifierOf(tokens[index + 2])) break;
    }
    const [call, opening, next] = [tokens[first - 2], tokens[first - 1], tokens[index + 1]];
    if (parts.length === 0 || next?.text === '(' || opening?.text === '.') continue;
    const isMeasure =
      MEASURE_CALLS.includes(call?.upper ?? '') &&
      opening?.text === '(' &&
      next?.text === ')' &&
      tokens[first - 3]?.text !== '.';
    const [from, to] = isMeasure ? [call, next] : [tokens[first], tokens[index]];
    references.push({ parts, start: from?.start ?? 0, end: to?.end ?? 0, isMeasure });
  }
  return references;
}

/** The text with a constant in place of each reference. Its length stays, and so do the positions of problems. */
export function withoutReferences(text: string, references: readonly Reference[]): string {
  let result = '';
  for (const { start, end } of references) result += text.slice(result.length, start) + '(0)'.padEnd(end - start);
  return result + text.slice(result.length);
}
