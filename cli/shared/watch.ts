import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Folder, loadSources, type Sources } from '../../compiler';
import { printable } from '../../governance/reports/problems';
import { Problems } from '../../model/problems';
import type { SourceFile } from '../../model/source/file';
import type { Origin } from '../../model/source/origin';
import { type CommonOptions, isUsersError } from './command';
import { untilStopped } from './signals';

/**
 * Watching polls the files that a run read. File events differ by system, lose a file that is saved by renaming, and
 * do not cross into containers; and a log or an editor's swap file beside the specs must not start a run.
 */

const PAUSE_MS = 150;
/** The pause is at least this many times as long as a look at the files took, so a big project does not busy a core. */
const IDLE_FACTOR = 10;

function stamp(file: string): string {
  try {
    const { ino, size, mtimeMs, ctimeMs } = fs.statSync(file);
    return `${file} ${ino} ${size} ${mtimeMs} ${ctimeMs}`;
  } catch {
    return `${file} missing`;
  }
}

function specStamps({ specs, output }: CommonOptions): string[] {
  try {
    const own = output !== undefined && fs.existsSync(output) ? fs.realpathSync(output) : undefined;
    const badLinks = new Problems();
    const files = new Folder(specs).specPaths(badLinks).filter((file) => file !== own);
    return [...files.map(stamp), ...badLinks.all.map(({ file, code }) => `${file} ${code}`)];
  } catch {
    // The folder is gone, or is being replaced.
    return [];
  }
}

/** Notes each file that a spec names, there or not, as it was just before it was read. */
class NotingFolder extends Folder {
  constructor(
    directory: string,
    private readonly named: Map<string, string>,
  ) {
    super(directory);
  }

  override readNamed(written: string, at: Origin, problems: Problems): SourceFile | undefined {
    for (const file of [path.resolve(at.file.folder, written), this.target(written, at.file)]) {
      if (!this.named.has(file)) this.named.set(file, stamp(file));
    }
    return super.readNamed(written, at, problems);
  }
}

/** Waits until the files differ from `before`, and have then stayed the same for one pause. */
async function settledChange(before: string, look: () => string, stopped: AbortSignal): Promise<void> {
  let last = before;
  let pause = PAUSE_MS;
  for (;;) {
    await sleep(pause, undefined, { signal: stopped }).catch(() => undefined);
    if (stopped.aborted) return;
    const start = performance.now();
    const now = look();
    if (now !== before && now === last) return;
    last = now;
    pause = Math.max(PAUSE_MS, IDLE_FACTOR * (performance.now() - start));
  }
}

/** Calls `run` now and after each change, until a signal comes. */
export async function watch(options: CommonOptions, run: (sources: Sources) => void): Promise<void> {
  const stopped = untilStopped();
  const output = options.output === undefined ? undefined : path.resolve(options.output);
  while (!stopped.aborted) {
    const specs = specStamps(options);
    const named = new Map<string, string>();
    if (output === undefined) console.clear();
    try {
      run({ ...loadSources(options.specs), folder: new NotingFolder(options.specs, named) });
    } catch (error) {
      // A missing lakeform.yaml or environment, or a file that went while it was read: the next save may mend it.
      if (!isUsersError(error)) throw error;
      console.error(`lakeform: ${printable(error.message)}`);
    }
    if (output !== undefined) named.delete(output);
    console.error(`[${new Date().toTimeString().slice(0, 8)}] watching ${printable(options.specs)}; Ctrl-C stops`);
    const look = (): string => [...specStamps(options), ...[...named.keys()].map(stamp)].join('\n');
    await settledChange([...specs, ...named.values()].join('\n'), look, stopped);
  }
}
