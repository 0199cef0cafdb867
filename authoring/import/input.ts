import fs from 'node:fs';
import path from 'node:path';
import { decode, parseDocuments, valueOf } from '../../compiler';
import type { Json } from '../../model/common/json';
import { count, messageOf } from '../../model/common/text';
import { LIMITS } from '../../model/limits';
import { Problems, UsageError } from '../../model/problems';
import { place, SourceFile } from '../../model/source/file';
import { isEmpty } from '../../model/source/nodes';
import { Origin } from '../../model/source/origin';

/** Reads the files that are imported. A fault in one stops the import, and names its place. */

export function refuse(at: Origin | string, message: string, hint?: string): never {
  throw new UsageError(`${typeof at === 'string' ? at : place(at.location)}: ${message}${hint ? `; ${hint}` : ''}`);
}

export function readInput(name: string): SourceFile {
  const stats = fs.statSync(name, { throwIfNoEntry: false });
  if (!stats) refuse(name, 'there is no such file');
  if (!stats.isFile()) refuse(name, 'this is not a file', 'name the files in it');
  if (stats.size > LIMITS.fileBytes) refuse(name, `this file is larger than ${count(LIMITS.fileBytes / 2 ** 20)} MiB`);
  const bytes = fs.readFileSync(name);
  if (['504b0304', 'd0cf11e0'].includes(bytes.toString('hex', 0, 4))) {
    refuse(name, 'this is a workbook or an archive', 'save the sheet as CSV UTF-8');
  }
  const { text, fault } = decode(bytes);
  const file = new SourceFile(name, text, path.dirname(name));
  if (fault) refuse(Origin.at(file, fault.offset), fault.message, 'save it as UTF-8');
  if (text.includes('\0')) refuse(Origin.at(file, text.indexOf('\0')), 'this text holds a NUL character', 'remove it');
  if (!text.trim()) refuse(name, 'this file is empty');
  return file;
}

export interface Parsed {
  value: Json;
  at: Origin;
}

/** @param typed false keeps every scalar as the text that was typed */
export function yamlDocuments(file: SourceFile, typed: boolean): Parsed[] {
  const problems = new Problems();
  const nodes = parseDocuments(file, problems) ?? [];
  const error = problems.all.find(({ severity }) => severity === 'error');
  if (error) refuse(place(error), error.message, error.hint);
  return nodes
    .filter((node) => !isEmpty(node))
    .map((node) => {
      const { value, faults } = valueOf(node, undefined, { values: 0, length: 0 }, typed);
      const at = Origin.of(file, node);
      if (faults[0]) refuse(at.get(...faults[0].path), faults[0].message, faults[0].hint);
      return { value, at };
    });
}

function isTooDeep(value: unknown, depth = 0): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return depth > LIMITS.nesting || Object.values(value).some((item) => isTooDeep(item, depth + 1));
}

export function parseJson(text: string, where: (offset: number) => Origin): Json {
  let value: Json;
  try {
    value = JSON.parse(text) as Json;
  } catch (error) {
    const message = messageOf(error);
    const offset = /position (\d+)/.exec(message)?.[1] ?? (message.includes('end of JSON') ? text.length : 0);
    refuse(where(Number(offset)), `this is not JSON: ${message.replace(/ in JSON at .*|, (\.\.\.)?".*/s, '')}`);
  }
  if (isTooDeep(value)) refuse(where(0), `this is nested more than ${LIMITS.nesting} deep`);
  return value;
}
