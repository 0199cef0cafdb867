import { InvalidArgumentError } from 'commander';
import { review } from '../../constructs/stacks/touched';
import { diffEstates } from '../../governance/diff';
import { diffMarkdown, diffText } from '../../governance/reports/diff';
import { command, type CommonOptions, compiled, FINDINGS, write } from '../shared/command';
import { baseEstates } from '../shared/git-base';

const GATES = ['widened', 'destructive', 'weakened'] as const;

type Gate = (typeof GATES)[number];

interface Options extends CommonOptions {
  base: string;
  format: 'text' | 'markdown' | 'json' | 'stacks';
  failOn?: Gate[];
}

function gates(value: string, earlier: Gate[] = []): Gate[] {
  const words = value.split(',').map((word) => word.trim());
  if (!words.every((word): word is Gate => GATES.some((gate) => gate === word))) {
    throw new InvalidArgumentError('Use widened, destructive or weakened, or several with commas between them.');
  }
  return [...earlier, ...words];
}

export const diff = command('diff', 'review a change: who gains or loses what, and what is deleted', [
  'text',
  'markdown',
  'json',
  'stacks',
])
  .requiredOption('--base <ref-or-dir>', 'the git commit or folder to compare with')
  .option('--fail-on <kinds>', 'exit 1 when the change is: widened, destructive, weakened', gates)
  .action((options: Options) => {
    const { estates } = compiled(options);
    const base = baseEstates(options.base, options.specs, options);
    // A summary names stacks only where there is a split, and planning them takes a fifth of the time.
    const isSummary = options.format === 'text' || options.format === 'markdown';
    const needsStacks = !isSummary || [...base.estates, ...estates].some(({ split }) => split);
    const result = (needsStacks ? review : diffEstates)(base.estates, estates, base.errors);
    const formats = {
      text: diffText,
      markdown: diffMarkdown,
      json: () => result,
      stacks: () => (result.stacks ?? []).map(({ name, gone }) => (gone ? '' : `${name}\n`)).join(''),
    };
    write(options, formats[options.format](result));
    if (options.failOn?.some((gate) => result[gate])) process.exitCode = FINDINGS;
  });
