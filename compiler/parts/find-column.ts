import { didYouMean, quoted } from '../../model/common/text';
import { columnNamed } from '../../model/names';
import type { Origin } from '../../model/source/origin';
import type { Context } from '../resolve/context';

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
