import { type Estate, relationOf } from './estate';
import { columnKey } from './names';
import type { Shape } from './parts/lineage';

/** The columns of a table or view, each with itself as its source. Undeclared columns stay open. */
export function shapeOf(estate: Estate, name: string): Shape {
  const relation = relationOf(estate, name);
  const query = relation?.columns ? undefined : relation?.sql?.info;
  const known = query?.columns ?? relation?.columns;
  return {
    columns: (known ?? []).map((column) => ({
      name: column.name,
      type: column.type || undefined,
      sources: [columnKey(name, column.name ?? '*')],
      opaque: false,
    })),
    rest: !known || query?.rest ? { sources: [`${name}.*`], opaque: true } : undefined,
  };
}

/** The declared columns of a table or view, or else those of its query. Undefined when there may be more. */
export function knownColumns(estate: Estate, name: string): { name: string; type?: string }[] | undefined {
  const { columns, rest } = shapeOf(estate, name);
  return rest
    ? undefined
    : columns.flatMap((column) => (column.name ? [{ name: column.name, type: column.type }] : []));
}
