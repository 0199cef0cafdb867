import { codeTokens, type Token } from '../../formats/sql/tokens';
import { unique } from '../../model/common/text';
import { sqlMeaning } from './meaning';

/** What can be told of the statements of a job and the files of a pipeline, which nothing else checks. */

export interface Statement {
  meaning: string;
  /** As written, on one line. */
  text: string;
  mayWiden: boolean;
  mayDelete: boolean;
}

/** By their first word. A statement that is in none of the three lists may do anything. */
const INERT = ['OPTIMIZE', 'ANALYZE', 'REFRESH', 'COMMENT', 'REVOKE'];
const ONLY_DELETES = ['TRUNCATE', 'DELETE', 'VACUUM'];
const KEEPS_ROWS = ['SELECT', 'WITH', 'VALUES', 'SHOW', 'DESCRIBE', 'INSERT', 'COPY', 'CREATE', 'GRANT', 'DECLARE'];
/** These words make even one of `KEEPS_ROWS` delete. */
const DELETING = ['OVERWRITE', 'REPLACE', 'DELETE', 'UPDATE', 'MERGE'];

export function statementsOf(sql: string): Statement[] {
  const parted: Token[][] = [[]];
  for (const token of codeTokens(sql)) {
    if (token.text === ';') parted.push([]);
    else parted.at(-1)?.push(token);
  }
  return parted.flatMap((tokens) => {
    const [first] = tokens;
    if (!first) return [];
    const text = sql.slice(first.start, tokens.at(-1)?.end);
    const overwrites =
      first.upper !== 'GRANT' &&
      tokens.some(({ upper }, index) => DELETING.includes(upper) && tokens[index + 1]?.text !== '(');
    const isInert = INERT.includes(first.upper);
    return {
      meaning: sqlMeaning(text),
      text: text.replace(/\s+/g, ' '),
      mayWiden: !isInert && !ONLY_DELETES.includes(first.upper),
      mayDelete: !isInert && (overwrites || !KEEPS_ROWS.includes(first.upper)),
    };
  });
}

interface File {
  name: string;
  text: string;
}

const PYTHON_STRING = /("""(?:\\[^]|[^\\])*?"""|'''(?:\\[^]|[^\\])*?'''|"(?:\\[^]|[^"\\\n])*"|'(?:\\[^]|[^'\\\n])*')/;
/** A string, which stays, or the comments and blank lines at the end of a line. */
const PYTHON_TEXT = new RegExp(`${PYTHON_STRING.source}|(?:[ \\t]*(?:#.*)?\\r?\\n)+`, 'g');
/** Comments that a notebook or Python acts on. */
const DIRECTIVES = /^\s*(?:#|--).*(?:MAGIC|COMMAND|notebook source|coding[:=]).*/gm;

function codeOf({ name, text }: File): string {
  if (name.endsWith('.sql')) return sqlMeaning(text);
  return `\n${text}\n`.replace(PYTHON_TEXT, (_, literal?: string) => literal ?? '\n');
}

/** A file without its comments and blank lines. */
export function fileMeaning(file: File): string {
  return JSON.stringify([codeOf(file), file.text.match(DIRECTIVES)]);
}

const SQL_TABLE =
  /\bCREATE (?:OR REFRESH )?(?:PRIVATE )?(?:STREAMING |LIVE |MATERIALIZED )*(?:TABLE|VIEW) (\S+(?: \. \S+)*)/g;
const PYTHON_TABLE =
  /@\w+\.(?:table|materialized_view)\b([^]*?)\bdef\s+(\w+)|\.create_streaming_table\(\s*(?:name\s*=\s*)?["']([^"']+)/g;

/** The tables that a file plainly defines. */
export function tablesIn(file: File): string[] {
  const found = file.name.endsWith('.sql')
    ? [...codeOf(file).matchAll(SQL_TABLE)].map(([, table = '']) => table.replaceAll(' . ', '.'))
    : [...codeOf(file).matchAll(PYTHON_TABLE)].map(
        ([, options = '', defined, streaming = '']) =>
          /\bname\s*=\s*["']([^"']+)/.exec(options)?.[1] ?? defined ?? streaming,
      );
  return unique(found.map((table) => table.toLowerCase()));
}
