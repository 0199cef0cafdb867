import fs from 'node:fs';
import path from 'node:path';
import { compare, count, didYouMean, isRecord, messageOf, quoted } from '../../model/common/text';
import { LIMITS } from '../../model/limits';
import type { Problems } from '../../model/problems';
import { SourceFile } from '../../model/source/file';
import { Origin } from '../../model/source/origin';
import { decode } from './decode';

const SKIPPED = /^(\..*|node_modules|cdktf\.out)$/;

/** The project's folder. Every file is read through it, so that none comes from outside. */
export class Folder {
  readonly root: string;
  /** The files that have been read so far. */
  readonly opened = new Set<string>();

  /** @param label what messages put before a file's path */
  constructor(
    directory: string,
    private readonly label = directory,
  ) {
    this.root = fs.realpathSync(directory);
  }

  /** The YAML files below the root, each once however many links lead to it, in a fixed order. */
  specPaths(problems: Problems): string[] {
    const seen = new Set<string>([this.root]);
    const found: string[] = [];
    const links: string[] = [];
    const visit = (entry: string): void => {
      const real = realPath(entry);
      const isFolder = real !== undefined && fs.statSync(real).isDirectory();
      if (!isFolder && !/\.ya?ml$/i.test(entry)) return;
      if (real === undefined) problems.add('missing-file', this.start(entry), 'this link leads to no file');
      else if (!this.holds(real)) {
        problems.add('outside-project', this.start(entry), 'this link leads out of the project');
      } else if (!seen.has(real)) {
        seen.add(real);
        if (isFolder) walk(real);
        else found.push(real);
      }
    };
    const walk = (folder: string): void => {
      for (const entry of fs.readdirSync(folder, { withFileTypes: true }).sort((a, b) => compare(a.name, b.name))) {
        if (SKIPPED.test(entry.name)) continue;
        if (entry.isSymbolicLink()) links.push(path.join(folder, entry.name));
        else visit(path.join(folder, entry.name));
      }
    };
    walk(this.root);
    for (const link of links) visit(link);
    return found.sort(compare);
  }

  /** Where a path that a spec names leads, links followed. */
  target(written: string, from: SourceFile): string {
    const absolute = path.resolve(from.folder, written.replaceAll('\\', '/'));
    return realPath(absolute) ?? absolute;
  }

  /** Reads the file that a spec names at `at`. */
  readNamed(written: string, at: Origin, problems: Problems): SourceFile | undefined {
    const target = this.target(written, at.file);
    if (!this.holds(target)) {
      problems.add('outside-project', at, `${quoted(written)} is outside the project`);
    } else if (!fs.existsSync(target)) {
      const folder = realPath(path.dirname(target));
      const beside = folder && this.holds(folder) && fs.statSync(folder).isDirectory() ? fs.readdirSync(folder) : [];
      problems.add(
        'missing-file',
        at,
        `there is no file ${quoted(written)}`,
        didYouMean(path.basename(target), beside),
      );
    } else return this.read(target, problems, at);
    return undefined;
  }

  read(absolute: string, problems: Problems, at = this.start(absolute)): SourceFile | undefined {
    try {
      const stats = fs.statSync(absolute);
      if (!stats.isFile()) throw new Error('it is not a plain file');
      if (stats.size > LIMITS.fileBytes) {
        const message = `${this.nameOf(absolute)} is larger than ${count(LIMITS.fileBytes / 2 ** 20)} MiB`;
        problems.add('limit-exceeded', at, message, 'split it into several files');
        return undefined;
      }
      this.opened.add(absolute);
      const { text, fault } = decode(fs.readFileSync(absolute));
      const file = new SourceFile(this.nameOf(absolute), text, path.dirname(absolute));
      if (!fault) return file;
      problems.add('file-encoding', Origin.at(file, fault.offset), fault.message);
    } catch (error) {
      const reason = isRecord(error) && typeof error.code === 'string' ? error.code : messageOf(error);
      problems.add('missing-file', at, `${this.nameOf(absolute)} cannot be read: ${reason}`);
    }
    return undefined;
  }

  private holds(absolute: string): boolean {
    const relative = path.relative(this.root, absolute);
    return relative.split(path.sep)[0] !== '..' && !path.isAbsolute(relative);
  }

  private nameOf(absolute: string): string {
    return path.join(this.label, path.relative(this.root, absolute)).split(path.sep).join('/');
  }

  private start(absolute: string): Origin {
    return Origin.at(new SourceFile(this.nameOf(absolute), '', path.dirname(absolute)), 0);
  }
}

function realPath(entry: string): string | undefined {
  try {
    return fs.realpathSync(entry);
  } catch {
    return undefined;
  }
}
