import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { WorkspaceError } from '../errors';
import { type Context, Declined } from './context';

/** Other programs that keep a login. */

const LONGEST_SECONDS = 60;

/** The files that a name stands for, in the order of the PATH. */
export function findPrograms(name: string, { env }: Context): { file: string; size: number }[] {
  const folders = (env.PATH ?? '').split(path.delimiter).filter(Boolean);
  const files = path.basename(name) === name ? folders.map((folder) => path.join(folder, name)) : [name];
  return files
    .flatMap((file) => [file, `${file}.exe`])
    .filter((file) => fs.existsSync(file) && fs.statSync(file).isFile())
    .map((file) => ({ file, size: fs.statSync(file).size }));
}

/** The JSON that a program prints. Its output may hold a token, so a failure gives `advice` and none of the output. */
export function outputOf<T>(file: string, args: string[], advice: string, { env }: Context): Promise<Partial<T>> {
  const command = `"${[path.basename(file), ...args].join(' ')}"`;
  return new Promise((resolve, reject) => {
    execFile(file, args, { env, timeout: LONGEST_SECONDS * 1000 }, (error, stdout) => {
      if (error?.signal) return reject(new WorkspaceError(`${command} did not finish`));
      if (error) return reject(new Declined(`${command} failed; ${advice}`));
      try {
        resolve((JSON.parse(stdout) as Partial<T> | null) ?? {});
      } catch {
        reject(new Declined(`${command} printed no JSON`));
      }
    });
  });
}

/** The result of the first of two tries that is not declined. */
export function orElse<T>(first: Promise<T>, second: () => Promise<T>): Promise<T> {
  return first.catch((error: unknown) => {
    if (error instanceof Declined) return second();
    throw error;
  });
}
