import { planStacks } from '../../constructs/stacks/split';
import { command, type CommonOptions, compiled, write } from '../shared/command';

interface Options extends CommonOptions {
  format: 'text' | 'json';
}

export const stacks = command('stacks', 'list the stacks, in the order in which to apply them', [
  'text',
  'json',
]).action((options: Options) => {
  const all = compiled(options).estates.flatMap((estate) =>
    planStacks(estate).stacks.map(({ name, needs }) => ({ env: estate.environment, name, needs })),
  );
  write(options, options.format === 'json' ? { stacks: all } : all.map(({ name }) => `${name}\n`).join(''));
});
