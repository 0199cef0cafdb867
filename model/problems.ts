import { type Code, CODES, type Severity } from './codes';
import { compare } from './common/text';
import { type Location, place } from './source/file';
import type { Origin } from './source/origin';
import type { PassedOn } from './unchecked';

export interface Related extends Location {
  message: string;
}

export interface Problem extends Location {
  severity: Severity;
  code: string;
  message: string;
  hint: string;
  /** The line that it stands on, or the part of a long line around it. */
  source: string;
  /** Where `column` falls in `source`, from 1. */
  sourceColumn: number;
  related: Related[];
  /** The environments that have it. Empty when it does not depend on one. */
  environments: string[];
  /** The object that it is about, where a waiver can name one. */
  subject?: string;
}

export interface Details {
  severity?: Severity;
  related?: { at: Origin; message: string }[];
  subject?: string;
}

/** The tool could not run at all, through no fault in a spec. Its message is for the user. */
export class UsageError extends Error {}

const LENIENT: Code[] = ['sql-syntax', 'sql-mismatch', 'sql-short-name', 'unknown-column', 'unknown-parameter'];
const MOST_PROBLEMS = 50_000;
const SOURCE_WIDTH = 200;

/** Collects problems, so that one run shows them all. */
export class Problems {
  all: Problem[] = [];
  errors = 0;
  /** The object being read, which becomes the subject of what is reported meanwhile. */
  subject?: string;
  readonly passedOn: PassedOn[] = [];

  private isLenient = false;

  constructor(private readonly environment?: string) {}

  add(code: Code, at: Origin, message: string, hint?: string, details: Details = {}): void {
    const known = CODES[code];
    const severity = this.isLenient && LENIENT.includes(code) ? 'warning' : (details.severity ?? known.severity);
    this.record(code, severity, at, message, hint ?? known.hint, details);
  }

  /** Warns of a value or function that goes to Databricks as it is, and notes it for `diff`. */
  passOn(what: string, at: Origin): void {
    this.add('passed-on', at, `${what} is passed on unchecked`);
    this.passedOn.push({ what, subject: this.subject, at });
  }

  /** While `when` holds, mistakes in SQL that break only their own query are warnings. */
  leniently<T>(when: boolean, run: () => T): T {
    const before = this.isLenient;
    this.isLenient ||= when;
    try {
      return run();
    } finally {
      this.isLenient = before;
    }
  }

  remove(problems: ReadonlySet<Problem>): void {
    this.all = this.all.filter((problem) => !problems.has(problem));
  }

  duplicate(what: string, at: Origin, earlier: Origin): void {
    const message = `${what} is declared twice; the other is at ${place(earlier.location)}`;
    this.add('duplicate', at, message, undefined, { related: [{ at: earlier, message: 'first declared here' }] });
  }

  record(code: string, severity: Severity, at: Origin, message: string, hint: string, details: Details = {}): void {
    if (severity === 'error') this.errors++;
    // Past the bound only the first error is still kept, so that warnings can never hide a failure.
    if (this.all.length >= MOST_PROBLEMS && (severity !== 'error' || this.errors > 1)) return;
    const { location } = at;
    const from = Math.max(0, location.column - SOURCE_WIDTH + 40);
    this.all.push({
      severity,
      code,
      message,
      ...location,
      hint,
      source: withoutSecret(code, at.file.line(location.line), location.column).slice(from, from + SOURCE_WIDTH),
      sourceColumn: location.column - from,
      related: (details.related ?? []).map((other) => ({ ...other.at.location, message: other.message })),
      environments: this.environment === undefined ? [] : [this.environment],
      subject: details.subject ?? this.subject,
    });
  }
}

function withoutSecret(code: string, line: string, column: number): string {
  return code === 'plain-secret' ? line.slice(0, column - 1) + line.slice(column - 1).replace(/:.*/, ': ...') : line;
}

export function hasErrors(problems: readonly Problem[]): boolean {
  return problems.some((problem) => problem.severity === 'error');
}

/** One sorted list, in which a mistake that several environments share stands once. */
export function mergeProblems(lists: readonly (readonly Problem[])[]): Problem[] {
  const merged = new Map<string, Problem>();
  for (const list of lists) {
    const messages = new Map<string, Set<string>>();
    for (const problem of list) {
      const spot = `${place(problem)} ${problem.severity} ${problem.code}`;
      const here = messages.get(spot) ?? new Set();
      if (here.has(problem.message)) continue;
      messages.set(spot, here.add(problem.message));
      // Messages hold names that differ by environment, so the n-th at a spot matches the n-th of the other.
      const key = `${spot} ${here.size}`;
      const earlier = merged.get(key);
      const environments = [...(earlier?.environments ?? []), ...problem.environments];
      merged.set(key, { ...(earlier ?? problem), environments });
    }
  }
  return [...merged.values()].sort(
    (a, b) => compare(a.file, b.file) || a.line - b.line || a.column - b.column || compare(a.code, b.code),
  );
}
