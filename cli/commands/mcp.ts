import { InvalidArgumentError } from 'commander';
import { asOfDate } from '../../compiler';
import { loadRules } from '../../governance/rules/load';
import { UsageError } from '../../model/problems';
import { command, type CommonOptions } from '../shared/command';

interface Options extends Omit<CommonOptions, 'rules'> {
  rules?: string;
  http?: boolean;
  port?: number;
}

function portNumber(value: string): number {
  if (!/^\d+$/.test(value) || Number(value) > 65535) throw new InvalidArgumentError('Use a number up to 65535.');
  return Number(value);
}

export const mcp = command('mcp', 'serve read-only tools to an assistant, on standard input and output')
  .option('--http', 'serve on 127.0.0.1 instead, behind the bearer token in LAKEFORM_MCP_TOKEN (default: a new one)')
  .option('--port <number>', 'the port for --http (default: a free one)', portNumber)
  .action(async ({ http, port, rules, ...options }: Options) => {
    if (port !== undefined && !http) throw new UsageError('--port goes with --http');
    asOfDate(options);
    const project = (): CommonOptions => ({ ...options, rules: rules === undefined ? undefined : loadRules(rules) });
    // The SDK is slow to load, and only this command needs it.
    if (http) await (await import('../mcp/http.js')).serveHttp(project(), port ?? 0);
    else await (await import('../mcp/stdio.js')).serveStdio(project);
  });

// A file of rules may print as it loads, so here it stays a name until standard output is safe.
mcp.options.find(({ long }) => long === '--rules')?.argParser((file) => file);
