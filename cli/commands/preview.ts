import fs from 'node:fs';
import path from 'node:path';
import { fileName, GENERATOR } from '../../authoring/preview/file';
import { asOfDate } from '../../compiler';
import { printable } from '../../governance/reports/problems';
import { listed, quoted, suggest, unique } from '../../model/common/text';
import type { Estate } from '../../model/estate';
import type { Dashboard } from '../../model/kinds/dashboard';
import { UsageError } from '../../model/problems';
import { command, type CommonOptions, compiled, write } from '../shared/command';

/** Each dashboard as the first environment that has it gives it. */
function chosen(estates: Estate[], names: string[]): { dashboard: Dashboard; environment: string }[] {
  const known = unique(estates.flatMap(({ dashboards }) => [...dashboards.keys()]));
  if (known.length === 0) {
    const environments = estates.map(({ environment }) => environment);
    throw new UsageError(`there are no dashboards in ${listed(environments, 'or')}`);
  }
  return (names.length > 0 ? unique(names) : known).map((name) => {
    for (const { dashboards, environment } of estates) {
      const dashboard = dashboards.get(name);
      if (dashboard) return { dashboard, environment };
    }
    throw new UsageError(`there is no dashboard ${quoted(name)}; ${suggest(name, known)}`);
  });
}

export const preview = command('preview', 'draw dashboards as HTML pages, on made-up values')
  .argument('[name...]', 'the dashboards to draw (default: all)')
  .option('-o, --output <dir>', 'the folder for the pages', 'preview')
  .action(async (names: string[], options: CommonOptions & { output: string }) => {
    const asOf = asOfDate(options);
    const { estates } = compiled({ ...options, asOf });
    const pages = chosen(estates, names).map((page) => ({
      ...page,
      file: path.join(options.output, fileName(page.dashboard.name)),
    }));
    const foreign = pages.find(({ file }) => fs.existsSync(file) && !fs.readFileSync(file, 'utf8').includes(GENERATOR));
    if (foreign) {
      throw new UsageError(`${foreign.file} exists and is not a preview; move it, or choose a folder with -o`);
    }
    if (estates.length > 1) {
      console.error('Each dashboard is drawn for the first environment that has it. Choose another with --env.');
    }
    const { previewHtml } = await import('../../authoring/preview/page.js');
    for (const { dashboard, environment, file } of pages) {
      write({ output: file }, previewHtml(dashboard, environment, asOf));
      console.log(printable(`${file}: ${dashboard.title} (${environment})`));
    }
  });

for (const option of preview.options) {
  if (option.long === '--env') option.description = 'one environment (default: the first that has the dashboard)';
  if (option.long === '--as-of') option.description = 'the day on which made-up dates end (default: today)';
}
