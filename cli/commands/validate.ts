import { asOfDate, type Sources } from '../../compiler';
import { checkSpecs } from '../../constructs/check';
import { githubAnnotations, problemJson, problemReport, sarif } from '../../governance/reports/problems';
import { hasErrors } from '../../model/problems';
import { colorFor, command, type CommonOptions, FINDINGS, version, write } from '../shared/command';
import { watch } from '../shared/watch';

interface Options extends CommonOptions {
  format: 'text' | 'json' | 'sarif' | 'github';
  strict?: boolean;
  watch?: boolean;
}

/** Writes the result, and gives the exit code. */
function report(options: Options, sources?: Sources): number {
  const { problems, estates } = checkSpecs(options, sources);
  const formats = {
    text: () => problemReport(problems, colorFor(options), estates.length),
    json: () => ({ problems: problems.map(problemJson) }),
    sarif: () => sarif(problems, version()),
    github: () => githubAnnotations(problems),
  };
  write(options, formats[options.format]());
  const fails = hasErrors(problems) || (options.strict && problems.some(({ severity }) => severity === 'warning'));
  return fails ? FINDINGS : 0;
}

export const validate = command('validate', 'check the specs, offline', ['text', 'json', 'sarif', 'github'])
  .option('--strict', 'fail on warnings too')
  .option('--watch', 'check again whenever a spec, or a file that one names, is saved')
  .action(async (options: Options) => {
    // No save could mend a wrong date, so it is refused before the watch begins.
    asOfDate(options);
    if (options.watch) await watch(options, (sources) => report(options, sources));
    else process.exitCode = report(options);
  });
