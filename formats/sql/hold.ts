import { literal } from './clauses';

/**
 * The SQL of a hold, which keeps everyone from reading while an apply changes what protects the data. It raises an
 * error, because a job would store an empty result.
 */

export const HOLD_NAME = 'lakeform_hold';

const MESSAGE = `${HOLD_NAME}: an apply is changing this object. If none is running, apply again.`;

export function heldValue(type: string): string {
  return `CAST(raise_error(${literal(MESSAGE)}) AS ${type})`;
}

/** The condition raises the error also in a query that reads no column, such as a count. */
export function heldRows(columns: string[]): string {
  return `SELECT ${columns.join(', ')} WHERE ${heldValue('boolean')}`;
}

export const HELD_QUERY = heldRows([`${heldValue('string')} AS ${HOLD_NAME}`]);

/** The row filter that holds tables, in one schema. */
export function holdFunctionIn(schema: string): string {
  return `${schema}.${HOLD_NAME}`;
}

export function isHoldFunction(name: string | undefined): boolean {
  return name?.endsWith(`.${HOLD_NAME}`) ?? false;
}

export function isHeldDefinition(text: string | undefined): boolean {
  return text?.includes(`raise_error('${HOLD_NAME}:`) ?? false;
}
