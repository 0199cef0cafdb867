import fs from 'node:fs';
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { table } from '../formats/markdown';
import { type Shape, writeEstate } from './estate';
import { laktoryVersion, measureLaktory } from './laktory';
import { built, cell, measureLakeform, measureNode } from './measure';
import { GROUPS } from './names';

/** The sections of the benchmark that need no Terraform. Each gets an empty folder, and gives Markdown. */

const SIZES = [100, 1000, 10_000];

function providerAddresses(out: string): string[] {
  const text = fs.readFileSync(path.join(out, 'stacks', 'prod', 'cdk.tf.json'), 'utf8');
  const { resource } = JSON.parse(text) as { resource: Record<string, object> };
  return Object.entries(resource)
    .flatMap(([type, named]) => (type === 'terraform_data' ? [] : Object.keys(named).map((name) => `${type}.${name}`)))
    .sort();
}

export function synth(scratch: string): string {
  const laktory = laktoryVersion();
  const rows = SIZES.map((tables) => {
    const out = (name: string): string => path.join(scratch, `${name}-out`);
    const ours = (variant: Shape['variant']): ReturnType<typeof measureLakeform> => {
      const specs = writeEstate(path.join(scratch, `${variant}-${tables}`), { tables, variant });
      return measureLakeform(['synth', '--specs', specs, '--out', out(variant)]);
    };
    const [plain, stock] = [ours('plain'), measureNode([built('bench', 'stock.js'), String(tables), out('stock')])];
    if (!isDeepStrictEqual(providerAddresses(out('plain')), providerAddresses(out('stock')))) {
      throw new Error('the stock program no longer writes the same resources');
    }
    return [
      tables.toLocaleString('en'),
      cell(plain),
      cell(stock),
      (plain.seconds / stock.seconds).toFixed(2),
      cell(measureNode([built('bench', 'app.js'), path.join(scratch, `plain-${tables}`), out('app')])),
      laktory ? cell(measureLaktory(tables, scratch)) : 'not installed',
      cell(ours('full')),
    ];
  });
  return table(
    ['Tables', '`synth`', 'Stock cdktf', 'Ratio', 'As a cdktf app', `Laktory ${laktory ?? ''}`, '`synth`, full estate'],
    rows,
  );
}

export function start(): string {
  const parser = `const parser = require(${JSON.stringify(built('compiler', 'sql', 'parser.js'))});
    parser.tuneProcessForParser(); parser.parseSql('SELECT 1', [], true);`;
  const [node, cdktf, withParser] = ['', 'require("cdktf")', parser].map(
    (code) => measureNode(['-e', `${code};0`]).seconds,
  );
  const load = (withParser ?? NaN) - (node ?? NaN);
  const { seconds } = measureLakeform(['validate']);
  const row = [seconds, cdktf ?? NaN, load, 1.5 * (cdktf ?? NaN) + load].map((value) => `${value.toFixed(2)} s`);
  return table(['`validate` on `specs/`', '`require("cdktf")`', "The parser's load", '1.5 × cdktf + parser'], [row]);
}

export function review(scratch: string): string {
  const shape: Shape = { tables: 1000, variant: 'full' };
  const base = writeEstate(path.join(scratch, 'base'), shape);
  const head = writeEstate(path.join(scratch, 'head'), { ...shape, changed: true });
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
