import { Command, CommanderError } from 'commander';
import { printable, problemReport, SpecError, wantsColor } from '../governance/reports/problems';
import { lookup } from '../model/common/text';
import { WorkspaceError } from '../workspace/client/errors';
import { CANNOT_RUN, FINDINGS, isUsersError, version } from './shared/command';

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

const COMMANDS: Record<string, () => Promise<Command>> = {
  init: async () => (await import('./commands/init.js')).init,
  validate: async () => (await import('./commands/validate.js')).validate,
  synth: async () => (await import('./commands/synth.js')).synth,
  stacks: async () => (await import('./commands/stacks.js')).stacks,
  restack: async () => (await import('./commands/restack.js')).restack,
  explain: async () => (await import('./commands/explain.js')).explain,
  access: async () => (await import('./commands/access.js')).access,
  diff: async () => (await import('./commands/diff.js')).diff,
  audit: async () => (await import('./commands/audit.js')).audit,
  sample: async () => (await import('./commands/sample.js')).sample,
  preview: async () => (await import('./commands/preview.js')).preview,
  import: async () => (await import('./commands/import.js')).importCommand,
  drift: async () => (await import('./commands/drift.js')).drift,
  revoke: async () => (await import('./commands/revoke.js')).revoke,
  doctor: async () => (await import('./commands/doctor.js')).doctor,
  schema: async () => (await import('./commands/schema.js')).schema,
  mcp: async () => (await import('./commands/mcp.js')).mcp,
};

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
  const asked = lookup(COMMANDS, process.argv[2] ?? '');
  for (const load of asked ? [asked] : Object.values(COMMANDS)) program.addCommand(inherit(program, await load()));
  await program.parseAsync();
}

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});
main().catch((error: unknown) => {
  process.exitCode = exitCodeFor(error);
});
