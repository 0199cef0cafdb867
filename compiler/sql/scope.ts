import type { Identifier } from '../../formats/sql/ast';
import { structFields } from '../../formats/sql/types';
import { didYouMean, listed, quoted } from '../../model/common/text';
import {
  columnNames,
  columnOf,
  everything,
  merged,
  NOTHING,
  type OutputColumn,
  type Shape,
  UNKNOWN,
  type Value,
} from '../../model/parts/lineage';

export interface Relation extends Shape {
  /** Its alias, or the parts of its name, in lower case. */
  qualifier: string[];
  /** What messages call it. */
  label: string;
}

export interface Failure {
  at: Identifier;
  message: string;
  hint?: string;
}

/** Words that look like columns, and need no table. */
const BARE_WORDS = new Set(
  'current_date current_time current_timestamp current_user session_user user current_schema current_catalog localtimestamp grouping__id all'.split(
    ' ',
  ),
);

/** The names that an expression can see. */
export class Scope {
  readonly relations: Relation[] = [];
  /** What `*` stands for. */
  star: Shape = { columns: [] };
  /** Select aliases so far. */
  readonly aliases: OutputColumn[] = [];
  /** Columns that USING or NATURAL made into one. */
  readonly joined = new Map<string, OutputColumn>();
  readonly ctes = new Map<string, Shape>();

  constructor(readonly parent?: Scope) {}

  cte(name: string): Shape | undefined {
    return this.ctes.get(name.toLowerCase()) ?? this.parent?.cte(name);
  }

  cteNames(): string[] {
    return [...this.ctes.keys(), ...(this.parent?.cteNames() ?? [])];
  }

  relationsCalled(parts: readonly Identifier[]): Relation[] {
    const name = parts.map((part) => part.name.toLowerCase());
    // A table written with a short name can still be qualified by its full one.
    const fits = ({ qualifier }: Relation): boolean =>
      qualifier.length > 0 &&
      name.every((part, index) => (qualifier.at(index - name.length) ?? (qualifier.length === 2 ? part : '')) === part);
    return this.relations.filter(fits);
  }

  /** What `a`, `t.a` or `t.a.field` means, looking outwards through the enclosing queries. */
  resolve(path: readonly Identifier[]): Value | Failure {
    const guesses: Value[] = [];
    let failure: Failure | undefined;
    for (const scope of this.chain()) {
      const found = scope.resolveHere(path);
      if (found && 'message' in found) failure ??= found;
      else if (found?.sure) {
        return guesses.length > 0 ? { ...merged([...guesses, found.value]), opaque: true } : found.value;
      } else if (found) guesses.push(found.value);
    }
    if (guesses.length > 0 && !failure) return merged(guesses);
    const [first = { name: '' }] = path;
    if (first.name.toLowerCase() === '_metadata' || (path.length === 1 && BARE_WORDS.has(first.name.toLowerCase()))) {
      return NOTHING;
    }
    return failure ?? this.notFound(first, path.length > 1);
  }

  chain(): Scope[] {
    return [this, ...(this.parent?.chain() ?? [])];
  }

  private resolveHere(path: readonly Identifier[]): { value: Value; sure: boolean } | Failure | undefined {
    let failure: Failure | undefined;
    const sure = (column: Value, fields: readonly Identifier[]): { value: Value; sure: true } | Failure => {
      const value = fieldOf(column, fields);
      return 'message' in value ? value : { value, sure: true };
    };
    for (let length = Math.min(3, path.length - 1); length > 0; length--) {
      const at = path[length] as Identifier;
      for (const relation of this.relationsCalled(path.slice(0, length))) {
        const column = at.name === '_metadata' ? NOTHING : columnOf(relation, at.name);
        if (column) return sure(column, path.slice(length + 1));
        failure ??= {
          at,
          message: `${relation.label} has no column ${quoted(at.name)}`,
          hint: didYouMean(at.name, columnNames(relation)),
        };
      }
    }
    const [first = { name: '' }, ...fields] = path;
    const name = first.name.toLowerCase();
    const named = (column: OutputColumn): boolean => column.name?.toLowerCase() === name;
    const holders = this.relations.filter((relation) => relation.columns.some(named));
    const alias = this.aliases.findLast(named);
    if (holders.length > 1 && !this.joined.has(name) && !alias) {
      const message = `column ${quoted(first.name)} could be that of ${listed(
        holders.map(({ label }) => label),
        'or',
      )}`;
      return { at: first, message, hint: 'put the table or its alias before it' };
    }
    const column = this.joined.get(name) ?? holders[0]?.columns.find(named);
    if (column) return sure(column, fields);
    const maybe = this.relations.flatMap((relation) => columnOf(relation, first.name) ?? []);
    if (alias) return maybe.length > 0 ? { value: merged([alias, ...maybe]), sure: true } : sure(alias, fields);
    // `t.x` where `t` is a table with known columns is not a field of some unknown column `t`.
    return failure ?? (maybe.length > 0 ? { value: merged(maybe), sure: false } : undefined);
  }

  private notFound(at: Identifier, isQualifier: boolean): Failure {
    const scopes = this.chain();
    const relations = scopes.flatMap((scope) => scope.relations);
    const columns = [
      ...relations.flatMap(columnNames),
      ...scopes.flatMap((scope) => columnNames({ columns: scope.aliases })),
    ];
    const qualifiers = relations.flatMap(({ qualifier }) => qualifier.slice(-1));
    const where =
      relations.length > 0
        ? ` in ${listed(
            relations.map(({ label }) => label),
            'or',
            4,
          )}`
        : ' here';
    return isQualifier
      ? {
          at,
          message: `there is no table or column ${quoted(at.name)} here`,
          hint: didYouMean(at.name, [...qualifiers, ...columns]),
        }
      : { at, message: `there is no column ${quoted(at.name)}${where}`, hint: didYouMean(at.name, columns) };
  }

  /** What `*` or `t.*` stands for; `t` may also be a struct. */
  expand(qualifier: readonly Identifier[]): Shape | Failure {
    if (qualifier.length === 0) return this.star;
    const relation = this.chain().flatMap((scope) => scope.relationsCalled(qualifier))[0];
    const value = relation ?? this.resolve(qualifier);
    if ('message' in value || 'columns' in value) return value;
    const fields = structFields(value.type ?? '');
    return fields
      ? { columns: fields.map((field) => ({ ...value, ...field })) }
      : { columns: [], rest: merged([value, UNKNOWN]) };
  }
}

export function fieldOf(column: Value, fields: readonly Identifier[]): Value | Failure {
  let { type } = column;
  for (const at of fields) {
    const known = structFields(type ?? '');
    const field = known?.find(({ name }) => name.toLowerCase() === at.name.toLowerCase());
    if (known && !field) {
      return {
        at,
        message: `this struct has no field ${quoted(at.name)}`,
        hint: didYouMean(
          at.name,
          known.map(({ name }) => name),
        ),
      };
    }
    type = field?.type;
  }
  return { sources: column.sources, opaque: column.opaque, computed: column.computed, type };
}

/** Gives a shape the names of `t(a, b)`. */
export function renamed(shape: Shape, names: readonly Identifier[]): Shape {
  if (names.length === 0) return shape;
  const positional = !shape.rest && shape.columns.length === names.length;
  return {
    columns: names.map(({ name }, index) => ({
      ...(positional ? (shape.columns[index] as Value) : everything(shape)),
      name,
    })),
  };
}
