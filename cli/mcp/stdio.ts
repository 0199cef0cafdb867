import { createInterface } from 'node:readline';
import { PassThrough } from 'node:stream';
import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js';
import type { CommonOptions } from '../shared/command';
import { untilStopped } from '../shared/signals';
import { MOST_BYTES, readMessage, TOO_LARGE } from './messages';
import { toolServer } from './server';

/** Gives the only way to standard output. Whatever else is printed, as by a team's rules, goes to standard error. */
function claimStdout(): PassThrough {
  const write = process.stdout.write.bind(process.stdout);
  process.stdout.write = process.stderr.write.bind(process.stderr);
  return new PassThrough().on('data', (chunk: Buffer) => write(chunk));
}

/** Serves until standard input ends, or a signal comes. */
export async function serveStdio(project: () => CommonOptions): Promise<void> {
  const [input, output] = [new PassThrough(), claimStdout()];
  await toolServer(project()).connect(new StdioServerTransport(input, output));
  for await (const line of createInterface({ input: process.stdin, signal: untilStopped() })) {
    if (line.trim() === '') continue;
    const read = Buffer.byteLength(line) > MOST_BYTES ? { refused: TOO_LARGE } : readMessage(line);
    if ('refused' in read) output.write(`${JSON.stringify(read.refused)}\n`);
    else input.write(`${line}\n`);
  }
  process.stdin.destroy();
}
