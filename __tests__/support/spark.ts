import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { succeeded } from './deployment';
import { needs } from './needs';
import { ROOT, scratch, writeFiles } from './project';
import { run } from './terraform';

const PYTHON = process.env.LAKEFORM_PYTHON ?? join(ROOT, '.venv', 'bin', 'python');
export const withSpark = needs(
  'pyspark (see docs/contributing/testing.md)',
  spawnSync(PYTHON, ['-c', 'import pyspark']).status === 0,
);

/** Spark has one catalog, and its session's user cannot be chosen. */
const forSpark = (sql: string) =>
  sql
    .replace(/(?<![\w.])(`c`|c)\.(?=`?\w+`?\.)/g, 'spark_catalog.')
    .replaceAll('session_user()', 'default.test_user()');

export async function spark(statements: string[]) {
  const cwd = writeFiles(scratch(), { 'in.json': JSON.stringify(['CREATE SCHEMA s', ...statements].map(forSpark)) });
  succeeded(
    await run(PYTHON, [join(ROOT, '__tests__', 'spark', 'spark.py'), 'in.json', 'out.json'], {
      cwd,
      env: { ...process.env, SPARK_LOCAL_IP: '127.0.0.1' },
    }),
  );
  const results = JSON.parse(fs.readFileSync(join(cwd, 'out.json'), 'utf8')).slice(1);
  return results as { rows?: unknown[][]; error?: string }[];
}
