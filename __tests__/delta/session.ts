import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { needs } from '../support/needs';
import { ROOT, scratch } from '../support/project';

const VENV = process.env.LAKEFORM_DELTA ?? join(ROOT, '.venv-delta');

export const withDelta = needs(
  'Delta Lake (__tests__/delta/setup.sh)',
  ['bin/python', 'jars'].every((path) => fs.existsSync(join(VENV, path))),
);

export class DeltaRefusal extends Error {}

export interface Description {
  /** Spark's fields, each with its type as `text`. */
  fields: { name: string; text: string; nullable: boolean; metadata: Record<string, unknown> }[];
  properties: Record<string, string>;
}

/** Spark with Delta Lake. Calls block, since the stand-in answers a request in one go. */
export class Delta {
  private readonly log: string;
  private readonly exited: Promise<unknown>;
  private readonly requests: number;
  private readonly replies: number;

  constructor() {
    const cwd = scratch();
    const pipes = ['requests', 'replies'].map((name) => join(cwd, name));
    execFileSync('mkfifo', pipes);
    this.log = join(cwd, 'log');
    const log = fs.openSync(this.log, 'w');
    const child = spawn(join(VENV, 'bin', 'python'), [join(__dirname, 'delta.py'), ...pipes], {
      cwd,
      env: { ...process.env, SPARK_LOCAL_IP: '127.0.0.1' },
      stdio: ['ignore', log, log],
    });
    fs.closeSync(log);
    if (!child.pid) throw new Error(`The Python in ${VENV} did not start.`);
    this.exited = once(child, 'exit');
    this.requests = fs.openSync(pipes[0], 'w');
    this.replies = fs.openSync(pipes[1], 'r');
  }

  sql(sql: string): unknown[][] {
    return this.ask('sql', sql);
  }

  describe(table: string): Description {
    return this.ask('describe', table);
  }

  /** Makes a table of integers whose last column is generated. */
  generate(table: string, columns: string[], expression: string) {
    this.ask('generate', table, columns, expression);
  }

  async close() {
    fs.closeSync(this.requests);
    await this.exited;
    fs.closeSync(this.replies);
  }

  private ask(...request: unknown[]) {
    fs.writeSync(this.requests, `${JSON.stringify(request)}\n`);
    const buffer = Buffer.alloc(65_536);
    let line = '';
    while (!line.endsWith('\n')) {
      const length = fs.readSync(this.replies, buffer);
      if (length === 0) throw new Error(`Spark ended:\n${fs.readFileSync(this.log, 'utf8').slice(-3000)}`);
      // The reply is ASCII, so no character is cut in two.
      line += buffer.toString('ascii', 0, length);
    }
    const { value, error } = JSON.parse(line);
    if (error) throw new DeltaRefusal(error);
    return value;
  }
}
