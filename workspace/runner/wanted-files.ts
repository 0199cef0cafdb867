import fs from 'node:fs';
import path from 'node:path';
import { WorkspaceError } from '../client/errors';
import type { PhaseTask } from './task';
import { digestOf, type Environment, environmentOf } from './wanted';

/** The files that synth wrote for the runner. A stack of a split also reads those of the stacks beside it. */

/** Below a stack's `lakeform` folder. */
export const WANTED_FOLDER = 'wanted';
/** In the first stack of a split: the names of all, in order. */
export const STACKS_FILE = 'stacks.json';

export function wantedIn(stackFolder: string): Map<string, string> {
  const folder = path.join(stackFolder, 'lakeform', WANTED_FOLDER);
  const names = fs.existsSync(folder) ? fs.readdirSync(folder) : [];
  const read = (name: string): string => fs.readFileSync(path.join(folder, name), 'utf8').replaceAll('\r\n', '\n');
  return new Map(names.map((name) => [path.basename(name, '.json'), read(name)]));
}

function stacksBeside(first: string, folder: string): Map<string, Map<string, string>> {
  const existing = (...parts: string[]): string => {
    const file = path.join(folder, '..', ...parts);
    if (fs.existsSync(file)) return file;
    throw new WorkspaceError(
      `${file} is missing. A stack is applied with the others of its environment beside it: synthesize again.`,
    );
  };
  const names = JSON.parse(fs.readFileSync(existing(first, 'lakeform', STACKS_FILE), 'utf8')) as string[];
  return new Map(names.map((name) => [name, wantedIn(path.dirname(existing(name, 'lakeform')))]));
}

export function readEnvironment({ stack, first, digest, values }: PhaseTask, folder: string): Environment {
  const files = first === undefined ? new Map([[stack, wantedIn(folder)]]) : stacksBeside(first, folder);
  if (digestOf([...(files.get(stack)?.values() ?? [])]) !== digest) {
    throw new WorkspaceError('the specs were synthesized again after this plan was made. Plan again.');
  }
  return environmentOf(files, values);
}
