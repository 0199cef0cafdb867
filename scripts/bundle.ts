import fs from 'node:fs';
import { isBuiltin } from 'node:module';
import path from 'node:path';
import { build, type Plugin } from 'esbuild';
import { writeCodeCache } from '../cli/code-cache';
import { PACKAGE_ROOT } from '../package-root';

/** Joins the command line's modules into one file, since Node takes longer to load them than to check a small project. */

/** The packages of many files that most commands need. `js-yaml` is one file, and runs slower once joined. */
const JOINED = ['commander', 'yaml', 'zod'];

const leaveOut: Plugin = {
  name: 'leave-out',
  setup(esbuild) {
    esbuild.onResolve({ filter: /^[@\w]/ }, ({ path: name }) =>
      JOINED.includes(name)
        ? null
        : { path: isBuiltin(name) ? name.replace(/^(node:)?/, 'node:') : name, external: true },
    );
    // zod loads English by itself, and its other languages are never asked for.
    esbuild.onLoad({ filter: /zod.v4.locales.index\.js$/ }, () => ({ contents: 'export {};' }));
    // `cli/main.ts` has loaded it already.
    esbuild.onResolve({ filter: /\/parser$/ }, ({ path: name, resolveDir }) =>
      path.join(resolveDir, name) === path.join(PACKAGE_ROOT, 'formats', 'sql', 'parser')
        ? { path: '../formats/sql/parser', external: true }
        : null,
    );
  },
};

function licenceOf(name: string): string {
  const folder = path.join(PACKAGE_ROOT, 'node_modules', name);
  const file = fs.readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  if (!file) throw new Error(`${name} has no licence file`);
  return `/*! ${name}\n\n${fs.readFileSync(path.join(folder, file), 'utf8')}*/`;
}

const outfile = path.join(PACKAGE_ROOT, 'dist', 'cli', 'program.js');

void build({
  absWorkingDir: PACKAGE_ROOT,
  entryPoints: ['./cli/program.ts'],
  outfile,
  bundle: true,
  platform: 'node',
  target: 'node20',
  logLevel: 'warning',
  plugins: [leaveOut],
  footer: { js: JOINED.map(licenceOf).join('\n') },
}).then(() => writeCodeCache(outfile));
