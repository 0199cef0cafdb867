import { posix } from 'node:path';
import { found, invalid, missing, Refusal, taken } from './errors';
import { required } from './json';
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
  makeFolders(state, posix.dirname(path));
  state.folders.set(path, state.nextNumber());
}

export const readFile = (state: State, path: string) => found(state.files.get(folderPath(path)), `The file ${path}`);

function importFile({ state, body }: Call): void {
  const path = folderPath(required(body, 'path'));
  existingFolder(state, posix.dirname(path));
  const old = state.files.get(path);
  if (old && body.overwrite !== 'true') throw taken(`${path} already exists.`);
  state.files.set(path, { object_id: old?.object_id ?? state.nextNumber(), content: String(body.content) });
}

function status({ state, query }: Call) {
  const path = required(query, 'path');
  const file = state.files.get(folderPath(path));
  if (file) return { object_type: 'FILE', object_id: file.object_id, path };
  return { object_type: 'DIRECTORY', object_id: state.folders.get(existingFolder(state, path)), path };
}

function deleteFolder({ state, body }: Call): void {
  if (state.files.delete(folderPath(required(body, 'path')))) return;
  const path = existingFolder(state, required(body, 'path'));
  const isInside = (other: string) => `${other}/`.startsWith(`${path}/`);
  const folders = [...state.folders.keys()].filter(isInside);
  const contents = [state.alerts, state.dashboards, state.genieSpaces].flatMap((items) =>
    [...items].filter(([, item]) => isInside(folderPath(item.parent_path))).map(([id]) => ({ items, id })),
  );
  if (!body.recursive && (folders.length > 1 || contents.length > 0)) {
    throw new Refusal(400, 'DIRECTORY_NOT_EMPTY', `Folder (${path}) is not empty.`);
  }
  for (const { items, id } of contents) items.delete(id);
  for (const folder of folders) state.folders.delete(folder);
}

export const folderRoutes: Routes = {
  'POST /api/2.0/workspace/mkdirs': ({ state, body }) => makeFolders(state, folderPath(required(body, 'path'))),
  'GET /api/2.0/workspace/get-status': status,
  'POST /api/2.0/workspace/import': importFile,
  'POST /api/2.0/workspace/delete': deleteFolder,
};
