import { printable } from '../../governance/reports/problems';
import { shellWord } from '../../model/common/shell';
import { plural } from '../../model/common/text';
import type { Location } from '../../model/source/file';
import type { Gap } from '../live/reader';
import { DRIFT_CODES, type DriftCode, type Finding, type Repair } from './finding';

export interface DriftItem extends Location {
  env: string;
  code: DriftCode;
  exposesData: boolean;
  securable: string;
  principal?: string;
  message: string;
  /** The shell command that repairs it. */
  repair?: string;
  /** What to do where no command can. */
  advice?: string;
}

export interface DriftReport {
  drift: DriftItem[];
  /** Something could not be read, so there may be more. */
  partial: boolean;
  unread: (Gap & { env: string })[];
  outside: string[];
}

export interface Paths {
  specs: string;
  /** The folder of the stack that repairs it. */
  stack: string;
}

function commandFor(repair: Repair, env: string, { specs, stack }: Paths): string[] | undefined {
  const common = [`--specs=${specs}`, `--env=${env}`];
  if ('revoke' in repair) return ['lakeform', 'revoke', ...common, '--', repair.revoke];
  if ('import' in repair) {
    return [
      'lakeform',
      'import',
      'workspace',
      ...common,
      `--catalog=${repair.import.split('.')[0]}`,
      `--only=${repair.import}`,
    ];
  }
  return 'apply' in repair
    ? ['terraform', `-chdir=${stack}`, 'apply', ...(repair.replace ? [`-replace=${repair.replace}`] : [])]
    : undefined;
}

export function driftItem({ repair, at, ...finding }: Finding, env: string, paths: Paths): DriftItem {
  const command = commandFor(repair, env, paths)?.map(shellWord).join(' ');
  return {
    env,
    ...finding,
    exposesData: DRIFT_CODES[finding.code],
    repair: command,
    advice: 'edit' in repair ? repair.edit : undefined,
    ...at.location,
  };
}

export function driftSummary({ drift, partial, unread }: DriftReport): string {
  const exposing = drift.filter(({ exposesData }) => exposesData).length;
  const found = `${plural(drift.length, 'difference')} from the specs${exposing > 0 ? `, of which ${exposing} may expose data` : ''}`;
  if (partial) return `Partial result: ${plural(unread.length, 'thing')} could not be read. In the rest: ${found}.`;
  return drift.length === 0 ? 'No drift.' : `${found}.`;
}

export function driftLine({ env, code, securable, message }: DriftItem): string {
  return `${code} in ${env}: ${securable}: ${message}`;
}

export function driftText(report: DriftReport): string {
  const section = (title: string, lines: string[]): string[] =>
    lines.length > 0 ? [title, ...lines.map((line) => `  ${line}`), ''] : [];
  const items = (exposes: boolean): string[] =>
    report.drift
      .filter(({ exposesData }) => exposesData === exposes)
      .flatMap((item) => [
        `${driftLine(item)}  [${item.file}:${item.line}]`,
        `  repair: ${item.repair ?? item.advice}`,
      ]);
  const lines = [
    ...section('May expose data', items(true)),
    ...section('Other drift', items(false)),
    ...section('Granted elsewhere, and left alone in additive mode', report.outside),
    ...section(
      'Could not be read',
      report.unread.map(({ env, what, reason }) => `${what} in ${env}: ${reason}`),
    ),
    driftSummary(report),
  ];
  return `${lines.map(printable).join('\n')}\n`;
}
