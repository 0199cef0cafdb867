import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { InvalidArgumentError } from 'commander';
import { importSpecs, isOwnFile } from '../../authoring/import/workspace';
import { compile, type Compiled, keysOf, loadSources, projectFile } from '../../compiler';
import { printable, SpecError } from '../../governance/reports/problems';
import { UsageError } from '../../model/problems';
import { type Include, INCLUDES } from '../../workspace/live/content-snapshot';
import { takeSnapshot } from '../../workspace/live/snapshot';
import { command, type CommonOptions, FINDINGS } from '../shared/command';
import { connect, endProgress } from '../shared/live';
import { writeNewFiles } from '../shared/new-files';

interface Options extends CommonOptions {
  catalog: string;
  only?: string;
  include?: Include[];
  managed?: boolean;
  warehouse?: string;
  var?: string;
  profile?: string;
  columnTags: boolean;
  force?: boolean;
}

function includes(value: string): Include[] {
  const words =
    value === 'all' ? keysOf(INCLUDES) : value.split(',').map((word) => word.trim().replace(/^genie.spaces$/, 'genie'));
  if (!words.every((word): word is Include => Object.hasOwn(INCLUDES, word))) {
    throw new InvalidArgumentError('Use alerts, dashboards, genie or all.');
  }
  return words;
}

/** Compiles a copy of the project, without the files that the import may replace and with those that it would add. */
function compileWith(
  options: Options,
  added: ReadonlyMap<string, string>,
  isReplaced: (name: string) => boolean,
): Compiled {
  const copy = fs.mkdtempSync(path.join(os.tmpdir(), 'lakeform-import-'));
  try {
    const filter = (source: string): boolean => {
      const name = path.relative(options.specs, source).split(path.sep).join('/');
      return !isReplaced(name) && !/(^|\/)(\.|node_modules$|cdktf\.out$)/.test(name);
    };
    if (fs.existsSync(options.specs)) {
      fs.cpSync(options.specs, copy, { recursive: true, verbatimSymlinks: true, filter });
    }
    writeNewFiles(copy, added, true);
    return compile(loadSources(copy, options.specs), options);
  } finally {
    fs.rmSync(copy, { recursive: true, force: true });
  }
}

async function run(options: Options): Promise<void> {
  const selection = {
    catalog: options.catalog.toLowerCase(),
    only: options.only?.toLowerCase(),
    include: options.include ?? [],
    columnTags: options.columnTags,
  };
  const isReplaced = (name: string): boolean => isOwnFile(name, selection);
  const [known, second] = projectFile(options.specs) ? compileWith(options, new Map(), isReplaced).estates : [];
  if (second) {
    throw new UsageError('the project has several environments; name the one that holds this catalog with --env');
  }
  if (!known && projectFile(options.specs)) throw new UsageError('lakeform.yaml has errors; run validate');
  const reader = connect({ host: known?.host, profile: options.profile ?? known?.profile });
  const snapshot = await takeSnapshot(selection, reader);
  const catalogVariables =
    options.var === undefined ? undefined : { [options.var.replace(/=.*/s, '')]: selection.catalog };
  const choices = {
    ...selection,
    managed: options.managed ?? false,
    warehouse: options.warehouse,
    known,
    catalogVariables,
  };
  const errorsOf = (files: ReadonlyMap<string, string>): Compiled['problems'] =>
    compileWith(options, files, isReplaced).problems.filter(({ severity }) => severity === 'error');
  const { files, notes } = await importSpecs(snapshot, choices, reader, errorsOf);
  endProgress();
  const written = writeNewFiles(options.specs, files, options.force);
  const lines = [
    ...written.map((file) => `wrote ${file}`),
    ...notes.map((note) => `not expressed: ${note}`),
    ...reader.gaps.map(({ what, reason }) => `not read: ${what}: ${reason}`),
    ...(reader.gaps.length > 0
      ? ['The import is partial. Where grants could not be read, the specs leave them alone.']
      : []),
  ];
  console.log(lines.map(printable).join('\n') || 'the specs cover all of it already');
  const errors = compile(loadSources(options.specs), options).problems.filter(({ severity }) => severity === 'error');
  if (errors.length > 0) throw new SpecError(errors);
  if (reader.gaps.length > 0) process.exitCode = FINDINGS;
}

export const importWorkspace = command('workspace', 'write specs for a catalog of the live workspace')
  .requiredOption('--catalog <name>', 'the catalog to read')
  .option('--only <name>', 'one schema or object in it, by its full name')
  .option('--include <kinds>', 'also read those that name the catalog: alerts, dashboards, genie, or all', includes)
  .option('--managed', 'take over tables and views too')
  .option('--warehouse <name-or-id>', "the warehouse for the project's SQL (default: the first serverless one)")
  .option('--var <name>', "write the catalog's name as this variable")
  .option('--profile <name>', 'a profile in ~/.databrickscfg')
  .option('--no-column-tags', "skip columns' tags, which take one call a column")
  .option('--force', 'overwrite files')
  .action(run);
