#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { UsageError } from '../compiler/problems';
import { tuneProcessForParser } from '../compiler/sql/parser';
import { printable, problemReport, SpecError, wantsColor } from '../formats/problems';
import { WorkspaceError } from '../workspace/errors';
import { access } from './access';
import { audit } from './audit';
import { CANNOT_RUN, FINDINGS, version } from './command';
import { diff } from './diff';
import { doctor } from './doctor';
import { drift } from './drift';
import { explain } from './explain';
import { importCommand } from './import';
import { importWorkspace } from './import-workspace';
import { revoke } from './revoke';
import { synth } from './synth';
import { validate } from './validate';

tuneProcessForParser();

function exitCodeFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : CANNOT_RUN;
  if (error instanceof SpecError) {
    process.stderr.write(problemReport(error.problems, wantsColor(process.stderr)));
    return FINDINGS;
  }
  const isExpected =
    error instanceof UsageError || error instanceof WorkspaceError || (error instanceof Error && 'syscall' in error);
  if (isExpected) console.error(`lakeform: ${printable(error.message)}`);
  else console.error('lakeform: this is a fault in Lakeform, not in your specs. Please report it.\n', error);
  return CANNOT_RUN;
}

const program = new Command('lakeform')
  .description('Compiles YAML specs into Terraform for a Databricks workspace.')
  .version(version())
  .enablePositionalOptions()
  .exitOverride();
const inherit = (parent: Command, child: Command): Command => {
  child.copyInheritedSettings(parent).commands.forEach((inner) => inherit(child, inner));
  return child;
};
importCommand.addCommand(importWorkspace);
for (const command of [validate, synth, explain, access, diff, audit, importCommand, drift, revoke, doctor]) {
  program.addCommand(inherit(program, command));
}

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});
program.parseAsync().catch((error: unknown) => {
  process.exitCode = exitCodeFor(error);
});
