import { groupBy } from '../../model/common/text';
import type { Location } from '../../model/source/file';
import { type ClearReader, clearReaders } from '../access/columns';
import { kindOf } from '../objects/labels';
import type { Review } from '../rules/rule';

export interface SensitiveEntry extends Location {
  env: string;
  securable: string;
  /** The column's name, since `column` is part of its location. */
  name: string;
  tags: string[];
  mask?: string;
  /** Those who read its real values, by any path. */
  unmaskedFor: string[];
  /** Those for whom that is unknown. */
  possiblyUnmaskedFor: string[];
  /** Both, each with their paths and the reasons for a doubt. */
  readers: ClearReader[];
  reaches: { object: string; possibly: boolean }[];
}

export function sensitiveOf({ estate, access, sensitive }: Review): SensitiveEntry[] {
  return sensitive.map(({ table, column, at, tags, mask, reaches }) => {
    const readers = clearReaders(access, table, column);
    const named = (wanted: ClearReader['answer']): string[] =>
      readers.filter(({ answer }) => answer === wanted).map(({ principal }) => principal);
    return {
      env: estate.environment,
      securable: table.name,
      name: column,
      tags: tags.map(({ key, value }) => (value ? `${key}=${value}` : key)),
      mask: mask?.use,
      unmaskedFor: named('can'),
      possiblyUnmaskedFor: named('unknown'),
      readers,
      reaches: reaches.map(({ object, possibly }) => ({ object: `${kindOf(object)} ${object.name}`, possibly })),
      ...at.location,
    };
  });
}

/** Readers who get a column's real values in the same way. */
export interface ClearGroup {
  principals: string[];
  answer: ClearReader['answer'];
  /** Empty for those who read the column where it is. */
  through: string;
  reason?: string;
}

export function clearGroups(securable: string, readers: readonly ClearReader[]): ClearGroup[] {
  const itself = [`table ${securable}`, `view ${securable}`];
  const worded = readers.map(({ principal, answer, through, reasons }) => ({
    principal,
    answer,
    through: through.some((way) => itself.includes(way)) ? '' : through.join(', '),
    reason: reasons.join('; ') || undefined,
  }));
  const groups = [...groupBy(worded, ({ through, reason }) => `${through}\0${reason}`).values()].map((same) => {
    const { answer, through, reason } = same[0] as (typeof same)[number];
    return { principals: same.map(({ principal }) => principal), answer, through, reason };
  });
  return groups.sort((a, b) => Number(a.through !== '') - Number(b.through !== ''));
}
