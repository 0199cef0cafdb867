import fs from 'node:fs';
import path from 'node:path';
import { type Json, type JsonObject, objectOf, sameJson } from '../../model/common/json';
import { isRecord, lookup, put, unique } from '../../model/common/text';
import { UsageError } from '../../model/problems';
import { PACKAGE_ROOT } from '../../package-root';
import { wantedEntries } from './package-json';

/** The files of a new project. Nothing here writes. */

const TEMPLATES = path.join(PACKAGE_ROOT, 'templates');
/** Stands for the project's name in the templates. */
const PLACEHOLDER = 'my_project';
const IGNORED = ['node_modules/', 'cdktf.out/', '/preview/', '.terraform/', '*.tfstate', '*.tfstate.*'];

const EDITOR_SETTINGS: Record<string, JsonObject> = {
  '.vscode/settings.json': {
    'yaml.schemas': { './node_modules/lakeform/dist/lakeform.schema.json': ['specs/**/*.yaml', 'specs/**/*.yml'] },
  },
  '.vscode/extensions.json': { recommendations: ['redhat.vscode-yaml'] },
};

export interface Scaffold {
  /** Files that are Lakeform's alone, by name. */
  own: Map<string, string>;
  /** Files that other tools use too: what they held, and what Lakeform adds. */
  shared: Map<string, string>;
  manifest: JsonObject;
  /** What is left for the user to do by hand. */
  notes: string[];
}

export function textIfThere(file: string): string | undefined {
  try {
    return fs.readFileSync(file, 'utf8');
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT') return undefined;
    throw new UsageError(`nothing was written, since ${file} cannot be read as a file (${code})`);
  }
}

/** From the folder's name, and fit to begin a catalog's. */
function projectName(folder: string): string {
  const words = path
    .basename(folder)
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .match(/[a-z0-9]+/g);
  const name = (words ?? []).join('_').slice(0, 40);
  return /^[a-z]/.test(name) && !/^(null|true|false)$/.test(name) ? name : PLACEHOLDER;
}

function ownFiles(name: string): Map<string, string> {
  const root = path.join(TEMPLATES, 'project');
  const files = fs
    .readdirSync(root, { recursive: true, encoding: 'utf8' })
    .filter((file) => fs.statSync(path.join(root, file)).isFile())
    .sort();
  return new Map([
    ...files.map(
      (file) => [file, fs.readFileSync(path.join(root, file), 'utf8').replaceAll(PLACEHOLDER, name)] as const,
    ),
    ['.github/workflows/lakeform.yml', fs.readFileSync(path.join(TEMPLATES, 'workflow.yml'), 'utf8')],
  ]);
}

/** Undefined for anything but one plain JSON object. */
function parsed(text: string): JsonObject | undefined {
  try {
    // Trimming takes a byte order mark too.
    const value: unknown = JSON.parse(text.trim() || '{}');
    return isRecord(value) ? objectOf(value) : undefined;
  } catch {
    return undefined;
  }
}

/** Adds what is missing, and changes nothing that is there. */
function completed(present: Json | undefined, wanted: Json | undefined): Json | undefined {
  if (Array.isArray(present) && Array.isArray(wanted)) return unique([...present, ...wanted]);
  if (!isRecord(present) || !isRecord(wanted)) return present ?? wanted;
  const result = { ...present };
  for (const [key, value] of Object.entries(wanted)) put(result, key, completed(lookup(present, key), value));
  return result;
}

/** With the indentation and line ends of the text before. */
function jsonText(value: Json | undefined, before = ''): string {
  if (sameJson(value, parsed(before))) return before;
  return inStyleOf(before, `${JSON.stringify(value, undefined, /^[ \t]+(?=")/m.exec(before)?.[0] ?? 2)}\n`);
}

function inStyleOf(before: string, text: string): string {
  return before.includes('\r\n') ? text.replaceAll('\n', '\r\n') : text;
}

function ignoreText(before = ''): string {
  const lines = before.split('\n').map((line) => line.trim().replace(/\/$/, ''));
  const added = IGNORED.filter((line) => !lines.includes(line.replace(/\/$/, ''))).map((line) => `${line}\n`);
  return before + inStyleOf(before, (added.length > 0 && /[^\n]$/.test(before) ? '\n' : '') + added.join(''));
}

/** @param folder an absolute path */
export function scaffold(folder: string): Scaffold {
  const read = (name: string): string | undefined => textIfThere(path.join(folder, name));
  const before = read('package.json');
  const present = before === undefined ? { private: true } : parsed(before);
  if (!present) throw new UsageError('nothing was written, since package.json is not a valid JSON object');
  const manifest = objectOf(completed(present, wantedEntries(present, folder)));
  const shared = new Map([
    ['package.json', jsonText(manifest, before)],
    ['.gitignore', ignoreText(read('.gitignore'))],
  ]);
  const notes: string[] = [];
  if (objectOf(manifest.scripts).lakeform !== 'lakeform') {
    notes.push('package.json keeps its own script "lakeform". The CI workflow expects that to run Lakeform.');
  }
  for (const [name, wanted] of Object.entries(EDITOR_SETTINGS)) {
    const text = read(name);
    const settings = parsed(text ?? '');
    if (settings) shared.set(name, jsonText(completed(settings, wanted), text));
    else notes.push(`${name} has comments or is not plain JSON, so it is left alone. Add: ${JSON.stringify(wanted)}`);
  }
  return { own: ownFiles(projectName(folder)), shared, manifest, notes };
}
