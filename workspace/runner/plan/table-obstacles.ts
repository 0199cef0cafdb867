import { identifier, objectName } from '../../../formats/sql/clauses';
import { listed } from '../../../model/common/text';
import { sameName } from '../../client/api';
import type { Claim } from '../memory';
import { nameOf, type Wanted } from '../wanted';
import { matchColumns } from './column-match';
import { columnRefusals } from './column-limits';
import { isOtherSort, isProviderTable } from './goal';
import type { Work } from './work';
import { guardsOn, type Thing } from './world';

/** Why a table cannot be changed as its spec says. */

/** The provider replaces a table for other partition columns, but takes a spec with none to mean those that it has. */
function partitionRefusals({ key, columns }: Thing, { partition_by, adopt, overrides }: Wanted): string[] {
  const names = columns.filter(({ isPartition }) => isPartition).map(({ name }) => name);
  if (names.length === 0 || partition_by || adopt || overrides?.partitions) return [];
  return [
    `${nameOf(key)} is partitioned by ${listed(names)}. Say so in partition_by. To make it again without partitions, list it under drop and apply with -replace.`,
  ];
}

export function tableRefusals(live: Thing, goal: Thing, wanted: Wanted, claim: Claim): string[] {
  const name = nameOf(live.key);
  const refusals = matchColumns(name, wanted, live, claim).refusals;
  if (wanted.format && live.format && !sameName(wanted.format, live.format)) {
    const way = sameName(`${live.format} ${wanted.format}`, 'PARQUET DELTA')
      ? 'Run CONVERT TO DELTA on it, which keeps its rows'
      : `To make it again as ${wanted.format}, list it under drop and apply with -replace`;
    refusals.push(`${name} is ${live.format}. ${way}.`);
  }
  if (refusals.length > 0) return refusals;
  refusals.push(...columnRefusals(live, goal, wanted), ...partitionRefusals(live, wanted));
  for (const { use, columns = [] } of guardsOn(goal)) {
    const lost = columns.filter(
      (id) => live.columns.some((had) => had.id === id) && !goal.columns.some((kept) => kept.id === id),
    );
    if (lost.length === 0) continue;
    refusals.push(
      `${name}.${lost.join()} cannot be dropped: ${use} uses it, and Lakeform did not set that. Remove it by hand, or declare it.`,
    );
  }
  return refusals;
}

/** Queries that must find no row, each with the refusal for when it does. */
export function probes(work: Work): { sql: string; refusal: string }[] {
  return work.own.flatMap(([key, wanted]) => {
    const [live, goal] = [work.situation.live.get(key), work.goal.get(key)];
    if (!live || !goal || !isProviderTable(key, wanted) || live.hold || isOtherSort(live, wanted)) return [];
    const from = `SELECT 1 FROM ${objectName(nameOf(key))}`;
    return goal.columns.flatMap(({ id, name, nullable }) => {
      const had = live.columns.find((column) => column.id === id);
      // A mask may show NULL where there is a value.
      const isMasked = had && (had.mask ?? work.covers.live.of(live).columns.get(id)?.size);
      if (nullable || had?.nullable === false || isMasked) return [];
      const refusal = `${nameOf(key)}.${name} cannot be NOT NULL`;
      return had
        ? {
            sql: `${from} WHERE ${identifier(had.name)} IS NULL LIMIT 1`,
            refusal: `${refusal}: it holds NULLs. Fill them first.`,
          }
        : {
            sql: `${from} LIMIT 1`,
            refusal: `${refusal}: the table has rows. Add it as nullable, fill it, and then set nullable: false.`,
          };
    });
  });
}
