import fs from 'node:fs';
import path from 'node:path';
import { Command, Option } from 'commander';
import type { Sources } from '../../compiler';
import { checkSpecs } from '../../constructs/check';
import { problemReport, SpecError, wantsColor } from '../../governance/reports/problems';
import { loadRules } from '../../governance/rules/load';
import type { Checked } from '../../governance/rules/review';
import type { Rule } from '../../governance/rules/rule';
import { UsageError } from '../../model/problems';
import { PACKAGE_ROOT } from '../../package-root';

/** What all commands share. */

export interface CommonOptions {
  specs: string;
  env?: string;
  asOf?: string;
  output?: string;
  rules?: Rule[];
}

export const FINDINGS = 1;
export const CANNOT_RUN = 2;

/** An error that is no fault in Lakeform, and whose message says enough. */
export function isUsersError(error: unknown): error is Error {
  return error instanceof UsageError || (error instanceof Error && 'syscall' in error);
}

export function version(): string {
  return (JSON.parse(fs.readFileSync(path.join(PACKAGE_ROOT, 'package.json'), 'utf8')) as { version: string }).version;
}

/** @param formats the first is the default */
export function command(name: string, description: string, formats: readonly string[] = []): Command {
  const created = new Command(name)
    .description(description)
    .option('--specs <dir>', 'the folder of lakeform.yaml', 'specs')
    .option('--env <name>', 'one environment (default: all)')
    .option('--as-of <date>', 'the date that expires is compared with (default: today)')
    .addOption(
      new Option('--rules <file>', 'a TypeScript or JavaScript file of your own rules')
        .env('LAKEFORM_RULES')
        .argParser(loadRules),
    );
  if (formats.length === 0) return created;
  return created
    .addOption(new Option('--format <format>', 'the form of the result').choices(formats).default(formats[0]))
    .option('-o, --output <file>', 'write the result to a file');
}

export function write({ output }: { output?: string }, result: string | object): void {
  const text = typeof result === 'string' ? result : `${JSON.stringify(result, undefined, 2)}\n`;
  if (output === undefined) process.stdout.write(text);
  else {
    fs.mkdirSync(path.dirname(output), { recursive: true });
    fs.writeFileSync(output, text);
  }
}

export function colorFor({ output }: { output?: string }): boolean {
  return output === undefined && wantsColor(process.stdout);
}

/**
 * The compiled specs, for a command that reports on them. Their problems go to standard error. A broken assertion or
 * rule does not stop it, since that is when a report is wanted most.
 */
export function compiled(options: CommonOptions, sources?: Sources): Checked {
  const result = checkSpecs(options, sources);
  if (!result.isComplete) throw new SpecError(result.problems);
  if (result.problems.length > 0) process.stderr.write(problemReport(result.problems, wantsColor(process.stderr)));
  return result;
}
