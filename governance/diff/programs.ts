import { codeTokens, type Token } from '../../formats/sql/tokens';
import { lookup, unique } from '../../model/common/text';
import { sqlMeaning } from './meaning';
import { oneLine } from './values';

/** What can be told of the statements of a job and the files of a pipeline, which nothing else checks. */

export interface Effects {
  mayWiden?: boolean;
  mayDelete?: boolean;
  /** It removes rows or rights, so it widens when it no longer runs. */
  takesAway?: boolean;
}

export interface Statement {
  meaning: string;
  /** As written, on one line. */
  text: string;
  effects: Effects;
}

const SHOWS: Effects = { mayWiden: true };
const DELETES: Effects = { mayDelete: true, takesAway: true };
const ANYTHING: Effects = { mayWiden: true, mayDelete: true, takesAway: true };

/** By their first word. Any other statement may do anything. */
const EFFECTS: Record<string, Effects> = {
  ...{ OPTIMIZE: {}, ANALYZE: {}, REFRESH: {}, COMMENT: {}, REVOKE: { takesAway: true } },
  ...{ TRUNCATE: DELETES, DELETE: DELETES, VACUUM: DELETES },
  ...{ SELECT: SHOWS, WITH: SHOWS, VALUES: SHOWS, SHOW: SHOWS, DESCRIBE: SHOWS, DECLARE: SHOWS, GRANT: SHOWS },
  ...{ INSERT: SHOWS, COPY: SHOWS, CREATE: SHOWS },
};

/** The words that make a statement delete, although its first does not. */
const REWRITES = /\b(OVERWRITE|REPLACE|DELETE|UPDATE|MERGE)\b(?! \()/;
const DELETING: Record<string, RegExp> = { REFRESH: /\bFULL\b/, WITH: REWRITES, INSERT: REWRITES, CREATE: REWRITES };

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
    const words = tokens.flatMap(({ kind, upper }) => (kind === 'string' || kind === 'name' ? [] : upper)).join(' ');
    const usual = lookup(EFFECTS, first.upper) ?? ANYTHING;
    const effects = lookup(DELETING, first.upper)?.test(words) ? { ...usual, mayDelete: true } : usual;
    return { meaning: sqlMeaning(text), text: oneLine(text), effects };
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
  /\bCREATE (?:OR (?:REFRESH|REPLACE) )?(?:PRIVATE )?((?:STREAMING |LIVE )*TABLE|MATERIALIZED VIEW) (\S+(?: \. \S+)*)/g;
const PYTHON_TABLE = /@\w+\.(table|materialized_view)\b([^]*?)\bdef\s+(\w+)|\.create_streaming_(table)(\([^)]*)/g;
const PYTHON_NAME = /(?:^\(\s*|\bname\s*=\s*)["']([^"']+)/;

/** The stored tables that a file plainly defines, each as its type and name. */
export function tablesIn(file: File): string[] {
  const found = file.name.endsWith('.sql')
    ? [...codeOf(file).matchAll(SQL_TABLE)].map(([, type, name = '']) => `${type} ${name.replaceAll(' . ', '.')}`)
    : [...codeOf(file).matchAll(PYTHON_TABLE)].map(
        ([, type, options, defined, plain, given]) =>
          `${type ?? plain} ${PYTHON_NAME.exec(options ?? given ?? '')?.[1] ?? defined ?? 'that it creates'}`,
      );
  return unique(found.map((table) => table.toLowerCase()));
}
