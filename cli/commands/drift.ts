import path from 'node:path';
import { stackOf, stackOfGrants } from '../../constructs/stacks/layout';
import { allObjects } from '../../model/estate';
import { targetName } from '../../model/names';
import { UsageError } from '../../model/problems';
import { findDrift } from '../../workspace/drift';
import { notifier } from '../../workspace/drift/notify';
import { driftItem, driftLine, type DriftReport, driftSummary, driftText } from '../../workspace/drift/report';
import { CANNOT_RUN, command, type CommonOptions, compiled, FINDINGS, write } from '../shared/command';
import { connect, endProgress } from '../shared/live';

interface Options extends CommonOptions {
  format: 'text' | 'json';
  out: string;
  notify?: string[];
  ping?: boolean;
}

async function run(options: Options): Promise<void> {
  const notifiers = (options.notify ?? []).map((target) => notifier(target, process.env));
  const post = async (message: Parameters<(typeof notifiers)[number]>[0]): Promise<void> => {
    // One that fails must not silence the others.
    const failure = (await Promise.allSettled(notifiers.map((notify) => notify(message)))).find(
      (result) => result.status === 'rejected',
    );
    if (failure) throw failure.reason;
  };
  if (options.ping) {
    if (notifiers.length === 0) throw new UsageError('--ping needs --notify');
    await post({ event: 'ping', summary: 'a test message from lakeform drift.', lines: [] });
    return console.error('sent a test message');
  }
  const report: DriftReport = { drift: [], partial: false, unread: [], outside: [] };
  for (const estate of compiled(options).estates) {
    const env = estate.environment;
    const reader = connect(estate);
    const { findings, outside } = await findDrift(estate, reader);
    const objects = new Map(allObjects(estate).map((object) => [targetName(object), object]));
    for (const finding of findings) {
      const object = objects.get(finding.securable);
      const homeOf = finding.code.startsWith('grant-') ? stackOfGrants : stackOf;
      const stack = object ? homeOf(estate, object) : env;
      report.drift.push(
        driftItem(finding, env, { specs: options.specs, stack: path.join(options.out, 'stacks', stack) }),
      );
    }
    report.unread = report.unread.concat(reader.gaps.map((gap) => ({ env, ...gap })));
    report.outside = report.outside.concat(outside);
  }
  endProgress();
  report.drift.sort((a, b) => Number(b.exposesData) - Number(a.exposesData));
  report.partial = report.unread.length > 0;
  write(options, options.format === 'json' ? report : driftText(report));
  process.exitCode = report.drift.length > 0 ? FINDINGS : report.partial ? CANNOT_RUN : 0;
  await post({ event: 'drift', summary: driftSummary(report), lines: report.drift.map(driftLine), data: report });
}

export const drift = command('drift', 'compare the live workspace with the specs; changes nothing', ['text', 'json'])
  .option('--out <dir>', 'where the stacks are, for the repair commands', 'cdktf.out')
  .option(
    '--notify <target>',
    'post the result to slack, teams or webhook; may repeat',
    (target, earlier: string[] = []) => [...earlier, target],
  )
  .option('--ping', 'only send a test message to each --notify')
  .action(run);
