import type { EstateObject } from '../../model/kinds';

/** The words that reports use for objects and their parts. */

/** What one of its kind is called: a function may be a row filter or a column mask. */
export function kindOf(object: EstateObject): string {
  return object.kind === 'function' ? object.role : object.kind;
}

/** What the filter of a table, or the mask on one of its columns, is called. */
export function guardName(column: string | undefined): string {
  return column === undefined ? 'row filter' : `mask on ${column}`;
}
