#!/usr/bin/env node
import './start';
import { Command, CommanderError } from 'commander';
import { printable, problemReport, SpecError, wantsColor } from '../formats/problems';
import { WorkspaceError } from '../workspace/errors';
import { CANNOT_RUN, FINDINGS, isUsersError, version } from './command';

function exitCodeFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : CANNOT_RUN;
  if (error instanceof SpecError) {
    process.stderr.write(problemReport(error.problems, wantsColor(process.stderr)));
    return FINDINGS;
  }
  if (isUsersError(error) || error instanceof WorkspaceError) console.error(`lakeform: ${printable(error.message)}`);
  else console.error('lakeform: this is a fault in Lakeform, not in your specs. Please report it.\n', error);
  return CANNOT_RUN;
}

/** In the order of the help. Each is the one command that the file of its name exports. */
const COMMANDS = [
  ...['init', 'validate', 'synth', 'stacks', 'restack', 'explain', 'access', 'diff', 'audit', 'sample', 'preview'],
  ...['import', 'drift', 'revoke', 'doctor', 'schema', 'mcp'],
];

function load(name: string): Command {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- import() would first start the ES module loader
  const exported = require(`./${name}`) as object;
  return Object.values(exported).find((value) => value instanceof Command) as Command;
}

function inherit(parent: Command, child: Command): Command {
  child.copyInheritedSettings(parent).commands.forEach((inner) => inherit(child, inner));
  return child;
}

async function main(): Promise<void> {
  const program = new Command('lakeform')
    .description('Compiles YAML specs into Terraform for a Databricks workspace.')
    .version(version())
    .enablePositionalOptions()
    .exitOverride();
  // Only the command that was asked for is loaded. Help and suggestions need them all.
  const asked = COMMANDS.filter((name) => name === process.argv[2]);
  for (const name of asked.length > 0 ? asked : COMMANDS) program.addCommand(inherit(program, load(name)));
  await program.parseAsync();
}

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});
main().catch((error: unknown) => {
  process.exitCode = exitCodeFor(error);
});
