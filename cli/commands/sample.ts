import { setFlagsFromString } from 'node:v8';
import { InvalidArgumentError, Option } from 'commander';
import { type Sample, sampleTables } from '../../authoring/sample';
import { sampleCsv } from '../../authoring/sample/csv';
import { sampledColumns } from '../../authoring/sample/plan';
import { corruptionLines } from '../../authoring/sample/report';
import { sampleSql } from '../../authoring/sample/sql';
import { asOfDate } from '../../compiler';
import { printable } from '../../governance/reports/problems';
import { didYouMean, listed, plural, quoted, unique } from '../../model/common/text';
import type { Estate } from '../../model/estate';
import { matchesPattern } from '../../model/names';
import { UsageError } from '../../model/problems';
import { command, type CommonOptions, compiled } from '../shared/command';
import { writeNewFiles } from '../shared/new-files';

interface Options extends CommonOptions {
  format: 'csv' | 'sql';
  rows?: { pattern?: string; count: number }[];
  seed: string;
  corrupt?: number;
  force?: boolean;
}

const DEFAULT_ROWS = 100;

function addRows(written: string, earlier: Options['rows'] = []): Options['rows'] {
  const [, pattern, count] = /^(?:(.+)=)?(\d{1,9})$/.exec(written) ?? [];
  if (count === undefined) throw new InvalidArgumentError('Write a whole number, as in 500 or orders=500.');
  return [...earlier, { pattern, count: Number(count) }];
}

function parseRate(written: string): number {
  const [, number, percent] = /^(\d+\.?\d*|\.\d+)(%?)$/.exec(written) ?? [];
  const rate = Number(number) / (percent ? 100 : 1);
  if (!(rate <= 1)) throw new InvalidArgumentError('Write a share from 0 to 1, as in 0.05 or 5%.');
  return rate;
}

function say(line: string): void {
  console.error(printable(line));
}

/** Made-up rows belong in an environment that is not protected. */
function chooseEstate(estates: Estate[]): Estate {
  const [estate] = [...estates.filter(({ protect }) => !protect), ...estates] as [Estate, ...Estate[]];
  if (estates.length > 1) say(`sampling the environment ${estate.environment}; pass --env for another`);
  return estate;
}

function tablesCalled({ tables }: Estate, written: string): string[] {
  const pattern = written.toLowerCase();
  const ending = (name: string): string => name.split('.').slice(-pattern.split('.').length).join('.');
  const found = [...tables.keys()].filter((name) => matchesPattern(pattern, ending(name)));
  if (found.length > 0) return found;
  const hint = didYouMean(pattern, [...tables.keys()].map(ending)) ?? 'name a declared table; views get no rows';
  throw new UsageError(`no table is called ${quoted(written)}; ${hint}`);
}

function chooseTables(estate: Estate, written: string[]): string[] {
  const named = written.length > 0 ? written.flatMap((name) => tablesCalled(estate, name)) : estate.tables.keys();
  const tables = unique(named).filter((name) => {
    const columns = sampledColumns(estate, name);
    if (typeof columns === 'string') say(`${name}: gets no rows, since ${columns}`);
    return typeof columns !== 'string';
  });
  if (tables.length === 0) throw new UsageError('there is no table to sample');
  return tables;
}

/** The last `--rows` that names the table, or else the last that names none. */
function rowCounts(estate: Estate, given: Options['rows'] = []): (table: string) => number {
  const named = new Map(
    given.flatMap(({ pattern, count }) => (pattern ? tablesCalled(estate, pattern) : []).map((name) => [name, count])),
  );
  return (table) => named.get(table) ?? given.findLast(({ pattern }) => !pattern)?.count ?? DEFAULT_ROWS;
}

/** SQL files are numbered, so that running them in the order of their names loads parents first. */
function fileName({ table }: Sample, format: string, depth: number): string {
  const name = table.name.replace(/[<>:"|]/g, encodeURIComponent);
  return `${format === 'sql' ? `${String(depth).padStart(2, '0')}-` : ''}${name}.${format}`;
}

function run(written: string[], options: Options): void {
  const { format, output, corrupt } = options;
  const asOf = asOfDate(options);
  const estate = chooseEstate(compiled({ ...options, asOf }).estates);
  const tables = new Set(chooseTables(estate, written));
  if (format === 'csv' && output === undefined && tables.size > 1) {
    throw new UsageError(
      `a CSV holds one table, and there are ${tables.size}; name one, or pass -o FOLDER or --format sql`,
    );
  }
  // A check's pattern may take for ever on text that nearly matches it.
  setFlagsFromString('--enable-experimental-regexp-engine-on-excessive-backtracks');
  const samples = sampleTables(estate, {
    ...options,
    asOf,
    tables: [...tables],
    rows: rowCounts(estate, options.rows),
  });
  const byName = new Map(samples.map((made) => [made.table.name, made]));
  const [files, depths] = [new Map<string, string>(), new Map<string, number>()];
  const lines: string[] = [];
  for (const [name, made] of byName) {
    const parents = unique(made.references.map(({ parent }) => parent));
    const depth = 1 + Math.max(0, ...parents.map((parent) => depths.get(parent) ?? 0));
    depths.set(name, depth);
    if (!tables.has(name)) continue;
    const { text, notes } = format === 'csv' ? sampleCsv(made) : sampleSql(made, byName);
    const absent = parents.filter((parent) => !tables.has(parent));
    if (absent.length > 0) notes.push(`points at rows of ${listed(absent)}, which the same options give`);
    files.set(fileName(made, format, depth), text);
    lines.push(...[...made.notes, ...notes].map((note) => `${name}: ${note}`), ...corruptionLines(made));
  }
  const whole = samples.filter(({ table, broken }) => corrupt && tables.has(table.name) && broken.length === 0);
  if (whole.length > 0) {
    lines.push(`nothing to break in ${listed(whole.map(({ table }) => table.name))}: no check that could be read`);
  }
  if (output === undefined) for (const text of files.values()) process.stdout.write(text);
  else {
    lines.push(
      `wrote ${plural(writeNewFiles(output, files, options.force).length, 'file')} to ${output}, as of ${asOf}`,
    );
  }
  lines.forEach(say);
}

export const sample = command('sample', 'write made-up rows for the declared tables')
  .argument('[tables...]', 'the last parts of a name are enough, and * stands for any text (default: all)')
  .addOption(new Option('--format <format>', 'the form of the rows').choices(['csv', 'sql']).default('csv'))
  .option('-o, --output <folder>', 'write a file for each table (default: standard output)')
  .option('--force', 'overwrite files that exist with other content')
  .option('--rows <[table=]count>', `the rows in each table, or in one; repeatable (default: ${DEFAULT_ROWS})`, addRows)
  .option('--seed <text>', 'the same seed and date give the same rows', '1')
  .option('--corrupt <rate>', 'the share of rows that break a check, as in 0.05 or 5%', parseRate)
  .action(run);

const OWN_MEANINGS: Record<string, string> = {
  '--env': 'the environment (default: the first that is not protected, or else the first)',
  '--as-of': 'the date that times lead up to (default: today)',
};
for (const option of sample.options) option.description = OWN_MEANINGS[option.long ?? ''] ?? option.description;
