import { ask, type Question } from '../../governance/access/question';
import { accessText } from '../../governance/reports/access';
import { command, type CommonOptions, compiled, write } from '../shared/command';
import { goLive, LIVE_OPTION } from '../shared/live';

export const access = command('access', 'show who can do what, and through which grants', ['text', 'json'])
  .option(
    '--principal <name>',
    'a group, service principal or e-mail address; repeat it for someone who is all of them',
    (name, earlier: string[] | undefined) => [...(earlier ?? []), name],
  )
  .option('--securable <name>', 'a name, its last parts, or a pattern; table.column asks who reads it in the clear')
  .option(...LIVE_OPTION)
  .action(async (options: CommonOptions & Question & { format: string; live?: boolean }) => {
    const checked = compiled(options);
    if (options.live) await goLive(checked);
    const report = ask(checked.estates, options);
    write(options, options.format === 'json' ? report : accessText(report));
  });
