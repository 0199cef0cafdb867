import type { Cell } from '../access/matrix';
import { maskedText, rowsText } from '../access/visibility';

/** What filters and masks leave to the reader of a table or view, in words. Empty where that does not apply. */
export interface Limits {
  rows: string;
  masked: string;
  isFiltered: boolean;
}

export function limitsOf({ rows, masked = [], behind = [] }: Cell): Limits {
  const seen = [
    ...(rows ? [{ rows, text: rowsText(rows) }] : []),
    ...behind.map((one) => ({ rows: one.rows, text: `${rowsText(one.rows)} in ${one.table}` })),
  ];
  return {
    rows: seen.map(({ text }) => text).join('; '),
    masked: [...masked, ...behind.flatMap((one) => one.masked)].map(maskedText).join(', '),
    isFiltered: seen.some((one) => one.rows.sees !== 'all'),
  };
}
