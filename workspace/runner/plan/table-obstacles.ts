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

/**
 * Differences that only a new table would end, and that the provider does not plan for, each under a name. Those that a
 * table had when Lakeform took it over are tolerated, since its spec applied before.
 */
export function lastingDifferences({ key, columns }: Thing, wanted: Wanted): Map<string, string> {
  const found = new Map<string, string>();
  const partitions = columns.filter(({ isPartition }) => isPartition).map(({ name }) => name);
  if (partitions.length > 0 && !wanted.partition_by && !wanted.overrides?.partitions) {
    found.set(
      'partitions',
      `${nameOf(key)} is partitioned by ${listed(partitions)}. Say so in partition_by. To make it again without partitions, list it under drop and apply with -replace.`,
    );
  }
  for (const { name, renamed_from = name, identity } of wanted.columns ?? []) {
    const had = identity && columns.find(({ id }) => sameName(id, name) || sameName(id, renamed_from));
    if (!had?.isTypeExact || had.isIdentity) continue;
    found.set(
      `identity ${name}`,
      `${nameOf(key)}.${name} cannot number its rows: only a new table can have an identity column.`,
    );
  }
  return found;
}

/** What this stack's tables are left with, though their specs say otherwise. */
export function toleratedDifferences({ own, situation: { live, memory } }: Work): string[] {
  return own.flatMap(([key, wanted]) => {
    const [thing, tolerated = []] = [live.get(key), memory.claims.get(key)?.tolerated];
    return tolerated.flatMap((name) => (thing && lastingDifferences(thing, wanted).get(name)) ?? []);
  });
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
  refusals.push(...columnRefusals(live, goal, wanted));
  for (const [what, text] of lastingDifferences(live, wanted)) {
    if (!claim.tolerated?.includes(what)) refusals.push(text);
  }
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
