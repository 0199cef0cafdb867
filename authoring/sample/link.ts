import type { Draft } from './conditions/term';
import type { Reference, SampleColumn } from './plan';
import { anyOf, favouring } from './random';
import { cells, fit, keyOf, type Row, type Value } from './types';

/** The keys of a parent that agree on some of their columns. */
interface Index {
  groups: Map<string, Value[][]>;
  /** How many keys it has taken in. */
  size: number;
}

/** A foreign key, with the keys that it may point at. */
export class Link {
  private readonly keys: Value[][] = [];
  private readonly known = new Set<string>();
  private readonly indexes = new Map<string, Index>();

  /** @param isOwn whether the parent is the table itself */
  constructor(
    readonly reference: Reference,
    private readonly columns: readonly SampleColumn[],
    readonly isOwn: boolean,
  ) {}

  get size(): number {
    return this.keys.length;
  }

  /** A key that is too long or too large for this table's columns is passed over. */
  offer(parent: Row): void {
    const { columns, parentColumns } = this.reference;
    const key = cells(parent, parentColumns);
    const fits = key.every(
      (value, index) => value !== null && fit(value, this.columns[columns[index] ?? -1]?.type ?? '') !== undefined,
    );
    if (!fits || this.known.has(keyOf(key))) return;
    this.known.add(keyOf(key));
    this.keys.push(key);
  }

  holds(row: Row): boolean {
    const { columns, parentColumns, when } = this.reference;
    const own = cells(row, columns);
    if (own.includes(null) || this.known.has(keyOf(own)) || when?.value(row) === false) return true;
    return this.isOwn && keyOf(own) === keyOf(cells(row, parentColumns));
  }

  /** Points the row at the parent's row of this number. */
  pointAt(number: number, draft: Draft): void {
    for (const [index, value] of (this.keys[number] ?? []).entries()) {
      draft.set(this.reference.columns[index] ?? -1, value);
    }
  }

  /**
   * Points the row at a parent, if it can at one that leaves its pinned columns as they are.
   * @param evenly whether to give up the skew, for keys that must not repeat
   */
  point(draft: Draft, evenly: boolean): void {
    const { columns, parentColumns } = this.reference;
    const { row, pinned, locked } = draft;
    const keys =
      this.agreeing(row, (column) => (pinned.has(column) || locked.has(column)) && row[column] !== null) ??
      (this.isOwn ? undefined : this.agreeing(row, (column) => locked.has(column)));
    const optional = columns.find(
      (column) => this.columns[column]?.nullable && !pinned.has(column) && !locked.has(column),
    );
    if (!keys && optional !== undefined) {
      // No parent fits, and a foreign key that holds a NULL needs none.
      row[optional] = null;
      return;
    }
    if (!keys && !this.isOwn) return;
    const pick = evenly ? anyOf : favouring;
    const key = keys ? pick(keys) : this.orItself(row, parentColumns);
    for (const [index, value] of key.entries()) draft.set(columns[index] ?? -1, value);
  }

  private orItself(row: Row, parentColumns: number[]): Value[] {
    return anyOf([cells(row, parentColumns), ...(this.size > 0 ? [anyOf(this.keys)] : [])]);
  }

  private agreeing(row: Row, isFixed: (column: number) => boolean): Value[][] | undefined {
    const { columns } = this.reference;
    const places = columns.flatMap((column, place) => (isFixed(column) ? [place] : []));
    const index = this.indexes.get(places.join()) ?? { groups: new Map<string, Value[][]>(), size: 0 };
    this.indexes.set(places.join(), index);
    for (; index.size < this.size; index.size++) {
      const key = this.keys[index.size] ?? [];
      const name = keyOf(cells(key, places));
      if (!index.groups.get(name)?.push(key)) index.groups.set(name, [key]);
    }
    return index.groups.get(keyOf(cells(cells(row, columns), places)));
  }
}
