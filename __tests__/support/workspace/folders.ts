import { posix } from 'node:path';
import { found, invalid, missing, Refusal, taken } from './errors';
import { checkEnum, optional, required } from './json';
import type { Call, Routes } from './routing';
import { HOME, type State } from './state';

export function folderPath(written = HOME): string {
  if (!written.startsWith('/')) throw invalid(`Path (${written}) doesn't start with '/'`);
  return posix.resolve('/', `.${written.replace(/^\/Workspace(?=\/|$)/, '')}`);
}

/** The stored path of a folder, which must exist. The default is the caller's home. */
export function existingFolder(state: State, written?: string): string {
  const path = folderPath(written);
  if (!state.folders.has(path)) throw missing(`Tree node with path ${path} does not exist.`);
  return path;
}

function makeFolders(state: State, path: string): void {
  if (state.folders.has(path)) return;
  if (state.files.has(path)) throw taken(`${path} is not a folder.`);
  makeFolders(state, posix.dirname(path));
  state.folders.set(path, state.nextNumber());
}

export const readFile = (state: State, path: string) => found(state.files.get(folderPath(path)), `The file ${path}`);

/** A notebook's source starts with a comment that says so. */
const COMMENTS: Record<string, string> = { PYTHON: '#', R: '#', SQL: '--', SCALA: '//' };
const EXTENSIONS: Record<string, string> = { '.py': 'PYTHON', '.r': 'R', '.sql': 'SQL', '.scala': 'SCALA' };
const header = (language: string) => `${COMMENTS[language]} Databricks notebook source\n`;

/** A form carries the file itself, and JSON carries it in base64. */
function uploaded({ body, headers }: Call): string {
  const content = optional(body, 'content') ?? '';
  if (String(headers['content-type']).includes('form')) return content;
  if (/[^A-Za-z0-9+/=]/.test(content)) throw invalid('content is not base64.');
  const bytes = Buffer.from(content, 'base64');
  if (bytes.length > 10 * 2 ** 20) throw new Refusal(400, 'MAX_NOTEBOOK_SIZE_EXCEEDED', 'The limit is 10 MB.');
  return bytes.toString();
}

function importObject(call: Call) {
  const { state, body } = call;
  checkEnum(body, 'format', ['AUTO', 'RAW', 'SOURCE']);
  checkEnum(body, 'language', Object.keys(COMMENTS));
  const format = body.format ?? 'SOURCE';
  let [path, content] = [folderPath(required(body, 'path')), uploaded(call)];
  let language = format === 'SOURCE' ? required(body, 'language') : undefined;
  const extension = posix.extname(path);
  const guess = EXTENSIONS[extension.toLowerCase()];
  if (format === 'AUTO' && guess && content.startsWith(header(guess))) {
    [path, language] = [path.slice(0, -extension.length), guess];
  }
  if (language && !content.startsWith(header(language))) content = header(language) + content;

  existingFolder(state, posix.dirname(path));
  const old = state.files.get(path);
  if (state.folders.has(path) || (old && String(body.overwrite) !== 'true')) throw taken(`${path} already exists.`);
  if (old && !old.language !== !language) throw invalid(`Cannot overwrite ${path} with an object of another type.`);
  const object_id = old?.object_id ?? state.nextNumber();
  state.files.set(path, { object_id, content, ...(language && { language }) });
  return { object_id };
}

function exportObject({ state, query }: Call) {
  checkEnum(query, 'format', ['AUTO', 'RAW', 'SOURCE']);
  return { content: Buffer.from(readFile(state, required(query, 'path')).content).toString('base64') };
}

function objectInfo(state: State, path: string) {
  const file = state.files.get(folderPath(path));
  if (!file) return { object_type: 'DIRECTORY', object_id: state.folders.get(existingFolder(state, path)), path };
  const { object_id, language } = file;
  return { object_type: language ? 'NOTEBOOK' : 'FILE', object_id, path, language };
}

/** The list of a file or notebook is that object. */
function list({ state, query }: Call) {
  const written = required(query, 'path');
  if (state.files.has(folderPath(written))) return { objects: [objectInfo(state, written)] };
  const folder = existingFolder(state, written);
  const objects = [...state.folders.keys(), ...state.files.keys()]
    .filter((path) => path !== folder && posix.dirname(path) === folder)
    .map((path) => objectInfo(state, posix.join(written, posix.basename(path))));
  return objects.length > 0 ? { objects } : {};
}

function deleteObject({ state, body }: Call): void {
  if (state.files.delete(folderPath(required(body, 'path')))) return;
  const path = existingFolder(state, required(body, 'path'));
  const isInside = (other: string) => `${other}/`.startsWith(`${path}/`);
  const folders = [...state.folders.keys()].filter(isInside);
  const files = [...state.files.keys()].filter(isInside);
  const contents = [state.alerts, state.dashboards, state.genieSpaces].flatMap((items) =>
    [...items].filter(([, item]) => isInside(folderPath(item.parent_path))).map(([id]) => ({ items, id })),
  );
  if (!body.recursive && folders.length + files.length + contents.length > 1) {
    throw new Refusal(400, 'DIRECTORY_NOT_EMPTY', `Folder (${path}) is not empty.`);
  }
  for (const { items, id } of contents) items.delete(id);
  for (const file of files) state.files.delete(file);
  for (const folder of folders) state.folders.delete(folder);
}

export const folderRoutes: Routes = {
  'POST /api/2.0/workspace/mkdirs': ({ state, body }) => makeFolders(state, folderPath(required(body, 'path'))),
  'GET /api/2.0/workspace/get-status': ({ state, query }) => objectInfo(state, required(query, 'path')),
  'GET /api/2.0/workspace/list': list,
  'GET /api/2.0/workspace/export': exportObject,
  'POST /api/2.0/workspace/import': importObject,
  'POST /api/2.0/workspace/delete': deleteObject,
};
