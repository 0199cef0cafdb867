import { allObjects, type Estate } from '../../model/estate';
import type { EstateObject } from '../../model/kinds';
import type { Table } from '../../model/kinds/table';
import { columnKey, targetName } from '../../model/names';
import { once } from '../access/once';
import { kindOf } from '../objects/labels';
import type { Change } from './change';
import { sqlMeaning } from './meaning';

/** SQL that keeps rows out by what it finds in a table shows more when that table hides more. */

const BY_ROWS = /\b(NOT (IN \( SELECT|EXISTS)|ANTI|EXCEPT (?!\()|EXCEPT \( SELECT|MINUS|(LEFT|RIGHT|FULL) .* IS NULL)/;
const BY_VALUES = /<>|!=|(?<!\bIS )\bNOT\b|\b(IS NULL|IS DISTINCT|ANTI|EXCEPT|MINUS)\b/;

const negating = once((estate: Estate) =>
  allObjects(estate).flatMap((object: EstateObject) => {
    const sql = 'sql' in object ? object.sql : undefined;
    const meaning = sqlMeaning(sql?.text ?? '');
    return sql && BY_VALUES.test(meaning) ? { object, info: sql.info, meaning } : [];
  }),
);

/** @param column the one that is masked for more readers, or none for the table's rows */
export function undermined(estate: Estate, { name }: Table, column: string | undefined): Change[] {
  return negating(estate)
    .filter(({ info, meaning }) =>
      column === undefined
        ? info.tables.includes(name) && BY_ROWS.test(meaning)
        : info.columnsRead.includes(columnKey(name, column)),
    )
    .map(({ object }) => ({
      change: 'widened',
      securable: targetName(object),
      kind: kindOf(object),
      detail: `its SQL may keep rows out by what it finds in ${column === undefined ? name : `${name}.${column}`}, which now hides more`,
      at: object.at,
    }));
}
