import fs from 'node:fs';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { Option } from 'commander';
import { asOfDate } from '../../compiler';
import { type Audit, auditOf } from '../../governance/reports/audit';
import { auditCsv } from '../../governance/reports/audit-csv';
import { auditHtml } from '../../governance/reports/audit-html';
import { auditJson } from '../../governance/reports/audit-json';
import { auditMarkdown } from '../../governance/reports/audit-markdown';
import { quoted } from '../../model/common/text';
import { UsageError } from '../../model/problems';
import { PACKAGE_ROOT } from '../../package-root';
import { command, type CommonOptions, compiled } from '../shared/command';
import { adviceFor, revisionOf } from '../shared/git-base';
import { printNote, withSpecsAt } from '../shared/git-specs';
import { checkoutOf, dateOf } from '../shared/git-stamp';
import { goLive, LIVE_OPTION } from '../shared/live';

const asset = (name: string): string => fs.readFileSync(path.join(PACKAGE_ROOT, 'dist', 'audit-page', name), 'utf8');

const FORMATS = {
  html: (report: Audit) => auditHtml(report, { script: asset('main.js'), style: asset('style.css') }),
  csv: auditCsv,
  json: auditJson,
  markdown: auditMarkdown,
};

interface Options extends CommonOptions {
  format: keyof typeof FORMATS;
  live?: boolean;
  at?: string;
}

async function auditNow(options: Options): Promise<Audit> {
  const { specs, live } = options;
  const date = asOfDate(options);
  const checked = compiled({ ...options, asOf: date });
  const checkout = checkoutOf(specs, checked.sources);
  if (live) await goLive(checked);
  return auditOf(checked, { date, ...checkout, live });
}

function auditAt(ref: string, options: Options): Audit {
  const { specs } = options;
  const revision = revisionOf(ref, specs);
  if (!revision) throw new UsageError(`${quoted(ref)} is not a git commit here; ${adviceFor(specs)}`);
  const date = options.asOf ?? dateOf(revision);
  const report = withSpecsAt(revision, { specs, note: printNote }, (sources) =>
    auditOf(compiled({ ...options, asOf: date }, sources), { date, commit: revision.commit, dirty: false }),
  );
  if (!report) throw new UsageError(`${quoted(ref)} has no specs in ${specs}`);
  return report;
}

async function writePieces({ output }: CommonOptions, pieces: Iterable<string>): Promise<void> {
  if (output !== undefined) {
    fs.mkdirSync(path.dirname(output), { recursive: true });
    return pipeline(pieces, fs.createWriteStream(output, { highWaterMark: 1 << 20 }));
  }
  await pipeline(pieces, process.stdout, { end: false }).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}

export const audit = command(
  'audit',
  'report all access, owners, sensitive columns, findings and waivers',
  Object.keys(FORMATS),
)
  .option(...LIVE_OPTION)
  .addOption(new Option('--at <ref>', 'audit a git commit, as of its own date').conflicts('live'))
  .action(async (options: Options) => {
    const report = options.at === undefined ? await auditNow(options) : auditAt(options.at, options);
    await writePieces(options, FORMATS[options.format](report));
  });
