import fs from 'node:fs';
import path from 'node:path';
import { listed } from '../../model/common/text';
import { UsageError } from '../../model/problems';

/** Writes all of the files or none. One that exists with other content is replaced only with `force`. */
export function writeNewFiles(folder: string, files: ReadonlyMap<string, string>, force = false): string[] {
  const targets = [...files].map(([name, text]) => ({ file: path.join(folder, name), text }));
  const taken = targets.filter(
    ({ file, text }) =>
      fs.lstatSync(file, { throwIfNoEntry: false }) && !(fs.existsSync(file) && fs.readFileSync(file, 'utf8') === text),
  );
  if (taken.length > 0 && !force) {
    throw new UsageError(
      `nothing was written, since ${listed(
        taken.map(({ file }) => file),
        'and',
        5,
      )} would be overwritten; pass --force to do so`,
    );
  }
  for (const { file, text } of targets) {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    // A link is replaced, not followed.
    fs.rmSync(file, { force: true });
    fs.writeFileSync(file, text);
  }
  return targets.map(({ file }) => file);
}
