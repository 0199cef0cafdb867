import { ask, type Question } from '../governance/question';
import { accessText } from '../governance/reports/access';
import { command, type CommonOptions, compiled, write } from './command';

export const access = command('access', 'show who can do what, and through which grants', ['text', 'json'])
  .option('--principal <name>', 'one group, service principal or e-mail address')
  .option('--securable <name>', 'a name, its last parts, or a pattern')
  .action((options: CommonOptions & Question & { format: string }) => {
    const report = ask(compiled(options).estates, options);
    write(options, options.format === 'json' ? report : accessText(report));
  });
