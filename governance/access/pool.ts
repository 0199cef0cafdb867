/** Keeps large reports small and fast by storing each value once. The audit's page runs this in the browser too. */

/** Keeps one of each value, and numbers them in the order in which they came. */
export class Pool<T> {
  readonly values: T[] = [];
  private readonly ids = new Map<string, number>();

  id(value: T): number {
    return remembered(this.ids, JSON.stringify(value), () => this.values.push(value) - 1);
  }
}

export function remembered<K, V>(known: Map<K, V>, key: K, make: () => V): V {
  let value = known.get(key);
  if (value === undefined) known.set(key, (value = make()));
  return value;
}

/** For a number that a pool gave out. */
export function item<T>(values: ArrayLike<T>, id: number): T {
  return values[id] as T;
}
