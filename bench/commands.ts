import fs from 'node:fs';
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { table } from '../governance/reports/markdown';
import { type Shape, writeEstate } from './estate';
import { laktoryVersion, measureLaktory } from './laktory';
import { built, cell, lakeform, measure, node } from './measure';
import { GROUPS, HELPERS } from './names';

/** The sections of the benchmark that need no Terraform. Each gets an empty folder, and gives Markdown. */

const SIZES = [100, 1000, 10_000];
const SHORT_RUNS = 21;
const LONG_RUNS = 3;

function providerAddresses(out: string): string[] {
  const text = fs.readFileSync(path.join(out, 'stacks', 'prod', 'cdk.tf.json'), 'utf8');
  const { resource } = JSON.parse(text) as { resource: Record<string, object> };
  return Object.entries(resource)
    .flatMap(([type, named]) => (HELPERS.includes(type) ? [] : Object.keys(named).map((name) => `${type}.${name}`)))
    .sort();
}

export function synth(scratch: string): string {
  const laktory = laktoryVersion();
  const rows = SIZES.map((tables) => {
    const out = (name: string): string => path.join(scratch, `${name}-out`);
    const specs = (variant: Shape['variant']): string =>
      writeEstate(path.join(scratch, `${variant}-${tables}`), { tables, variant });
    const [plain, stock, app, full] = measure([
      lakeform('synth', '--specs', specs('plain'), '--out', out('plain')),
      node(built('bench', 'stock.js'), String(tables), out('stock')),
      node(built('bench', 'app.js'), specs('plain'), out('app')),
      lakeform('synth', '--specs', specs('full'), '--out', out('full')),
    ]);
    if (!isDeepStrictEqual(providerAddresses(out('plain')), providerAddresses(out('stock')))) {
      throw new Error('the stock program no longer writes the same resources');
    }
    return [
      tables.toLocaleString('en'),
      cell(plain),
      cell(stock),
      (plain.seconds / stock.seconds).toFixed(2),
      cell(app),
      laktory ? cell(measureLaktory(tables, scratch)) : 'not installed',
      cell(full),
    ];
  });
  return table(
    ['Tables', '`synth`', 'Stock cdktf', 'Ratio', 'As a cdktf app', `Laktory ${laktory ?? ''}`, '`synth`, full estate'],
    rows,
  );
}

export function start(): string {
  const parser = `const parser = require(${JSON.stringify(built('formats', 'sql', 'parser.js'))});
    parser.tuneProcessForParser(); parser.parseSql('SELECT 1', [], true);`;
  const [bare, cdktf, withParser, validate] = measure(
    [node('-e', '0'), node('-e', 'require("cdktf")'), node('-e', parser), lakeform('validate')],
    SHORT_RUNS,
  );
  const load = withParser.seconds - bare.seconds;
  const row = [validate.seconds, cdktf.seconds, load, 1.5 * cdktf.seconds + load].map(
    (value) => `${value.toFixed(2)} s`,
  );
  const heads = ['`validate` on `specs/`', '`require("cdktf")`', "The parser's load", '1.5 × cdktf + parser'];
  return `Median of ${SHORT_RUNS}.\n\n${table(heads, [row])}`;
}

export function review(scratch: string): string {
  const shape: Shape = { tables: 10_000, variant: 'full' };
  const base = writeEstate(path.join(scratch, 'base'), shape);
  const head = writeEstate(path.join(scratch, 'head'), { ...shape, changed: true });
  const commands = [
    ['validate'],
    ...['markdown', 'json'].map((format) => ['diff', '--format', format, '--base', base]),
    ...['html', 'csv', 'json', 'markdown'].map((format) => ['audit', '--format', format]),
  ];
  const results = measure(
    commands.map((args) => lakeform(...args, '--specs', head, '-o', path.join(scratch, 'result'))),
    LONG_RUNS,
  );
  const rows = results.map(({ seconds, megabytes }, index) => [
    `\`${commands[index]?.slice(0, 3).join(' ')}\``,
    `${seconds.toFixed(2)} s`,
    (seconds / (results[0]?.seconds ?? NaN)).toFixed(2),
    `${megabytes.toFixed(0)} MB`,
  ]);
  const size = `${shape.tables.toLocaleString('en')} tables and ${GROUPS} groups, with views, filters, masks, alerts and dashboards. Median of ${LONG_RUNS}.`;
  return `${size}\n\n${table(['Command', 'Time', 'Ratio to `validate`', 'Peak memory'], rows)}`;
}
