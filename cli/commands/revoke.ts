import { printable } from '../../governance/reports/problems';
import { UsageError } from '../../model/problems';
import { revokeUndeclared } from '../../workspace/drift/revoke';
import { command, type CommonOptions, compiled } from '../shared/command';
import { connect, endProgress } from '../shared/live';

export const revoke = command('revoke', 'revoke, in the live workspace, what the specs do not give on one object')
  .argument('<name>', 'the object, as drift names it')
  .action(async (name: string, options: CommonOptions) => {
    const [estate, second] = compiled(options).estates;
    if (!estate || second) throw new UsageError('name one environment with --env');
    const revoked = await revokeUndeclared(estate, name, connect(estate));
    endProgress();
    console.log(
      revoked.map((what) => printable(`revoked ${what} on ${name}`)).join('\n') || 'there was nothing to revoke',
    );
  });
