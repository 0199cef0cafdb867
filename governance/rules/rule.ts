import type { z } from 'zod';
import type { Severity } from '../../model/codes';
import type { Estate } from '../../model/estate';
import type { Waiver } from '../../model/kinds/waiver';
import type { Problem } from '../../model/problems';
import type { Origin } from '../../model/source/origin';
import type { Access } from '../access/access';
import type { SensitiveColumn } from '../access/sensitive';

/** One environment, with what follows from it. */
export interface Review {
  estate: Estate;
  access: Access;
  sensitive: SensitiveColumn[];
  /** Its problems and findings, less those that are waived. */
  problems: Problem[];
  waivers: { waiver: Waiver; covers: Problem[] }[];
}

export interface Finding {
  /** Where to report it: the `at` of an object, column or grant. */
  at: Origin;
  /** The name that a waiver covers it by. */
  object: string;
  message: string;
  /** Default: the rule's reason. */
  hint?: string;
  related?: { at: Origin; message: string }[];
}

export interface RuleInput<Options> {
  estate: Estate;
  access: Access;
  sensitive: readonly SensitiveColumn[];
  /** The rule's own keys under `rules` in `lakeform.yaml`. */
  options: Options;
}

export interface Rule<Shape extends z.ZodRawShape = z.ZodRawShape> {
  id: string;
  /** Why it matters, in one sentence. */
  why: string;
  /** Default: warning. A rule that is off comes on, as a warning, once it is given options. */
  level?: Severity | 'off';
  /** The zod schema of each option. Values arrive as text, lists and maps. */
  options?: Shape;
  check(input: RuleInput<z.output<z.ZodObject<Shape>>>): Iterable<Finding>;
}

/** Gives a rule its types. */
export function defineRule<Shape extends z.ZodRawShape>(rule: Rule<Shape>): Rule<Shape> {
  return rule;
}
