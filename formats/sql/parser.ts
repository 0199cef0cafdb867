import { setFlagsFromString } from 'node:v8';
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { LIMITS } from '../../model/limits';
import { respelled } from './respell';
import type { Token } from './tokens';

/**
 * The one place that knows the SQL parser. It is WebAssembly that loads only asynchronously, while cdktf programs are
 * synchronous, so it runs in a worker that the caller waits for. That also gives it a time limit, and a fresh start
 * after a crash.
 */

export type Parsed = { statements: unknown[] } | { reason: string; offset: number };

interface Reply {
  ast?: string;
  error?: string;
  errorStart?: number;
  broken?: boolean;
}

const WORKER = `
const { port, signal, library } = require('node:worker_threads').workerData;
const ready = (async () => {
  const parser = require(library);
  await parser.init();
  // Each function is compiled at its first call, which is best made while nobody waits.
  parser.parse("SELECT a, count(*) AS n FROM c.s.t JOIN u ON t.k = u.k WHERE f(a) > 1 + 2 GROUP BY a", 'databricks');
  return parser;
})();
ready.catch(() => {});
const present = (key, value) => (value === null || value === false || value?.length === 0 ? undefined : key === 'span' ? value.start : value);
port.on('message', async (text) => {
  let reply;
  try {
    const { success, ast, error, errorStart } = (await ready).parse(text, 'databricks');
    reply = success ? { ast: JSON.stringify(ast, present) } : { error, errorStart, broken: errorStart == null };
  } catch (error) {
    reply = { error: String(error), broken: true };
  }
  port.postMessage(reply);
  Atomics.store(signal, 0, 1);
  Atomics.notify(signal, 0);
});`;

let ownsProcess = false;

/**
 * V8 would optimise all of the parser in the background, and delay the exit by seconds. The flag holds for the whole
 * process, so only an entry point may set it.
 */
export function tuneProcessForParser(): void {
  ownsProcess = true;
}

let running: { worker: Worker; port: MessagePort; signal: Int32Array } | undefined;

/** Starts loading the parser, so that it is ready by the time the first SQL is met. */
export function startParser(): NonNullable<typeof running> {
  if (!running) {
    // No sooner than needed: once any flag is set, Node compiles its own modules anew.
    if (ownsProcess) setFlagsFromString('--liftoff-only');
    const { port1, port2 } = new MessageChannel();
    const signal = new Int32Array(new SharedArrayBuffer(4));
    const workerData = { port: port2, signal, library: require.resolve('@polyglot-sql/sdk') };
    const worker = new Worker(WORKER, { eval: true, workerData, transferList: [port2], execArgv: [] });
    worker.unref();
    running = { worker, port: port1, signal };
  }
  return running;
}

function ask(text: string): Reply {
  const { worker, port, signal } = startParser();
  Atomics.store(signal, 0, 0);
  port.postMessage(text);
  Atomics.wait(signal, 0, 0, LIMITS.sqlSeconds * 1000);
  const reply = (receiveMessageOnPort(port)?.message as Reply | undefined) ?? {
    error: `it took more than ${LIMITS.sqlSeconds} seconds`,
    broken: true,
  };
  if (reply.broken && !/depth|complex|nest|limit/i.test(reply.error ?? '')) {
    void worker.terminate();
    running = undefined;
  }
  return reply;
}

/** Environments share most of their SQL. */
const cache = new Map<string, Reply>();

export function parseSql(sql: string, tokens: readonly Token[], isQuery: boolean): Parsed {
  const { text, original } = respelled(sql, tokens, isQuery);
  const reply = cache.get(text) ?? ask(text);
  if (cache.size > 2000) cache.clear();
  cache.set(text, reply);
  const moved = (key: string, value: unknown): unknown =>
    key === 'span' && typeof value === 'number' ? original(value) : value;
  if (reply.ast !== undefined) return { statements: JSON.parse(reply.ast, moved) as unknown[] };
  const reason = (reply.error ?? '').replace(/^\w+ error at line \d+, column \d+: /, '').replace(/ near \[[^]*/, '');
  return { reason: reason.slice(0, 160), offset: original(reply.errorStart ?? 0) };
}
