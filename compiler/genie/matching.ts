import { familyOf } from '../../formats/sql/types';
import { reachable } from '../../model/common/graph';
import type { Estate } from '../../model/estate';
import { guardsOf, isGuarded } from '../../model/kinds/table';
import type { View } from '../../model/kinds/view';
import { columnOf, type Sql, testsWhoAsks } from '../../model/parts/lineage';
import { shapeOf } from '../../model/shapes';
import type { Origin } from '../../model/source/origin';
import type { Context } from '../resolve/context';
import { tablesBehind } from '../sql/link';

/** Why a view shows different things to different readers. */
function differsBy(view: View, estate: Estate): string | undefined {
  const guarded = tablesBehind(view, estate).find(isGuarded);
  if (guarded) return `reads ${guarded.name}, which has a row filter or mask`;
  const behind = ({ info }: Sql): Sql[] => [
    ...info.tables.flatMap((name) => estate.views.get(name)?.sql ?? []),
    ...info.functions.flatMap((name) => estate.functions.get(name)?.sql ?? []),
  ];
  const queries = [...reachable(view.sql ? [view.sql] : [], behind)];
  return queries.some(({ info, text }) => testsWhoAsks(info, text)) ? 'may test who asks' : undefined;
}

/** Entity matching stores a column's values as the space's author sees them, for all its users. */
export function checkEntityMatching(name: string, column: string, at: Origin, { estate, problems }: Context): void {
  const [view, table] = [estate.views.get(name), estate.tables.get(name)];
  const difference = view && differsBy(view, estate);
  if (difference) {
    const message = `${name} ${difference}, and entity matching shows the values of ${column} that the author sees to every user`;
    return problems.add('genie-exposes-values', at, message);
  }
  const guard = table && guardsOf(table).find((one) => (one.column ?? column).toLowerCase() === column.toLowerCase());
  const type = columnOf(shapeOf(estate, name), column)?.type;
  const obstacle = guard
    ? `is under a ${guard.column === undefined ? 'row filter' : 'mask'}`
    : type && familyOf(type) !== 'text' && 'is not a string';
  if (obstacle) {
    const message = `${name}.${column} ${obstacle}, so Genie does no entity matching on it`;
    problems.add('likely-refused', at, message, 'turn entity matching off for this column');
  }
}
