import type { z } from 'zod';
import { didYouMean, isRecord, listed, lookup, quoted, suggest } from '../../model/common/text';
import type { Problems } from '../../model/problems';
import type { Origin } from '../../model/source/origin';
import { isPlainWord, markedWord, PLAIN_WORD_HINT } from '../../model/unchecked';
import { type Budget, type Path, type ValueFault, valueOf } from '../source/values';
import { OPEN, Passed, realKey } from './builders';

type Issue = z.core.$ZodIssue;

const SHAPES: Record<string, string> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  object: 'a map',
  record: 'a map',
};

/** Keys that people bring from SQL, Terraform and bundles. */
const SYNONYMS: Record<string, string> = {
  comment: 'description',
  display_name: 'title',
  query: 'sql',
  data_type: 'type',
  table_properties: 'properties',
  cron: 'schedule',
  condition: 'when',
};

/** zod compiles a schema at its first use, which pays only in an environment of more values than this. */
const COMPILE_AFTER = 5000;

export interface Parsed<T> {
  spec: T;
  /** Faulty keys were set aside so that the rest could still be checked. */
  mended: boolean;
}

/** Reads the value at `at` with a schema, and reports all that is wrong with it. */
export function parse<T>(schema: z.ZodType<T>, at: Origin, budget: Budget, problems: Problems): Parsed<T> | undefined {
  const { node } = at;
  const read = node ? valueOf(node, at.variables, budget) : { value: null, faults: [], refused: false };
  const attempt = new Attempt(read.value, read.faults, at, problems);
  const errorsBefore = problems.errors;
  const options = { jitless: budget.values < COMPILE_AFTER };
  let result = read.refused ? undefined : schema.safeParse(attempt.value, options);
  for (let round = 0; result?.error && round < 4 && attempt.mend(result.error.issues); round++) {
    result = schema.safeParse(attempt.value, options);
  }
  const faults = attempt.reportFaults();
  // A name that still holds `${` would only be reported again by every later check.
  return result?.success && faults === 0 ? { spec: result.data, mended: problems.errors > errorsBefore } : undefined;
}

export function reportFault(fault: ValueFault, at: Origin, problems: Problems): void {
  const place = at.get(...fault.path);
  problems.add(fault.code, fault.inKey ? place.key : place.within(fault.offset), fault.message, fault.hint);
}

function describe(value: unknown): string {
  if (value === null) return 'nothing';
  return typeof value === 'string' ? quoted(value) : Array.isArray(value) ? 'a list' : 'a map';
}

function startsWith(path: Path, prefix: Path): boolean {
  return prefix.every((step, index) => path[index] === step);
}

/** One value on its way through a schema. What is wrong is reported and taken out, and the rest is tried again. */
class Attempt {
  private readonly reported = new Set<string>();
  private readonly free: Path[] = [];
  private changed = false;

  constructor(
    public value: unknown,
    private readonly faults: ValueFault[],
    private readonly at: Origin,
    private readonly problems: Problems,
  ) {}

  mend(issues: Issue[]): boolean {
    this.changed = false;
    this.takeAll(issues.slice(0, 5000), []);
    return this.changed;
  }

  reportFaults(): number {
    const faults = this.faults.filter(({ path }) => !this.free.some((prefix) => startsWith(path, prefix)));
    for (const fault of faults) reportFault(fault, this.at, this.problems);
    return faults.length;
  }

  private valueAt(path: Path): unknown {
    return path.reduce<unknown>(
      (outer, step) =>
        isRecord(outer) ? lookup(outer, String(step)) : Array.isArray(outer) ? outer[Number(step)] : undefined,
      this.value,
    );
  }

  private remove(path: Path): void {
    const outer = this.valueAt(path.slice(0, -1));
    const key = String(path.at(-1));
    if (!isRecord(outer) || !Object.hasOwn(outer, key)) return;
    delete outer[key];
    this.changed = true;
  }

  /** Unknown keys go first, since one may be a missing key misspelled. */
  private takeAll(issues: Issue[], prefix: Path): void {
    const rank = ({ code }: Issue): number => (code === 'unrecognized_keys' ? 0 : 1);
    for (const issue of issues.toSorted((a, b) => rank(a) - rank(b))) this.take(issue, prefix);
  }

  private take(issue: Issue, prefix: Path): void {
    const path = [...prefix, ...issue.path.map((step) => (typeof step === 'number' ? step : realKey(String(step))))];
    if (issue.code === 'unrecognized_keys') {
      for (const key of issue.keys) this.unknownKey(path, key, issue.message.split(' '));
      return;
    }
    const branches = issue.code === 'invalid_union' ? issue.errors : [];
    const fitting = branches.find((branch) => shapesOf(branch).length === 0);
    if (fitting) {
      this.takeAll(fitting, path);
      return;
    }
    const found = this.valueAt(path);
    if (issue.message === OPEN && this.passOn(path, found)) return;
    const shapes = shapesOf([{ ...issue, path: [] }]);
    if (found === null && path.length === 0 && shapes.includes('object')) {
      [this.value, this.changed] = [{}, true];
      return;
    }
    const emptyCollection = found === null && typeof path.at(-1) === 'string' && /^(array|record)$/.test(shapes.join());
    const id = JSON.stringify(path);
    if (!emptyCollection && !this.reported.has(id)) {
      this.reported.add(id);
      if (!this.faults.some((fault) => startsWith(path, fault.path))) this.report(issue, path, found, shapes);
    }
    this.remove(path);
  }

  /** Whether the value is a marked word. The next round then takes it. */
  private passOn(path: Path, found: unknown): boolean {
    const [word = '', outer, key] = [markedWord(found), this.valueAt(path.slice(0, -1)), String(path.at(-1))];
    if (!isPlainWord(word) || !isRecord(outer)) return false;
    this.problems.passOn(`${key} ${word}`, this.at.get(...path));
    outer[key] = new Passed(word);
    this.changed = true;
    return true;
  }

  private unknownKey(path: Path, key: string, known: string[]): void {
    const full = [...path, key];
    if (key.startsWith('x-')) this.free.push(full);
    else {
      const synonym = lookup(SYNONYMS, key);
      const meant = synonym && known.includes(synonym) ? synonym : known.find((name) => didYouMean(key, [name]));
      const cutOff = this.valueAt(full) === null && !meant;
      const hint = cutOff
        ? 'inside { } a comma ends the value: if this is the rest of one, put that value in quotes'
        : (didYouMean(key, known) ?? suggest(meant ?? key, known));
      // The key that was meant is not missing as well.
      if (meant) this.reported.add(JSON.stringify([...path, meant]));
      this.problems.add('unknown-key', this.at.get(...full).key, `unknown key ${quoted(key)}`, hint);
    }
    this.remove(full);
  }

  private report(issue: Issue, path: Path, found: unknown, shapes: string[]): void {
    const at = this.at.get(...path);
    const last = path.findLast((step) => typeof step === 'string');
    const name = last === undefined ? 'this' : typeof path.at(-1) === 'number' ? `an item of ${last}` : last;
    const add = this.problems.add.bind(this.problems);
    const choices = choicesOf(issue);
    if (found === undefined) {
      add('missing-key', at.key, `${name} is missing`, choices && `set it to ${listed(choices, 'or', 24)}`);
    } else if (choices) {
      add(
        'invalid-value',
        at,
        `${name} cannot be ${describe(found)}`,
        choiceHint(typeof found === 'string' ? found : '', choices, issue.message === OPEN),
      );
    } else if (shapes.length > 0) {
      const expected = listed([...new Set(shapes.map((shape) => SHAPES[shape] ?? shape))], 'or');
      add('wrong-type', at, `${name} must be ${expected}, not ${describe(found)}`, shapeHint(found, shapes));
    } else if (issue.code === 'too_small' && issue.origin !== 'number') {
      add('invalid-value', at, `${name} cannot be empty`, 'fill it in or leave it out');
    } else if (issue.code === 'custom' && found !== null && typeof found === 'object') {
      // Its shape is right, so what it holds is at fault.
      add(
        'invalid-value',
        at,
        `${name} ${Object.keys(found).length === 0 ? 'cannot be empty' : 'is not valid'}`,
        issue.message,
      );
    } else if (issue.code === 'too_small') {
      add('invalid-value', at, `${name} cannot be ${describe(found)}`, `the least is ${issue.minimum}`);
    } else if (issue.code === 'too_big') {
      add('invalid-value', at, `${name} cannot be ${describe(found)}`, `the most is ${issue.maximum}`);
    } else add('invalid-value', at, `${name} cannot be ${describe(found)}`, issue.message);
  }
}

/** The shapes that were expected, when the value as a whole had none of them. */
function shapesOf(issues: Issue[]): string[] {
  return issues.flatMap((issue) => {
    if (issue.path.length > 0) return [];
    if (issue.code === 'invalid_type') return [issue.expected];
    const branches = issue.code === 'invalid_union' ? issue.errors.map(shapesOf) : [];
    return branches.every((shapes) => shapes.length > 0) ? branches.flat() : [];
  });
}

function choicesOf(issue: Issue): string[] | undefined {
  if (issue.code === 'invalid_value') return issue.values.map(String);
  return issue.code === 'invalid_union' && 'options' in issue ? issue.options?.map(String) : undefined;
}

function choiceHint(found: string, choices: string[], isOpen: boolean): string | undefined {
  if (!isOpen) return suggest(found, choices);
  if (markedWord(found) !== undefined) return PLAIN_WORD_HINT;
  return (
    didYouMean(found, choices) ?? `${suggest(found, choices)}; write unchecked before one that is newer than Lakeform`
  );
}

function shapeHint(found: unknown, shapes: string[]): string | undefined {
  if (found === null) return 'give it a value; quote "null", "~" and text that starts with #';
  if (shapes.includes('boolean') && typeof found === 'string') return 'write true or false';
  if (shapes.includes('array') && typeof found === 'string') return `write [${found.slice(0, 60)}]`;
  if (shapes.includes('string') && typeof found !== 'string') {
    return 'put text that holds ": " or starts with [ or { in quotes';
  }
  return undefined;
}
