import fs from 'node:fs';
import path from 'node:path';
import { contentStackOf } from '../../model/addresses';
import { WorkspaceError } from '../client/errors';
import type { WantedSettings } from '../live/settings/setting';
import type { PhaseTask, SettingsTask } from './task';
import { digestOf, type Environment, environmentOf, type WantedOutlets, withValues } from './wanted';

/** The files that synth wrote for the runner. A stack of a split also reads those of the stacks beside it. */

/** Below a stack's `lakeform` folder. */
export const WANTED_FOLDER = 'wanted';
/** In the first stack of a split: the names of all, in order. */
export const STACKS_FILE = 'stacks.json';
/** In the stack that has shares, dashboards or alerts. */
export const OUTLETS_FILE = 'outlets.json';
export const settingsFile = (unit: string): string => `settings/${unit}.json`;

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

/** @param digest of the file, where the plan has it */
export function readOutlets(first: string | undefined, folder: string, digest?: string): WantedOutlets {
  const own = first === undefined ? path.join(folder, 'lakeform') : beside(folder, contentStackOf(first), 'lakeform');
  const file = path.join(own, OUTLETS_FILE);
  const text = fs.existsSync(file) ? textIn(file) : '{}';
  if (digest !== undefined) requireAsPlanned([text], digest);
  return JSON.parse(text) as WantedOutlets;
}

/** For a task that is read from state, and so cannot say whether its environment is split now. */
export function outletsOf(environment: string, folder: string): WantedOutlets {
  const isSplit = fs.existsSync(path.join(folder, '..', environment, 'lakeform', STACKS_FILE));
  return readOutlets(isSplit ? environment : undefined, folder);
}

export function readSettings({ unit, digest, values }: SettingsTask, folder: string): Map<string, WantedSettings> {
  const text = textIn(path.join(folder, 'lakeform', settingsFile(unit)));
  requireAsPlanned([text], digest);
  return new Map(Object.entries(JSON.parse(withValues(text, values)) as Record<string, WantedSettings>));
}
