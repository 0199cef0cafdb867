import { count, listed, plural, quoted } from '../../model/common/text';
import type { Sample } from '.';
import type { Broken } from './corrupt';

function brokenText({ rows, wasTried }: Broken): string {
  if (rows.length > 0) return `${plural(rows.length, 'row')} (${listed(rows.map(String), 'and', 11)})`;
  return wasTried
    ? 'no row; found no way to break it that keeps the types, NOT NULL and keys'
    : 'no row; ask for more rows or a higher rate';
}

/** What `--corrupt` did to a table that has checks. */
export function corruptionLines({ table, rows, broken }: Sample): string[] {
  if (broken.length === 0) return [];
  const total = new Set(broken.flatMap((check) => check.rows)).size;
  return [
    `${table.name}: a check is broken in ${count(total)} of ${plural(rows.length, 'row')}`,
    ...broken.map((check) => `  ${quoted(check.check)}: ${brokenText(check)}`),
  ];
}
