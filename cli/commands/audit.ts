import fs from 'node:fs';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { type Audit, auditOf } from '../../governance/reports/audit';
import { auditCsv } from '../../governance/reports/audit-csv';
import { auditHtml } from '../../governance/reports/audit-html';
import { auditJson } from '../../governance/reports/audit-json';
import { auditMarkdown } from '../../governance/reports/audit-markdown';
import { PACKAGE_ROOT } from '../../package-root';
import { command, type CommonOptions, compiled } from '../shared/command';
import { goLive, LIVE_OPTION } from '../shared/live';

const asset = (name: string): string => fs.readFileSync(path.join(PACKAGE_ROOT, 'dist', 'audit-page', name), 'utf8');

const FORMATS = {
  html: (report: Audit) => auditHtml(report, { script: asset('main.js'), style: asset('style.css') }),
  csv: auditCsv,
  json: auditJson,
  markdown: auditMarkdown,
};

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
  'report all access, sensitive columns, findings and waivers',
  Object.keys(FORMATS),
)
  .option(...LIVE_OPTION)
  .action(async (options: CommonOptions & { format: keyof typeof FORMATS; live?: boolean }) => {
    const checked = compiled(options);
    if (options.live) await goLive(checked);
    await writePieces(options, FORMATS[options.format](auditOf(checked)));
  });
