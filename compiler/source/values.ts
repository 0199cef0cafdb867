import type { Json, JsonObject } from '../../model/common/json';
import { count, put, quoted } from '../../model/common/text';
import { LIMITS } from '../../model/limits';
import { isEmpty, type MapNode, type Node, type ScalarNode } from '../../model/source/nodes';
import { type Fault, variableCycle, type Variables } from '../../model/source/variables';

export type Path = (string | number)[];

export interface ValueFault extends Fault {
  path: Path;
  inKey: boolean;
}

export interface Value {
  value: Json;
  faults: ValueFault[];
  /** The value was too large to read at all. */
  refused: boolean;
}

/** What one environment has read so far. */
export interface Budget {
  values: number;
  length: number;
}

const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?$/;
// eslint-disable-next-line no-control-regex
const UNUSUAL = /[^\x01-\x7e]/;

class TooLarge extends Error {}

/**
 * Turns a node into a plain value with variables filled in. Scalars stay the text that was typed, so that `NO`, `0123`
 * and `1.10` are never misread; the schema converts them where it expects a number or a flag. With `typed`, for
 * documents that have no schema of ours, unquoted numbers and flags get their JSON type.
 */
export function valueOf(node: Node, variables: Variables | undefined, budget: Budget, typed = false): Value {
  const faults: ValueFault[] = [];
  const path: Path = [];
  const substituting: string[] = [];
  let values = 0;

  const report = (fault: Fault, inKey = false): void => {
    if (faults.length < 100) faults.push({ ...fault, path: [...path], inKey });
  };

  function text(scalar: ScalarNode, inKey: boolean): string {
    const filled = variables?.fill(scalar) ?? { text: scalar.text };
    budget.length += filled.text.length;
    if (budget.length > LIMITS.environmentLength) {
      throw new TooLarge(`the specs hold more than ${count(LIMITS.environmentLength)} characters once filled in`);
    }
    const fault = filled.fault ?? uncarried(filled.text);
    if (inKey) path.push(filled.text);
    if (fault) report(fault, inKey);
    return filled.text;
  }

  function scalarValue(scalar: ScalarNode): Json {
    if (isEmpty(scalar)) return null;
    const whole = variables?.whole(scalar);
    if (whole && substituting.includes(whole.name)) {
      report(variableCycle([...substituting, whole.name]));
      return scalar.text;
    }
    if (whole) {
      substituting.push(whole.name);
      const value = read(whole.node);
      substituting.pop();
      return value;
    }
    const filled = text(scalar, false);
    if (!typed || scalar.style !== 'plain') return filled;
    if (filled === 'true' || filled === 'false') return filled === 'true';
    return NUMBER.test(filled) && Number.isFinite(Number(filled)) ? Number(filled) : filled;
  }

  function mapValue({ pairs }: MapNode): Json {
    const result: JsonObject = {};
    for (const pair of pairs) {
      const key = text(pair.key, true);
      if (Object.hasOwn(result, key)) {
        const message = `key ${quoted(key)} stands twice once variables are filled in`;
        report({ code: 'duplicate', message, offset: 0 }, true);
      }
      put(result, key, read(pair.value));
      path.pop();
    }
    return result;
  }

  function read(current: Node): Json {
    if (++values > LIMITS.objectValues) throw new TooLarge(`this holds more than ${count(LIMITS.objectValues)} values`);
    if (++budget.values > LIMITS.environmentValues) {
      throw new TooLarge(`the specs hold more than ${count(LIMITS.environmentValues)} values once filled in`);
    }
    if (path.length + substituting.length > LIMITS.nesting) {
      throw new TooLarge(`this is nested more than ${LIMITS.nesting} deep once aliases and variables are filled in`);
    }
    if (current.kind === 'scalar') return scalarValue(current);
    if (current.kind === 'map') return mapValue(current);
    return current.items.map((item, index) => {
      path.push(index);
      const value = read(item);
      path.pop();
      return value;
    });
  }

  try {
    return { value: read(node), faults, refused: false };
  } catch (error) {
    if (!(error instanceof TooLarge)) throw error;
    const fault: ValueFault = { code: 'limit-exceeded', message: error.message, offset: 0, path: [], inKey: true };
    return { value: null, faults: [fault], refused: true };
  }
}

/** Text that would not reach Databricks as it is. */
export function uncarried(text: string): Fault | undefined {
  if (!UNUSUAL.test(text)) return undefined;
  const fault = (what: string, hint: string, offset: number): Fault => ({
    code: 'unsupported-text',
    message: `this text holds ${what}, which Terraform cannot carry`,
    hint,
    offset,
  });
  const half = text.search(/\p{Surrogate}/u);
  if (text.includes('\0')) return fault('a NUL character', 'remove it', text.indexOf('\0'));
  if (half >= 0) return fault('half of a surrogate pair', 'type the character itself', half);
  if (text !== text.normalize('NFC')) {
    return fault('an escape or variable that Unicode would recompose', 'type the character itself (form NFC)', 0);
  }
  return undefined;
}
