/** Walks a graph depth first without recursion, so that a long chain cannot overflow the stack. */
export function dependencyOrder<T>(nodes: Iterable<T>, next: (node: T) => readonly T[]): { order: T[]; cycles: T[][] } {
  const order: T[] = [];
  const cycles: T[][] = [];
  const state = new Map<T, 'open' | 'done'>();
  const path: { node: T; rest: T[] }[] = [];
  const enter = (node: T): void => {
    state.set(node, 'open');
    path.push({ node, rest: [...new Set(next(node))].reverse() });
  };
  for (const start of nodes) {
    if (!state.has(start)) enter(start);
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const target = top.rest.pop();
      if (target === undefined) {
        state.set(top.node, 'done');
        order.push(top.node);
        path.pop();
      } else if (!state.has(target)) enter(target);
      else if (state.get(target) === 'open' && cycles.length < 100) {
        const chain = path.map(({ node }) => node);
        cycles.push([...chain.slice(chain.indexOf(target)), target]);
      }
    }
  }
  return { order, cycles };
}

/** Each cycle as its whole chain, with the first node again at the end. */
export function findCycles<T>(nodes: Iterable<T>, next: (node: T) => readonly T[]): T[][] {
  return dependencyOrder(nodes, next).cycles;
}

/** The nodes given and all that they lead to. */
export function reachable<T>(nodes: Iterable<T>, next: (node: T) => Iterable<T>): Set<T> {
  const found = new Set(nodes);
  for (const node of found) for (const target of next(node)) found.add(target);
  return found;
}
