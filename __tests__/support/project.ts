import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { compile, loadSources } from '../../compiler';
import { applyRules } from '../../governance/rules/review';
import { CODES } from '../../model/codes';
import type { Problem } from '../../model/problems';
import { atEnd } from './cleanup';
import { run } from './terraform';

export type Files = Record<string, string | Buffer>;

export const ROOT = join(__dirname, '..', '..');

/** What most tests take for granted: one protected environment, a warehouse, some groups, and the schema `c.s`. */
export const BASE: Files = {
  'lakeform.yaml': 'version: 1\nname: test\nwarehouse: wh\nenvironments: {prod: {}}\n',
  'base.yaml': `
groups: {analysts: , finance: , admins-of-data: }
service_principals: {etl: {application_id: 00000000-0000-4000-8000-00000000000a}}
warehouses: {wh: }
catalogs: {c: {owner: admins-of-data}}
schemas: {c.s: }
`,
};
export const ETL = '00000000-0000-4000-8000-00000000000a';
export const UNPROTECTED = {
  'lakeform.yaml': 'version: 1\nname: test\nwarehouse: wh\nenvironments: {prod: {protect: false}}\n',
};

export function scratch() {
  const folder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'lakeform-')));
  atEnd(() => fs.rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function writeFiles(folder: string, files: Files) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(folder, name)), { recursive: true });
    fs.writeFileSync(join(folder, name), content);
  }
  return folder;
}

export function readTree(folder: string): Record<string, string> {
  const entries = fs.readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = entries.map((entry) => join(entry.parentPath, entry.name)).sort();
  return Object.fromEntries(paths.map((path) => [relative(folder, path), fs.readFileSync(path, 'utf8')]));
}

/** A text is `a.yaml` with `scope: c.s` at its end, so that its lines keep their numbers. */
export function filesOf(spec: string | Files, more: Files = {}): Files {
  return {
    ...BASE,
    ...(typeof spec === 'string' ? { 'a.yaml': `${spec.replace(/^\n/, '')}\nscope: c.s\n` } : spec),
    ...more,
  };
}

export function project(spec: string | Files, more?: Files) {
  return writeFiles(scratch(), filesOf(spec, more));
}

export function compileFolder(folder: string, options = {}) {
  return applyRules(compile(loadSources(folder, ''), { asOf: '2026-01-15', ...options }), options.rules);
}

export const brief = ({ file, line, column, code, message }: Problem) =>
  `${file}:${line}:${column} ${code}: ${message}`;

/** What the compiler reports, without the findings of rules. */
export function problemsOf(spec: string | Files, more?: Files) {
  return compileFolder(project(spec, more)).problems.filter(({ code }) => code in CODES);
}

export const validate = (spec: string | Files, more?: Files) => problemsOf(spec, more).map(brief);

export function estateOf(spec: string | Files, more?: Files) {
  const { estates, problems } = compileFolder(project(spec, more));
  expect(problems.filter(({ severity }) => severity === 'error').map(brief)).toEqual([]);
  return estates[0];
}

/** The built command, as users run it. */
export function lakeform(args: string[], options: Parameters<typeof run>[2] = {}) {
  return run(process.execPath, [join(ROOT, 'dist', 'cli', 'main.js'), ...args], options);
}
