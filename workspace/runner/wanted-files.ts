import fs from 'node:fs';
import path from 'node:path';
import { contentStackOf } from '../../model/addresses';
import { WorkspaceError } from '../client/errors';
import type { OutletsTask, PhaseTask } from './task';
import { digestOf, type Environment, environmentOf, type WantedOutlets } from './wanted';

/** The files that synth wrote for the runner. A stack of a split also reads those of the stacks beside it. */

/** Below a stack's `lakeform` folder. */
export const WANTED_FOLDER = 'wanted';
/** In the first stack of a split: the names of all, in order. */
export const STACKS_FILE = 'stacks.json';
/** In the stack that has shares, dashboards or alerts. */
export const OUTLETS_FILE = 'outlets.json';

const textIn = (file: string): string => fs.readFileSync(file, 'utf8').replaceAll('\r\n', '\n');

export function wantedIn(stackFolder: string): Map<string, string> {
  const folder = path.join(stackFolder, 'lakeform', WANTED_FOLDER);
  const names = fs.existsSync(folder) ? fs.readdirSync(folder) : [];
  return new Map(names.map((name) => [path.basename(name, '.json'), textIn(path.join(folder, name))]));
}

/** A path in another stack, which must exist. */
function beside(folder: string, ...parts: string[]): string {
  const file = path.join(folder, '..', ...parts);
  if (fs.existsSync(file)) return file;
  throw new WorkspaceError(
    `${file} is missing. A stack is applied with the others of its environment beside it: synthesize again.`,
  );
}

function stacksBeside(first: string, folder: string): Map<string, Map<string, string>> {
  const names = JSON.parse(textIn(beside(folder, first, 'lakeform', STACKS_FILE))) as string[];
  return new Map(names.map((name) => [name, wantedIn(path.dirname(beside(folder, name, 'lakeform')))]));
}

function requireAsPlanned(texts: string[], digest: string): void {
  if (digestOf(texts) !== digest) {
    throw new WorkspaceError('the specs were synthesized again after this plan was made. Plan again.');
  }
}

export function readEnvironment({ stack, first, digest, values }: PhaseTask, folder: string): Environment {
  const files = first === undefined ? new Map([[stack, wantedIn(folder)]]) : stacksBeside(first, folder);
  requireAsPlanned([...(files.get(stack)?.values() ?? [])], digest);
  return environmentOf(files, values);
}

export function readOutlets(task: PhaseTask | OutletsTask, folder: string): WantedOutlets {
  const { first } = task;
  const own = first === undefined ? path.join(folder, 'lakeform') : beside(folder, contentStackOf(first), 'lakeform');
  const file = path.join(own, OUTLETS_FILE);
  const text = fs.existsSync(file) ? textIn(file) : '{}';
  if (task.do === 'outlets') requireAsPlanned([text], task.digest);
  return JSON.parse(text) as WantedOutlets;
}
