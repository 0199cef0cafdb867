import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type { createJiti } from 'jiti';
import { isRecord, messageOf } from '../../model/common/text';
import { UsageError } from '../../model/problems';
import type { Rule } from './rule';

function isRule(value: unknown): value is Rule {
  return (
    isRecord(value) &&
    typeof value.id === 'string' &&
    typeof value.why === 'string' &&
    typeof value.check === 'function'
  );
}

/**
 * The rules that a TypeScript or JavaScript file exports, alone or in lists. Whoever runs the command names the file.
 * A spec cannot, since checking a pull request must not run its code.
 */
export function loadRules(file: string): Rule[] {
  if (!fs.existsSync(file)) throw new UsageError(`there is no file of rules at ${file}`);
  let exported: unknown;
  try {
    const loader = (createRequire(__filename)('jiti') as { createJiti: typeof createJiti }).createJiti(__filename, {
      fsCache: false,
      interopDefault: false,
    });
    exported = loader(path.resolve(file));
  } catch (error) {
    throw new UsageError(`${file} cannot be loaded: ${messageOf(error)}`);
  }
  const rules = [...new Set([exported, ...(isRecord(exported) ? Object.values(exported) : [])].flat().filter(isRule))];
  if (rules.length === 0) throw new UsageError(`${file} exports no rule; a rule has an id, a why and a check`);
  return rules;
}
