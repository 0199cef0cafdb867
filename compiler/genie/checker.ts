import { didYouMean, quoted } from '../../model/common/text';
import type { SpaceTable } from '../../model/kinds/genie-space';
import { columnKey, shortName } from '../../model/names';
import { columnNames, columnOf, type Sql } from '../../model/parts/lineage';
import { shapeOf } from '../../model/shapes';
import type { Origin } from '../../model/source/origin';
import type { Context } from '../resolve/context';
import { checkSql } from '../sql/check';
import { checkExists, type SqlOptions } from '../sql/world';
import { checkEntityMatching } from './matching';

/** Checks the parts of one Genie space, written or exported, and notes what the space reads. */
export class SpaceChecker {
  readonly tables: SpaceTable[] = [];
  readonly functions: SpaceTable[] = [];
  /** Columns that have settings, as column keys. */
  readonly configured: string[] = [];
  readonly queries: { what: string; sql: Sql }[] = [];

  constructor(
    private readonly context: Context,
    private readonly exported?: SqlOptions['exported'],
  ) {}

  add(namespace: 'table' | 'function', name: string, at: Origin): void {
    const known = namespace === 'table' ? this.tables : this.functions;
    const earlier = known.find((other) => other.name === name);
    if (earlier) return this.context.problems.duplicate(`${namespace} ${quoted(name)}`, at, earlier.at);
    checkExists(namespace, name, at, this.context);
    known.push({ name, at });
  }

  /**
   * The column's declared name.
   *
   * @param matching where entity matching is turned on for it
   */
  column(table: string, written: string, at: Origin, matching?: Origin): string {
    const shape = shapeOf(this.context.estate, table);
    const column = columnOf(shape, written);
    if (!column) {
      this.context.problems.add(
        'unknown-column',
        at,
        `${table} has no column ${quoted(written)}`,
        didYouMean(written, columnNames(shape)),
      );
    }
    if (column && matching) checkEntityMatching(table, written, matching, this.context);
    this.configured.push(columnKey(table, written));
    return column?.name ?? written;
  }

  query(what: string, sql: Sql | undefined, parameters: string[] = []): void {
    if (sql) this.check(what, sql, { form: 'query', parameters });
  }

  snippet(what: string, sql: Sql | undefined): void {
    if (sql) this.check(what, sql, { form: 'expression', given: this.tables.map(({ name }) => this.relation(name)) });
  }

  join(sql: Sql, sides: (SpaceTable & { alias: string })[]): void {
    for (const { name, at } of sides) {
      if (this.tables.some((table) => table.name === name)) continue;
      const hint =
        didYouMean(
          shortName(name),
          this.tables.map((table) => shortName(table.name)),
        ) ?? 'add it to tables';
      this.context.problems.add('unknown-reference', at, `${name} is not a table of this space`, hint, {
        severity: this.exported ? 'warning' : 'error',
      });
    }
    const given = sides.map(({ name, alias }) =>
      alias === shortName(name) ? this.relation(name) : { ...this.relation(name), qualifier: [alias.toLowerCase()] },
    );
    this.check(`join of ${sides.map(({ alias }) => alias).join(' and ')}`, sql, { form: 'expression', given });
  }

  private relation(name: string): NonNullable<SqlOptions['given']>[number] {
    return { qualifier: name.split('.'), label: name, shape: shapeOf(this.context.estate, name) };
  }

  private check(what: string, sql: Sql, options: SqlOptions): void {
    checkSql(sql, { ...options, exported: this.exported }, this.context);
    this.queries.push({ what, sql });
  }
}
