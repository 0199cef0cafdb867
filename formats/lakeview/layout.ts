export interface Position {
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface Box {
  width?: number;
  height?: number;
  position?: { x: number; y: number };
  /** The size that its type has by default, on a grid of twelve. */
  natural: { width: number; height: number };
}

function rowsOf(boxes: readonly Box[], widthOf: (box: Box) => number, grid: number): Box[][] {
  const rows: Box[][] = [];
  let used = grid;
  for (const box of boxes) {
    const previous = rows.at(-1)?.at(-1);
    // A counter beside a chart would be stretched to the chart's height, so they share a row only when told to.
    const isUnlike =
      previous !== undefined &&
      previous.natural.height !== box.natural.height &&
      box.width === undefined &&
      previous.width === undefined;
    if (used + widthOf(box) > grid || isUnlike) {
      rows.push([]);
      used = 0;
    }
    rows.at(-1)?.push(box);
    used += widthOf(box);
  }
  return rows;
}

/** Flows boxes left to right, below those with a fixed position. Every row is filled, and has one height. */
export function layOut(boxes: readonly Box[], grid: number): Position[] {
  const widthOf = (box: Box): number => Math.min(grid, box.width ?? Math.ceil((box.natural.width * grid) / 12));
  const heightOf = (box: Box): number => box.height ?? box.natural.height;
  const placed = new Map<Box, Position>();
  for (const box of boxes) {
    if (box.position) placed.set(box, { ...box.position, width: widthOf(box), height: heightOf(box) });
  }
  let y = Math.max(0, ...[...placed.values()].map((position) => position.y + position.height));
  for (const row of rowsOf(
    boxes.filter((box) => !box.position),
    widthOf,
    grid,
  )) {
    const flexible = row.some((box) => box.width === undefined) ? row.filter((box) => box.width === undefined) : row;
    const spare = grid - row.reduce((sum, box) => sum + widthOf(box), 0);
    const sized = row.some((box) => box.height !== undefined) ? row.filter((box) => box.height !== undefined) : row;
    const height = Math.max(...sized.map(heightOf));
    let x = 0;
    for (const box of row) {
      const index = flexible.indexOf(box);
      const width = widthOf(box) + (index < 0 ? 0 : Math.ceil((spare - index) / flexible.length));
      placed.set(box, { x, y, width, height });
      x += width;
    }
    y += height;
  }
  return boxes.map((box) => placed.get(box) as Position);
}

export function overlaps(a: Position, b: Position): boolean {
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
}
