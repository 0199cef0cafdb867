import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { lookup } from '../compiler/text';
import { table } from '../formats/markdown';
import { estateFiles, GROUPS, type Shape } from './estate';
import { measureLakeform, RUNS } from './measure';

function writeEstate(scratch: string, shape: Shape): string {
  const folder = fs.mkdtempSync(path.join(scratch, 'specs-'));
  for (const [name, text] of Object.entries(estateFiles(shape))) fs.writeFileSync(path.join(folder, name), text);
  return folder;
}

function review(scratch: string): string {
  const shape: Shape = { tables: 1000, variant: 'full' };
  const [base, head] = [writeEstate(scratch, shape), writeEstate(scratch, { ...shape, changed: true })];
  const commands = [
    ['validate'],
    ['diff', '--format', 'markdown', '--base', base],
    ...['html', 'csv', 'json', 'markdown'].map((format) => ['audit', '--format', format]),
  ];
  let unit: number | undefined;
  const rows = commands.map((args) => {
    const { seconds, megabytes } = measureLakeform([...args, '--specs', head, '-o', path.join(scratch, 'result')]);
    unit ??= seconds;
    return [
      `\`${args.slice(0, 3).join(' ')}\``,
      `${seconds.toFixed(2)} s`,
      (seconds / unit).toFixed(2),
      `${megabytes.toFixed(0)} MB`,
    ];
  });
  const size = `${shape.tables.toLocaleString('en')} tables and ${GROUPS} groups, with views, filters, masks, alerts and dashboards.`;
  return `${size}\n\n${table(['Command', 'Time', 'Ratio to `validate`', 'Peak memory'], rows)}`;
}

/** Each gets an empty folder, and gives Markdown. */
const SECTIONS: Record<string, (scratch: string) => string> = { review };

function hardware(): string {
  const memory = (os.totalmem() / 2 ** 30).toFixed(0);
  return `${os.cpus()[0]?.model.trim()}, ${os.availableParallelism()} cores, ${memory} GB, ${os.type()}, Node ${process.versions.node}`;
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SECTIONS);
const unknown = names.find((name) => !lookup(SECTIONS, name));
if (unknown !== undefined) {
  console.error(`there is no section ${unknown}; choose from ${Object.keys(SECTIONS).join(', ')}`);
  process.exit(2);
}
console.log(`${hardware()}. Whole-process wall time, median of ${RUNS}.`);
for (const name of names) {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'lakeform-bench-'));
  try {
    console.log(`\n## ${name}\n\n${SECTIONS[name]?.(scratch)}`);
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}
