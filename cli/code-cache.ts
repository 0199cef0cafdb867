import fs from 'node:fs';
import { createRequire, wrap } from 'node:module';
import path from 'node:path';
import { Script } from 'node:vm';

/**
 * The build keeps V8's compiled form of the program, which spares each run the time to parse it. V8 sets it aside when it
 * is of another version of Node, and parses as usual.
 */

const cacheOf = (file: string): string => `${file}.cache`;

function scriptOf(file: string, cachedData?: Buffer): Script {
  return new Script(wrap(fs.readFileSync(file, 'utf8')), { filename: file, cachedData });
}

export function writeCodeCache(file: string): void {
  fs.writeFileSync(cacheOf(file), scriptOf(file).createCachedData());
}

/** Compiles a CommonJS file now, and gives the function that runs it. */
export function compileCached(file: string): () => void {
  const load = createRequire(file);
  if (!fs.existsSync(cacheOf(file))) return () => void load(file);
  const run = scriptOf(file, fs.readFileSync(cacheOf(file))).runInThisContext() as (...args: unknown[]) => void;
  const module = { exports: {} };
  return () => run(module.exports, load, module, file, path.dirname(file));
}
