import { loadSources } from '../compiler/load';
import { hasErrors } from '../compiler/problems';
import { githubAnnotations, problemJson, problemReport, sarif } from '../formats/problems';
import { check } from '../governance/check';
import { colorFor, command, type CommonOptions, FINDINGS, version, write } from './command';

interface Options extends CommonOptions {
  format: 'text' | 'json' | 'sarif' | 'github';
  strict?: boolean;
}

function run(options: Options): void {
  const { problems, estates } = check(loadSources(options.specs), options);
  const formats = {
    text: () => problemReport(problems, colorFor(options), estates.length),
    json: () => ({ problems: problems.map(problemJson) }),
    sarif: () => sarif(problems, version()),
    github: () => githubAnnotations(problems),
  };
  write(options, formats[options.format]());
  const fails = hasErrors(problems) || (options.strict && problems.some(({ severity }) => severity === 'warning'));
  process.exitCode = fails ? FINDINGS : 0;
}

export const validate = command('validate', 'check the specs, offline', ['text', 'json', 'sarif', 'github'])
  .option('--strict', 'fail on warnings too')
  .action(run);
