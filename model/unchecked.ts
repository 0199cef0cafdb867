import { LIMITS } from './limits';
import type { Origin } from './source/origin';

/** The way past Lakeform's own lists: `unchecked` before a word passes it on to Databricks. */

export type Unchecked = `unchecked ${string}`;

/** A value or function that is passed on. A privilege or permission level is not listed, since its grant holds it. */
export interface PassedOn {
  /** Such as `format ICEBERG`. */
  what: string;
  /** The name of the object that has it. */
  subject?: string;
  at: Origin;
}

export const UNCHECKED = /^unchecked +/;

export function unchecked(word: string): Unchecked {
  return `unchecked ${word}`;
}

/** What follows the mark. Undefined when there is no mark. */
export function markedWord(written: unknown): string | undefined {
  return typeof written === 'string' && UNCHECKED.test(written) ? written.replace(UNCHECKED, '').trim() : undefined;
}

/** A word goes into SQL and Terraform unquoted, so it holds nothing that either would act on, not even `--`. */
export function isPlainWord(word: string): boolean {
  return /^[a-z\d]\w*(-\w+)*$/i.test(word);
}

export const PLAIN_WORD_HINT = 'after unchecked, write one word of letters, digits, _ and -';

/**
 * A SQL type of any name, in the server's spelling. Undefined unless it is words in brackets that pair up, with no two
 * words in a row, so that no clause and no further column can follow the type.
 */
export function plainType(written: string): string | undefined {
  const type = (written.match(/\w+|\S/g) ?? [])
    .map((token, index, all) => (all[index + 1] === ':' ? token : token.toLowerCase()))
    .join(' ')
    .replace(/ ?([<>(),:]) ?/g, '$1');
  // The innermost brackets go in each round, and one word must be left.
  let rest = type.replace(/(?<=[<,])\w+:/g, '');
  for (let depth = 0; depth < LIMITS.nesting && /\W/.test(rest); depth++) {
    rest = rest.replace(/(?<=\w)(<\w+(,\w+)*>|\(\w+(,\w+)*\))(?=[,>]|$)/g, '');
  }
  return /^[a-z]\w*$/.test(rest) ? type : undefined;
}
