import type { Via } from '../access/answers';
import { type Cell, isEmpty, type Matrix, type Row, viaAt } from '../access/matrix';
import { item } from '../access/pool';

/** How a format writes the parts of an answer. A part that many answers share is written once. */
export interface RowFormat {
  principal: (name: string) => string;
  object: (name: string, kind: string) => string;
  step: (via: Via) => string;
  way: (through: string, as: string, steps: string[]) => string;
  /** What follows the principal and the object. */
  cell: (cell: Cell, steps: string[], ways: string[]) => string;
  /** What ends the lines of one object. Those in `also` get a line even where they have no access. */
  ending?: (row: Row) => { also: ReadonlySet<string>; text: (principal: string) => string };
}

/** The written answers of each object in turn, so that no text need hold them all. */
export function* writtenRows(matrix: Matrix, format: RowFormat): Generator<string[]> {
  const principals = matrix.principals.map(({ name }) => format.principal(name));
  const [steps, ways, cells]: [string[], string[], string[]] = [[], [], []];
  for (const row of matrix.objects) {
    const object = format.object(row.name, row.kind);
    const own: string[] = [];
    const step = (id: number): string =>
      ((id < 0 ? own : steps)[id < 0 ? ~id : id] ??= format.step(viaAt(matrix, row, id)));
    const way = (id: number): string => {
      const { through, as, via } = item(matrix.ways, id);
      return (ways[id] ??= format.way(through, as, via.map(step)));
    };
    const lines: string[] = [];
    const ending = format.ending?.(row);
    row.cells.forEach((id, place) => {
      const cell = item(matrix.cells, id);
      const { name } = item(matrix.principals, place);
      if (isEmpty(cell) && !ending?.also.has(name)) return;
      const text = cells[id] ?? format.cell(cell, cell.via.map(step), cell.indirect.map(way));
      if (cell.via.every((link) => link >= 0)) cells[id] = text;
      lines.push(item(principals, place) + object + text + (ending?.text(name) ?? ''));
    });
    if (lines.length > 0) yield lines;
  }
}
