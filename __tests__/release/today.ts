import * as fs from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { CODES } from '../../model/codes';
import { DRIFT_CODES } from '../../workspace/drift/finding';
import { ROOT } from '../support/project';
import { missing } from './names';
import { READERS, RECORD } from './surface';

const released = parse(fs.readFileSync(RECORD, 'utf8'));

const today = {
  root: ROOT,
  types: join(ROOT, 'dist', 'index.d.ts'),
  problemCodes: Object.keys(CODES),
  driftCodes: Object.keys(DRIFT_CODES),
};

/** The parts whose readers start the command line many times. */
export const SLOW_PARTS = ['commands, flags and choices', 'JSON fields', 'JSON fields of the commands that sign in'];

export const QUICK_PARTS = Object.keys(READERS).filter((part) => !SLOW_PARTS.includes(part));

/** The names in one part of the record that today's code lacks. */
export async function lostNames(part: string) {
  return missing(released[part], await READERS[part](today));
}
