import type { Context } from './context';
import type { Origin } from './source/origin';
import { didYouMean, quoted } from './text';

export function columnNamed<T extends { name: string }>(
  columns: readonly T[] | undefined,
  name: string,
): T | undefined {
  const wanted = name.toLowerCase();
  return columns?.find((column) => column.name.toLowerCase() === wanted);
}

/** A column's declared name. Where the columns are unknown, any name passes as written. */
export function findColumn(
  owner: { name: string; columns?: readonly { name: string }[] },
  written: string,
  at: Origin,
  { problems }: Context,
): string {
  const found = columnNamed(owner.columns, written);
  if (owner.columns && !found) {
    const hint = didYouMean(
      written,
      owner.columns.map(({ name }) => name),
    );
    problems.add('unknown-column', at, `${owner.name} has no column ${quoted(written)}`, hint);
  }
  return found?.name ?? written;
}
