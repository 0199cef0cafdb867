import { printable } from '../../governance/reports/problems';
import { place } from '../../model/source/file';
import { type Check, checkEnvironment, checkTerraform } from '../../workspace/doctor';
import { CANNOT_RUN, command, type CommonOptions, compiled, FINDINGS, write } from '../shared/command';
import { connect, endProgress } from '../shared/live';
import { trial } from '../shared/trial';

type Result = Check & { env?: string };

/** A check that passes is only counted, except those of Terraform and of the sign-in, whose messages are worth reading. */
function text(checks: readonly Result[]): string {
  const shown = checks.filter(({ status, code }) => status !== 'ok' || code === 'terraform' || code === 'sign-in');
  const lines = shown.flatMap(({ status, code, env, message, at, fix }) => {
    const subject = env ? `${code} in ${env}` : code;
    const where = at ? `  [${place(at.location)}]` : '';
    const line = `${status} ${subject}: ${message.replace(/\s+/g, ' ')}${where}`;
    return fix ? [line, `  fix: ${fix}`] : [line];
  });
  const counts = ['ok', 'failed', 'unknown', 'skipped'].map(
    (status) => `${checks.filter((check) => check.status === status).length} ${status}`,
  );
  return `${[...lines, '', counts.join(', ')].map(printable).join('\n')}\n`;
}

export const doctor = command('doctor', 'check Terraform, sign-in, principals, unmanaged objects and every query', [
  'text',
  'json',
])
  .option('--trial <schema>', 'instead, try what is believed of Databricks in a new schema, and remove that')
  .action(async (options: CommonOptions & { format: string; trial?: string }) => {
    const { estates } = compiled(options);
    if (options.trial !== undefined) return trial(estates, options.trial, options);
    const checks: Result[] = [await checkTerraform()];
    for (const estate of estates) {
      for (const check of await checkEnvironment(estate, () => connect(estate))) {
        checks.push({ env: estate.environment, ...check });
      }
    }
    endProgress();
    const has = (status: Check['status']): boolean => checks.some((check) => check.status === status);
    write(
      options,
      options.format === 'json'
        ? { checks: checks.map(({ at, ...check }) => ({ ...check, ...at?.location })), partial: has('unknown') }
        : text(checks),
    );
    process.exitCode = has('failed') ? FINDINGS : has('unknown') ? CANNOT_RUN : 0;
  });
