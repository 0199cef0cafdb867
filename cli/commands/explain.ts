import { explain as explainName, explainable, type Explanation } from '../../governance/objects/explain';
import { explanationText } from '../../governance/reports/explain';
import { didYouMean, quoted } from '../../model/common/text';
import type { Estate } from '../../model/estate';
import { UsageError } from '../../model/problems';
import { command, type CommonOptions, compiled, write } from '../shared/command';

export function explanations(estates: Estate[], name: string): Explanation[] {
  const found = estates.flatMap((estate) => explainName(estate, name));
  if (found.length > 0) return found;
  const names = estates.flatMap(explainable).map((full) => full.split('.').slice(-name.split('.').length).join('.'));
  throw new UsageError(
    `nothing is called ${quoted(name)}; ${didYouMean(name, names) ?? 'name an object, or table.column'}`,
  );
}

export const explain = command('explain', 'show an object as resolved, what it reads and what reads it', [
  'text',
  'json',
])
  .argument('<name>', 'an object or table.column; the last parts of a name are enough')
  .action((name: string, options: CommonOptions & { format: string }) => {
    const objects = explanations(compiled(options).estates, name);
    write(options, options.format === 'json' ? { objects } : objects.map(explanationText).join('\n'));
  });
