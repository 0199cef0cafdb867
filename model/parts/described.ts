import type { Origin } from '../source/origin';

export type Setting = string | number | boolean | readonly string[] | undefined;

/** An object that describes itself, so that `explain` needs no code for its kind. */
export interface Described {
  name: string;
  at: Origin;
  /** Its resolved values, by their keys in the spec. A key may go on after a space, as in `table c.s.t`. */
  settings: Record<string, Setting>;
  /** What it reads: full names, and column keys. */
  reads?: { tables?: string[]; functions?: string[]; columnsRead?: string[] };
}
