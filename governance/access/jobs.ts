import { codeTokens, dottedNames, type Token } from '../../formats/sql/tokens';
import { groupBy, unique } from '../../model/common/text';
import { type DataObject, type Estate, securables } from '../../model/estate';
import type { Job } from '../../model/kinds/job';
import { isDotted, shortName } from '../../model/names';
import { storedAt } from './files';
import { once } from './once';

/** What the SQL tasks of a job may do. They are not parsed, so this goes by the names and the paths in them. */
export interface JobSql {
  job: Job;
  /** A schema stands for an object in it that the specs do not declare. */
  writes: DataObject[];
  /** What it names anywhere but as the target of a write. */
  reads: DataObject[];
  /** What it grants on, hands over or renames. */
  grantsOn: DataObject[];
  /** What it may take a filter, mask or tag from, and the functions that it defines anew. */
  alters: DataObject[];
  /** It works out a name or a statement, calls a procedure, or writes where the specs do not know the readers. */
  isOpaque: boolean;
}

/** The words that stand before the target of a write. */
const WRITE =
  / (?:(?<!then )(?:insert(?: into| overwrite(?: local)?(?: directory)?)?(?: table)?|update)|into|(?:create(?: \w+){0,4}?|replace|alter(?: materialized| streaming)?) (?:table|view|function)(?: if not exists)?)$/;
/** A word that follows those, and is no target yet. */
const NO_TARGET = /^(into|overwrite|local|directory|table|if)$/;
const TEMPORARY = / temp(orary)? (table|view|function)( if not exists)?$/;
/** After these a name of one part may be that of an object, and not only of a column. */
const BEFORE_NAME = / (from|join|using|table|view|on|clone|stream|schema|database|catalog|volume|function|,|\()$/;
const OPAQUE = /( execute immediate| identifier \( (?!string \)(?! \.))|(^| begin| then| do) call )/;
const HANDS_OVER = /(^| )(grant |alter .* (owner|rename) to )/;
const UNGUARDS = /(^| )alter .* (mask|row filter|tags?) |(^| )(un)?set tag |(^| )(drop|replace) (policy|function) /;

const byShortName = once((estate: Estate) =>
  groupBy(
    securables(estate).filter(({ kind }) => isDotted(kind)),
    ({ name }) => shortName(name),
  ),
);

/** A name that is not in full stands for all that end with it, since USE may have chosen any schema. */
function called(estate: Estate, name: string): DataObject[] {
  return (byShortName(estate).get(shortName(name)) ?? []).filter((object) => `.${object.name}`.endsWith(`.${name}`));
}

function isContainer({ kind }: DataObject): boolean {
  return kind === 'catalog' || kind === 'schema';
}

interface Piece {
  /** A name in lower case, a symbol, or the word `string`. */
  word: string;
  name?: string;
  path?: string;
}

/** A string may name a table, as in IDENTIFIER and table_changes, or a path. */
function piecesOf(tokens: readonly Token[]): Piece[] {
  const names = new Map(dottedNames(tokens).map(({ start, name }) => [start, name]));
  return tokens.flatMap(({ kind, text, start }, index): Piece | [] => {
    const name = names.get(start);
    const inner = kind === 'string' ? text.slice(text.search(/['"]/) + 1, -1) : text.slice(1, -1);
    if ((kind === 'string' || kind === 'name') && /^(\/|\w+:\/)./.test(inner)) return { word: 'string', path: inner };
    if (kind === 'string') return { word: 'string', name: inner.replace(/[`\s]/g, '').toLowerCase() };
    // In delta.`/path`, the path is a piece of its own.
    if (name !== undefined) return /[/:]/.test(name) ? [] : { word: name, name };
    return kind === 'word' || kind === 'name' || (text === '.' && tokens[index - 1]?.text !== ')')
      ? []
      : { word: text };
  });
}

function statementsOf(job: Job): Piece[][] {
  const statements: Piece[][] = [[]];
  for (const piece of job.tasks.flatMap((task) => ('sql' in task ? piecesOf(codeTokens(`${task.sql}\n;`)) : []))) {
    if (piece.word === ';') statements.push([]);
    else statements.at(-1)?.push(piece);
  }
  return statements;
}

function sqlOf(estate: Estate, job: Job): JobSql {
  const found: JobSql = { job, writes: [], reads: [], grantsOn: [], alters: [], isOpaque: false };
  const temporary = new Set<string | undefined>();
  for (const pieces of statementsOf(job)) {
    const words = pieces.map(({ word }) => word);
    const whole = `${words.join(' ')} `;
    const [handsOver, unguards] = [HANDS_OVER.test(whole), UNGUARDS.test(whole)];
    found.isOpaque ||= OPAQUE.test(` ${whole}`) || words[0] === 'call';
    pieces.forEach(({ word, name, path }, index) => {
      const before = ` ${words.slice(Math.max(0, index - 10), index).join(' ')}`.replace(/ identifier \($/, '');
      const isTarget = WRITE.test(before) && !NO_TARGET.test(word) && word !== 'identifier';
      const mayName = name !== undefined && (name.includes('.') || isTarget || BEFORE_NAME.test(before));
      const named = path !== undefined ? storedAt(estate, path) : mayName ? called(estate, name) : [];
      const data = named.filter((object) => !isContainer(object));
      if (handsOver) found.grantsOn.push(...named);
      if (unguards) found.alters.push(...named);
      if (handsOver || (name ?? path) === undefined) return;
      if (!isTarget) found.reads.push(...data);
      else if (TEMPORARY.test(before)) temporary.add(name);
      else {
        const schema = estate.schemas.get(/^([^.]+\.[^.]+)\./.exec(name ?? '')?.[1] ?? '');
        const targets = data.length > 0 || !schema ? data : [schema];
        found.writes.push(...targets);
        found.isOpaque ||= targets.length === 0 && !temporary.has(name);
      }
    });
  }
  const { writes, reads, grantsOn, alters } = found;
  return { ...found, writes: unique(writes), reads: unique(reads), grantsOn: unique(grantsOn), alters: unique(alters) };
}

export const jobSql = once((estate: Estate): JobSql[] => [...estate.jobs.values()].map((job) => sqlOf(estate, job)));
